"""Finds work that a dead worker or a forgetful broker has left, and starts it again."""

import logging
import threading
import uuid
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from determinations.models import Part, Run, Version, Worker
from determinations.models.run import State, Task
from determinations.runs import lifecycle, outcomes, parts, scheduling
from determinations.runs.heartbeat import touch_alive_file
from workings import Problem

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
GAVE_UP = (
    f"The worker stopped {MOST_ATTEMPTS} times while doing this. Check its memory, and "
    f"calculate again."
)


def sweep() -> None:
    silence = timezone.now() - timedelta(seconds=settings.RUN_TIMEOUT_SECONDS)
    for model in (Run, Part):
        for task in model.objects.filter(state=State.RUNNING, heartbeat_at__lt=silence):
            _recover(task)
    unsent = Q(sent_at=None)
    # While every worker is busy or none is alive, a long wait is no sign of a lost message.
    busy = sum(model.objects.filter(state=State.RUNNING).count() for model in (Run, Part))
    if parts.live_workers().count() > busy:
        unsent |= Q(sent_at__lt=silence)
    for task in (
        task for m in (Run, Part) for task in m.objects.filter(unsent, state=State.QUEUED)
    ):
        if not lifecycle.send(task):
            break
    for run in Run.objects.filter(state=State.SPLIT):
        parts.hand_out(run)
    for version in Version.objects.filter(components__runs__state=State.WAITING).distinct():
        scheduling.advance(version)
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()


def _recover(task: Task) -> None:
    logger.warning("%s %s has lost its worker", type(task).__name__, task.pk)
    if task.attempts < MOST_ATTEMPTS:
        lifecycle.held(task).update(state=State.QUEUED, claim=None, sent_at=None)
    else:
        run = task.run_id if isinstance(task, Part) else task.pk
        lifecycle.fail(Run.objects.filter(pk=run), [Problem("", GAVE_UP)], crashed=True)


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
