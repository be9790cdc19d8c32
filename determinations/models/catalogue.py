"""What is derived from publications, to find and serve them. All of it can be made again."""

from typing import Any

from django.db import models

from determinations.models.determination import Version
from determinations.models.run import Task


class Listing(models.Model):
    """A publication's headline figures, for lists. Its presence says that it is indexed."""

    version = models.OneToOneField(Version, models.CASCADE, related_name="listing")
    format = models.PositiveIntegerField()
    summary = models.TextField()
    # A keyed hash, so that a figure altered here is never shown as the published one.
    stamp = models.CharField(max_length=64)


class Passage(models.Model):
    """Something in a public edition that a search can find.

    The database's own full-text index covers the three `*_words`. On SQLite it is kept by
    triggers, which a migration that remakes this table must make again.
    """

    version = models.ForeignKey(Version, models.CASCADE, related_name="passages")
    # A `Hit` as JSON, with its keyed hash.
    shown = models.TextField()
    stamp = models.CharField(max_length=64)
    # How much a match here counts: a price for more than a note on the method.
    weight = models.FloatField()
    title_words = models.TextField()
    body_words = models.TextField()
    # Those of the determination that it is in.
    context_words = models.TextField()


class Build(Task):
    """Making one public download of a publication, or trying them all on a version in review."""

    celery_name = "gazettal.build"

    version = models.ForeignKey(Version, models.CASCADE, related_name="builds")
    # The download's name, or nothing for a trial.
    document = models.CharField(max_length=20, blank=True)
    problem = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def failure_fields(self, message: str) -> dict[str, Any]:
        return {"problem": message}
