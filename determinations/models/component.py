import uuid
from functools import lru_cache
from typing import Any, ClassVar

from django.db import models

from determinations.core.flat import inputs_digest
from determinations.core.kinds import KINDS, Kind
from determinations.models.determination import Version
from workings.record import Record


class Outcome(models.Model):
    """An immutable result. Versions share one for as long as their inputs agree."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    fingerprint = models.CharField(max_length=64)
    record = models.TextField()
    # The name in storage of the result's arrays, if it has any.
    arrays = models.CharField(max_length=200, blank=True)


@lru_cache(maxsize=64)
def record_of(outcome: uuid.UUID) -> Record:
    """Shared between requests, so never to be changed."""
    return Record.model_validate_json(
        Outcome.objects.values_list("record", flat=True).get(pk=outcome)
    )


class Component(models.Model):
    """One calculation. A domain app adds a kind with a proxy of this that `declares` it."""

    declares: ClassVar[Kind]

    version = models.ForeignKey(Version, models.CASCADE, related_name="components")
    key = models.CharField(max_length=80)
    kind = models.CharField(max_length=80)
    title = models.CharField(max_length=200)
    inputs = models.JSONField(default=dict)
    # A hash of the inputs that ignores how their values are spelt.
    digest = models.CharField(max_length=64)
    sources = models.JSONField(default=dict)
    confidential = models.JSONField(default=list)
    released = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=1)
    outcome = models.ForeignKey(Outcome, models.PROTECT, null=True, related_name="components")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["version", "key"], name="one_key")]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        KINDS[cls.declares.name] = cls.declares

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.version.refuse_if_published()
        self.digest = inputs_digest(self.definition.inputs, self.inputs)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return self.version.url("component", self.key)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        self.version.refuse_if_published()
        return super().delete(*args, **kwargs)

    @property
    def definition(self) -> Kind:
        return KINDS[self.kind]

    def record(self) -> Record | None:
        return record_of(self.outcome_id) if self.outcome_id else None
