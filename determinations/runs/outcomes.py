"""Clearing away results and parts that nothing refers to any more."""

import uuid
from functools import partial

from django.db import transaction

from determinations.models import Component, Outcome, Part
from determinations.storage import files as storage


def discard_unused(noted: set[uuid.UUID]) -> set[uuid.UUID]:
    """Delete the results noted as unused last time, and return those that are unused now.

    The wait lets a request that was reading a result when it was replaced finish.
    """
    unused = Outcome.objects.filter(components=None)
    for outcome in unused.filter(pk__in=noted).only("arrays"):
        outcome.delete()
        storage.discard(outcome.arrays)
    return set(unused.values_list("pk", flat=True))


def discard_parts(component: Component) -> None:
    parts = Part.objects.filter(run__component=component)
    for arrays in parts.exclude(arrays="").values_list("arrays", flat=True):
        transaction.on_commit(partial(storage.discard, arrays), robust=True)
    parts.delete()
