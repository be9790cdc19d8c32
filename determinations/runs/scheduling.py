"""Bringing a version up to date, each component after those it links to."""

import logging

from django.db import transaction

from determinations.models import Frozen, Run, Version
from determinations.models.run import State
from determinations.runs import lifecycle
from determinations.runs.execution import perform_run
from determinations.runs.graph import Graph
from workings import Problem, Refusal

logger = logging.getLogger(__name__)


def calculate(version: Version, who: str) -> None:
    """Start whatever is not current. Arithmetic that waits on nothing is done before returning."""
    with transaction.atomic():
        version = version.locked()
        if version.is_published:
            raise Frozen
        graph = Graph(version)
        lifecycle.cancel_outdated(graph)
        started = Run.objects.bulk_create(
            Run(
                component=graph.components[key],
                fingerprint=graph.fingerprints[key],
                requested_by=who,
            )
            for key in graph.order
            if not graph.is_current(key) and not graph.is_active(key)
        )
        graph.runs |= {run.component.key: run for run in started}
    _advance(graph)


def cancel(version: Version, who: str) -> None:
    runs = Run.objects.filter(component__version=version)
    lifecycle.end(runs, State.CANCELLED, message=f"Cancelled by {who}.")


def advance(version: Version) -> None:
    """Start each waiting run whose links are ready, and fail those whose links never will be."""
    # Its year may have changed while a worker held it, or it may have been discarded.
    if current := Version.objects.select_related("determination").filter(pk=version.pk).first():
        _advance(Graph(current))


def _advance(graph: Graph) -> None:
    for key in list(graph.order):
        run = graph.runs.get(key)
        if run and run.state == State.WAITING and _start(graph, key, run):
            graph = Graph(graph.version)


def _start(graph: Graph, key: str, run: Run) -> bool:
    """Whether the graph is now out of date, and has to be read again."""
    waiting = Run.objects.filter(pk=run.pk, state=State.WAITING)
    unready = graph.awaited(key)
    if stopped := [graph.components[k].title for k in unready if not graph.is_active(k)]:
        lifecycle.fail(
            waiting,
            [Problem("", f"This waits on {', '.join(stopped)}, which has no current result.")],
        )
        return True
    if unready:
        return False
    component, prepared = graph.components[key], None
    kind, on_worker = component.definition, False
    try:
        inputs = kind.parse(component.inputs, graph.links())
        prepared, on_worker = (kind, inputs, component.inputs), kind.needs_worker(inputs)
    except Refusal as refusal:
        lifecycle.fail(waiting, refusal.problems)
        return True
    except Exception:
        # The run meets the same fault, and records it with its cause.
        logger.warning("The inputs of run %s could not be read", run.pk)
    if on_worker:
        lifecycle.queue(run, State.WAITING)
    elif (claimed := lifecycle.claim(Run, run.pk, State.WAITING)) and (
        outcome := perform_run(claimed, lambda fraction, message: None, prepared)
    ):
        graph.note_result(key, outcome)
        return False
    return True
