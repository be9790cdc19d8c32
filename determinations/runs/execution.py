"""Doing the work of a claimed run or part, and saving it whole or not at all."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from determinations.core.calculating.kinds import Cancelled, Job, Kind, Progress
from determinations.core.inputs.links import Arrays, Raw
from determinations.core.inputs.model import Inputs
from determinations.models import Component, Outcome, Part, Run, Version
from determinations.models.run import State, Task
from determinations.runs import lifecycle, outcomes, parts
from determinations.runs.following import Follower
from determinations.runs.graph import Graph
from determinations.storage import files as storage
from workings import Problem, Refusal, Result

logger = logging.getLogger(__name__)

CRASH = "The calculation stopped on a fault in Gazettal, which has been logged. Nothing was saved."
WRITE_FAILED = "A file could not be read or written ({}). Nothing was saved: calculate again."
# A version can be discarded while its run is under way.
UNWANTED = (Cancelled, Version.DoesNotExist)
Prepared = tuple[Kind, Inputs, Raw]


def perform_run(run: Run, progress: Progress, prepared: Prepared | None = None) -> Outcome | None:
    """The result, if one was saved. Give `prepared` if its inputs have just been parsed."""
    with _failing(run, run):
        kind, inputs, raw = prepared or _open(run)
        if kind.split and not parts.plan(run, kind, inputs):
            return None
        solved = dict(run.parts.values_list("name", "arrays"))
        job = Job(progress, lambda name: storage.load_arrays(solved[name]))
        outcome = _save(run, kind.run(inputs, raw, job))
        logger.info("Run %s is done", run.pk, extra={"fields": {"run": run.pk, "kind": kind.name}})
        return outcome
    return None


def perform_part(part: Part, progress: Progress) -> None:
    run = part.run
    with _failing(run, part):
        kind, inputs, _ = _open(run)
        assert kind.solve_part
        follower = Follower(part, kind, inputs, progress)
        with _stored(kind.solve_part(inputs, part.name, Job(follower.progress))) as name:
            if not lifecycle.held(part).update(
                state=State.DONE, arrays=name, finished_at=timezone.now()
            ):
                raise Cancelled
        follower.report()
        parts.hand_out(run)


def _open(run: Run) -> Prepared:
    graph = Graph(Version.objects.get(pk=run.component.version_id))
    component = graph.components.get(run.component.key)
    if component is None or graph.fingerprints[component.key] != run.fingerprint:
        lifecycle.cancel_outdated(graph)
        raise Cancelled
    kind = component.definition
    return kind, kind.parse(component.inputs, graph.links()), component.inputs


def _save(run: Run, result: Result) -> Outcome:
    record = result.record.model_dump_json(exclude_defaults=True)
    with _stored(result.arrays) as arrays, transaction.atomic():
        version = run.component.version.locked()
        done = {"state": State.DONE, "progress": 1, "message": "", "finished_at": timezone.now()}
        if version.is_published or not lifecycle.held(run).update(**done):
            raise Cancelled
        outcome = Outcome.objects.create(fingerprint=run.fingerprint, record=record, arrays=arrays)
        Component.objects.filter(pk=run.component_id).update(outcome=outcome)
        outcomes.discard_parts(run.component)
    return outcome


@contextmanager
def _stored(arrays: Arrays) -> Iterator[str]:
    """The file is written before the row that names it, and removed if its task has been lost."""
    name = storage.save_arrays(arrays)
    try:
        yield name
    except UNWANTED:
        storage.discard(name)
        raise


@contextmanager
def _failing(run: Run, task: Task) -> Iterator[None]:
    def mine() -> QuerySet:
        return (
            Run.objects.filter(pk=run.pk) if lifecycle.held(task).exists() else Run.objects.none()
        )

    try:
        yield
    except UNWANTED:
        pass
    except Refusal as refusal:
        lifecycle.fail(mine(), refusal.problems)
    except (InterfaceError, OperationalError):
        # The heartbeat stops, so the sweeper queues the task again.
        logger.exception("Run %s lost the database", run.pk)
        connection.close()
    except OSError as error:
        logger.exception("Run %s could not use its files", run.pk)
        reason = (error.strerror or "no reason given").lower()
        lifecycle.fail(mine(), [Problem("", WRITE_FAILED.format(reason))], crashed=True)
    except Exception:
        logger.exception("Run %s crashed", run.pk)
        lifecycle.fail(mine(), [Problem("", CRASH)], crashed=True)
