from django.db import models

from determinations.models import Change, Version


class KeptComponent(models.Model):
    """One revision of a component, as the determination file writes it."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    key = models.CharField(max_length=80)
    revision = models.PositiveIntegerField()
    file = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["version", "key", "revision"], name="one_kept_revision")
        ]


class Checkpoint(models.Model):
    """How a version stood after one entry in its change log."""

    change = models.OneToOneField(Change, models.CASCADE, related_name="checkpoint")
    details = models.JSONField()
    # The revision of each component, by key.
    revisions = models.JSONField()
