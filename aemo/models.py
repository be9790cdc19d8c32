from datetime import timedelta
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from determinations.models import Dataset
from determinations.models.run import Task
from marketdata.calendar import REGIONS

# Longer than one request and the pause after it can take.
STALLED_AFTER = timedelta(minutes=3)


class State(models.TextChoices):
    QUEUED = "queued", "Waiting for a worker"
    RUNNING = "running", "Under way"
    DONE = "done", "Done"
    FAILED = "failed", "Failed"
    CANCELLED = "cancelled", "Cancelled"


ACTIVE = (State.QUEUED, State.RUNNING)


class Fetch(Task):
    """A request for a region's monthly files, and how far it has got."""

    celery_name = "gazettal.fetch"

    region = models.CharField(max_length=4, choices=REGIONS)
    first = models.DateField()
    last = models.DateField()
    requested_by = models.CharField(max_length=150)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    # When it was last queued, or last got further.
    heard_at = models.DateTimeField(default=timezone.now)
    percent = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True)
    dataset = models.ForeignKey(Dataset, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        last = f" to {self.last:%B %Y}" if self.last != self.first else ""
        return f"{REGIONS[self.region]}, {self.first:%B %Y}{last}"

    def get_absolute_url(self) -> str:
        return reverse("aemo-progress", args=[self.pk])

    def failure_fields(self, message: str) -> dict[str, Any]:
        return {"message": message}

    @property
    def stalled(self) -> bool:
        return self.state in ACTIVE and self.heard_at < timezone.now() - STALLED_AFTER

    @property
    def under_way(self) -> bool:
        return self.state in ACTIVE and not self.stalled
