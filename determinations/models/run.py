from typing import Any, ClassVar

from django.db import models

from determinations.models.component import Component


class State(models.TextChoices):
    WAITING = "waiting"
    QUEUED = "queued"
    RUNNING = "running"
    # The run's parts are being solved, and it will be queued again when they are done.
    SPLIT = "split"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (State.WAITING, State.QUEUED, State.RUNNING, State.SPLIT)


class Task(models.Model):
    """Work that a worker claims. The row is the truth; the broker only says where to look.

    Any app's subclass is queued, claimed, kept alive and swept by `determinations.runs`.
    """

    # The Celery task that does it, given its primary key.
    celery_name: ClassVar[str]

    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    # Changes with each claim, so that a worker given up for dead cannot save over its successor.
    claim = models.UUIDField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    def progress_fields(self, fraction: float, message: str) -> dict[str, Any]:
        """What its heartbeat should store of its progress."""
        return {}

    def failure_fields(self, message: str) -> dict[str, Any]:
        """What the sweeper should store when it gives this up."""
        return {}


class Run(Task):
    celery_name = "gazettal.run"

    component = models.ForeignKey(Component, models.CASCADE, related_name="runs")
    fingerprint = models.CharField(max_length=64)
    requested_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)
    progress = models.FloatField(default=0)
    message = models.CharField(max_length=300, blank=True)
    # [path, message] for each cause of failure.
    problems = models.JSONField(default=list)
    # A fault in the program or the machine, as opposed to a refusal of the inputs.
    crashed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def progress_fields(self, fraction: float, message: str) -> dict[str, Any]:
        return {"progress": max(min(fraction, 1), self.progress), "message": message[:300]}

    @property
    def percent(self) -> int:
        return int(100 * min(self.progress, 1))


class Part(Task):
    """A piece of a long simulation. Once solved, a later run of the same inputs adopts it."""

    celery_name = "gazettal.part"

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    name = models.CharField(max_length=200)
    arrays = models.CharField(max_length=200, blank=True)
    # The seconds that it should take, if its kind can say; and the share of it that is done.
    expected_seconds = models.FloatField(null=True)
    progress = models.FloatField(default=0, db_default=0)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="one_part")]


class Worker(models.Model):
    name = models.CharField(primary_key=True, max_length=200)
    started_at = models.DateTimeField(auto_now_add=True)
    seen_at = models.DateTimeField()
