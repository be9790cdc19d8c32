"""Bringing a version up to date, each component after those it links to."""

from django.db import transaction

from determinations.graph import Graph
from determinations.models import Frozen, Run, Version
from determinations.models.run import State
from determinations.runs import lifecycle
from determinations.runs.execution import perform_run
from workings import Problem, Refusal


def calculate(version: Version, who: str) -> None:
    """Start whatever is not current. Arithmetic that waits on nothing is done before returning."""
    with transaction.atomic():
        version = version.locked()
        if version.is_published:
            raise Frozen
        graph = Graph(version)
        lifecycle.cancel_outdated(graph)
        Run.objects.bulk_create(
            Run(
                component=graph.components[key],
                fingerprint=graph.fingerprints[key],
                requested_by=who,
            )
            for key in graph.order
            if not graph.is_current(key) and not graph.is_active(key)
        )
    advance(version)


def cancel(version: Version, who: str) -> None:
    runs = Run.objects.filter(component__version=version)
    lifecycle.end(runs, State.CANCELLED, message=f"Cancelled by {who}.")


def advance(version: Version) -> None:
    """Start each waiting run whose links are ready, and fail those whose links never will be."""
    graph = Graph(version)
    for key in list(graph.order):
        run = graph.runs.get(key)
        if run and run.state == State.WAITING and _start(graph, key, run):
            graph = Graph(version)


def _start(graph: Graph, key: str, run: Run) -> bool:
    """Whether the run has stopped waiting."""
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
    component = graph.components[key]
    if component.definition.simulate:
        try:
            component.definition.parse(component.inputs, graph.links())
        except Refusal as refusal:
            lifecycle.fail(waiting, refusal.problems)
        else:
            lifecycle.queue(run, State.WAITING)
    elif claimed := lifecycle.claim(Run, run.pk, State.WAITING):
        perform_run(claimed, lambda fraction, message: None)
    return True
