import uuid
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any, ClassVar

from django.db import models

from determinations.core.calculating.kinds import KINDS, Kind, kind_named
from determinations.core.inputs.flat import inputs_digest
from determinations.core.inputs.row_identity import Edit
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


class OfOwnKind(models.Manager):
    def get_queryset(self) -> models.QuerySet:
        rows, kind = super().get_queryset(), getattr(self.model, "declares", None)
        return rows.filter(kind=kind.name) if kind else rows


class Component(models.Model):
    """One calculation. A proxy that `declares` a kind finds and makes only that kind's rows."""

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
    # The identity of each typed row, by table, and how many identities have been given out.
    row_ids = models.JSONField(default=dict)
    rows_made = models.PositiveIntegerField(default=0)
    # The inputs whose confidential marks were placed on a guess, and await confirmation.
    unsure = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=1)
    outcome = models.ForeignKey(Outcome, models.PROTECT, null=True, related_name="components")

    objects = OfOwnKind()
    # What the save that gave this object has to tell its author. It is not stored.
    notices: Sequence[str] = ()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["version", "key"], name="one_key")]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        KINDS[cls.declares.name] = cls.declares

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.version.refuse_if_published()
        self.kind = self.kind or self.declares.name
        self.digest = inputs_digest(self.definition.inputs, self.inputs)
        if not self.row_ids:
            fresh = count(self.rows_made)
            self.row_ids = Edit(self.definition.inputs, {}, self.inputs).row_ids({}, fresh)
            self.rows_made = next(fresh)
        if self._state.adding and self.revision == 1:
            self.revision += self.version.spent_revision()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return self.version.url("component", self.key)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        self.version.refuse_if_published()
        return super().delete(*args, **kwargs)

    @property
    def definition(self) -> Kind:
        return kind_named(self.kind)

    def record(self) -> Record | None:
        return record_of(self.outcome_id) if self.outcome_id else None
