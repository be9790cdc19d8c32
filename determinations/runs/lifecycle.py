"""Moving runs and parts between states. Each move is one conditional UPDATE."""

import logging
import uuid
from collections.abc import Iterable
from functools import partial
from typing import Any, TypeVar

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from determinations.models import Part, Run
from determinations.models.run import ACTIVE, State, Task
from determinations.runs.graph import Graph
from workings import Problem

logger = logging.getLogger(__name__)
T = TypeVar("T", bound=Task)


def prepare_broker() -> None:
    if not settings.REDIS_URL:
        for folder in ("queue", "control"):
            (settings.BROKER_FOLDER / folder).mkdir(parents=True, exist_ok=True)


def queue(task: Task, from_state: str) -> bool:
    rows = type(task).objects.filter(pk=task.pk, state=from_state)
    if moved := rows.update(state=State.QUEUED, claim=None, sent_at=None):
        transaction.on_commit(partial(send, task))
    return bool(moved)


def send(task: Task) -> bool:
    """Tell the workers. If the broker is down the task stays queued, for the sweeper to send."""
    try:
        prepare_broker()
        current_app.tasks[task.celery_name].apply_async([task.pk])
    except Exception as error:
        logger.warning("The broker did not take a task, which will be sent again: %s", error)
        return False
    type(task).objects.filter(pk=task.pk, state=State.QUEUED).update(sent_at=timezone.now())
    return True


def claim(model: type[T], pk: int, from_state: str = State.QUEUED) -> T | None:
    """The task, for the one caller that wins it."""
    token = uuid.uuid4()
    model.objects.filter(pk=pk, state=from_state).update(
        state=State.RUNNING, claim=token, attempts=F("attempts") + 1, heartbeat_at=timezone.now()
    )
    return model.objects.filter(pk=pk, claim=token).first()


def held(task: Task) -> QuerySet:
    """The task's row, so long as this claim on it stands."""
    return type(task).objects.filter(pk=task.pk, claim=task.claim, state=State.RUNNING)


def end(runs: QuerySet, state: str, **details: Any) -> int:
    """Stop runs that are under way. Their workers notice at the next heartbeat."""
    with transaction.atomic():
        ended = list(
            runs.filter(state__in=ACTIVE)
            .select_for_update(of=["self"])
            .values_list("pk", flat=True)
        )
        Run.objects.filter(pk__in=ended).update(state=state, finished_at=timezone.now(), **details)
        Part.objects.filter(run__in=ended, state__in=ACTIVE).update(state=State.CANCELLED)
    return len(ended)


def fail(runs: QuerySet, problems: Iterable[Problem], *, crashed: bool = False) -> None:
    end(runs, State.FAILED, problems=[list(problem) for problem in problems], crashed=crashed)


def cancel_outdated(graph: Graph) -> None:
    runs = Run.objects.filter(component__version=graph.version, state__in=ACTIVE)
    rows = runs.values_list("pk", "component__key", "fingerprint")
    if outdated := [pk for pk, key, fingerprint in rows if graph.fingerprints[key] != fingerprint]:
        end(runs.filter(pk__in=outdated), State.CANCELLED, message="The inputs changed.")
