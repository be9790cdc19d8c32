"""Clearing away results and parts that nothing refers to any more."""

import uuid
from functools import partial

from django.db import transaction

from determinations import storage
from determinations.models import Component, Outcome, Part


def discard_if_unused(outcome: uuid.UUID | None) -> None:
    unused = Outcome.objects.filter(pk=outcome, components=None)
    for arrays in unused.values_list("arrays", flat=True):
        transaction.on_commit(partial(storage.discard, arrays), robust=True)
    unused.delete()


def discard_parts(component: Component) -> None:
    parts = Part.objects.filter(run__component=component)
    for arrays in parts.exclude(arrays="").values_list("arrays", flat=True):
        transaction.on_commit(partial(storage.discard, arrays), robust=True)
    parts.delete()
