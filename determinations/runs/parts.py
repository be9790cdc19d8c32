"""A run that is split into parts: planning them and handing them out."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.model import Inputs
from determinations.models import Part, Run, Worker
from determinations.models.run import State
from determinations.runs import lifecycle

# Only a few parts wait at the broker, so that a long study does not hold up other runs.
FEWEST_IN_FLIGHT = 4


def live_workers() -> QuerySet:
    since = timezone.now() - timedelta(seconds=settings.RUN_TIMEOUT_SECONDS)
    return Worker.objects.filter(seen_at__gte=since)


def plan(run: Run, kind: Kind, inputs: Inputs) -> bool:
    """Split a claimed run. True if every part is already solved and the run can go on."""
    assert kind.split
    seconds = kind.weigh_parts(inputs) if kind.weigh_parts else {}
    # Longest first, so that the other workers do not stand idle through a long part at the end.
    names = sorted(kind.split(inputs), key=lambda name: -seconds.get(name, 0))
    with transaction.atomic():
        if not lifecycle.held(run).select_for_update().exists():
            return False
        solved = Part.objects.filter(
            run__component=run.component_id, run__fingerprint=run.fingerprint, state=State.DONE
        )
        solved.update(run=run)
        have = set(run.parts.values_list("name", flat=True))
        Part.objects.bulk_create(
            Part(run=run, name=name, expected_seconds=seconds.get(name))
            for name in names
            if name not in have
        )
        if not run.parts.exclude(state=State.DONE).exists():
            return True
        lifecycle.held(run).update(state=State.SPLIT, attempts=0, message="Solving the first parts")
        hand_out(run)
    return False


def hand_out(run: Run) -> None:
    """Queue the next parts, or the run itself once all are solved."""
    with transaction.atomic():
        if not Run.objects.select_for_update().filter(pk=run.pk, state=State.SPLIT).exists():
            return
        in_flight = run.parts.filter(state__in=[State.QUEUED, State.RUNNING]).count()
        room = max(FEWEST_IN_FLIGHT, 2 * live_workers().count()) - in_flight
        waiting = list(run.parts.filter(state=State.WAITING)[: max(room, 0)])
        for part in waiting:
            lifecycle.queue(part, State.WAITING)
        if not waiting and not in_flight:
            lifecycle.queue(run, State.SPLIT)
