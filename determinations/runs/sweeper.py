"""Finds work that a dead worker or a forgetful broker has left, and starts it again."""

import logging
import threading
import time
import uuid
from datetime import datetime, timedelta

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.models import Q, QuerySet
from django.utils import timezone

from determinations.models import Part, Run, Version, Worker
from determinations.models.run import ACTIVE, State, Task
from determinations.runs import lifecycle, outcomes, parts, scheduling
from determinations.runs.heartbeat import touch_alive_file
from workings import Problem

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
GAVE_UP = (
    f"The worker stopped {MOST_ATTEMPTS} times while doing this. Check its memory, and try again."
)


def sweep() -> None:
    # While every worker is busy or none is alive, a long wait is no sign of a lost message.
    models = [model for model in apps.get_models() if issubclass(model, Task)]
    busy = sum(
        model.objects.filter(state=State.RUNNING, heartbeat_at__gte=_silence()).count()
        for model in models
    )
    lost = Q(sent_at__lt=_silence()) if parts.live_workers().count() > busy else Q()
    others = [model.objects.all() for model in models if model not in (Run, Part)]
    _restart(Run.objects.filter(state__in=ACTIVE), Q(sent_at=None) | lost, *others)
    # A request does its own arithmetic, and must not find it taken and unfinished when it answers.
    waiting = Run.objects.filter(state=State.WAITING, created_at__lt=_silence())
    for version in Version.objects.filter(components__runs__in=waiting).distinct():
        scheduling.advance(version)
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()


def see_through(version: Version) -> None:
    """Wait for a version's runs to end, in a process that does the tasks it sends.

    The workers of a running server may claim some first, and may stop before they finish.
    """
    runs = Run.objects.filter(component__version=version, state__in=ACTIVE)
    while runs.exists():
        _restart(runs, unsent=Q())
        scheduling.advance(version)
        time.sleep(0.2)


def _silence() -> datetime:
    return timezone.now() - timedelta(seconds=settings.RUN_TIMEOUT_SECONDS)


def _restart(runs: QuerySet, unsent: Q, *others: QuerySet) -> None:
    tasks = (runs, Part.objects.filter(run__in=runs), *others)
    for rows in tasks:
        for task in rows.filter(state=State.RUNNING, heartbeat_at__lt=_silence()):
            _recover(task)
    for task in (task for rows in tasks for task in rows.filter(unsent, state=State.QUEUED)):
        if not lifecycle.send(task):
            break
    for run in runs.filter(state=State.SPLIT):
        parts.hand_out(run)


def _recover(task: Task) -> None:
    logger.warning("%s %s has lost its worker", type(task).__name__, task.pk)
    if task.attempts < MOST_ATTEMPTS:
        lifecycle.held(task).update(state=State.QUEUED, claim=None, sent_at=None)
    elif not isinstance(task, Run | Part):
        lifecycle.held(task).update(state=State.FAILED, **task.failure_fields(GAVE_UP))
    else:
        runs = Run.objects.filter(pk=task.run_id if isinstance(task, Part) else task.pk)
        lifecycle.fail(runs, [Problem("", GAVE_UP)], crashed=True)
        for version in Version.objects.filter(components__runs__in=runs):
            scheduling.advance(version)


def sweep_until(stop: threading.Event) -> None:
    unused: set[uuid.UUID] = set()
    while not stop.wait(min(settings.RUN_TIMEOUT_SECONDS / 4, 5)):
        try:
            sweep()
            unused = outcomes.discard_unused(unused)
            touch_alive_file()
        except Exception:
            logger.exception("A sweep failed, and will be tried again")
            connection.close()
