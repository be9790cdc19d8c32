from typing import Any

from django.db import models

from determinations.models import Version
from determinations.models.run import Task


class Scenario(models.Model):
    """Other values for some of a version's inputs. The rest follow the version as it is edited."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    name = models.CharField(max_length=80)
    # Each change has its component's `key` and `kind`, a `label`, and the user that it is `by`.
    # A value also has its `place`, the `value`, its `meaning` (its unit), and whether it came
    # `from_secrets`. An added row has its `table`, the cells that name the `row`, and a `row_id`.
    changes = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=1)
    author = models.CharField(max_length=150)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["version", "name"], name="one_scenario_name")
        ]

    def get_absolute_url(self) -> str:
        return self.version.url("scenario", self.pk)


class ScenarioRun(Task):
    """A scenario's figures, where they take a worker."""

    celery_name = "gazettal.scenario"

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="run")
    # Of the version's inputs and the scenario's values. The figures hold while it matches.
    fingerprint = models.CharField(max_length=64)
    percent = models.PositiveIntegerField(default=0)
    message = models.TextField(blank=True)
    figures = models.JSONField(default=dict)

    def progress_fields(self, fraction: float, message: str) -> dict[str, Any]:
        return {"percent": int(100 * min(fraction, 1)), "message": message}

    def failure_fields(self, message: str) -> dict[str, Any]:
        return {"message": message}
