"""Calculating a scenario on a worker, where it moves a simulation. Only its figures are kept."""

import logging

from celery import shared_task
from django.db import transaction

from determinations.core.calculating.kinds import Cancelled, Progress
from determinations.models.run import ACTIVE, State
from determinations.runs import lifecycle
from determinations.runs.execution import CRASH
from determinations.runs.graph import Graph
from determinations.runs.heartbeat import Heartbeat
from workbench.models import Scenario, ScenarioRun
from workbench.options.resolving import resolve
from workbench.trial import Trial
from workings.record import Record

logger = logging.getLogger(__name__)


@transaction.atomic
def start(scenario: Scenario) -> None:
    """A run of other inputs is deleted, which stops its worker at the next heartbeat."""
    graph = Graph(scenario.version.locked())
    fingerprint = resolve(scenario, graph).fingerprint(graph)
    runs = ScenarioRun.objects.filter(scenario=scenario)
    if not runs.filter(fingerprint=fingerprint, state__in=[*ACTIVE, State.DONE]).exists():
        runs.delete()
        run = ScenarioRun.objects.create(scenario=scenario, fingerprint=fingerprint)
        lifecycle.queue(run, State.WAITING)


@shared_task(name=ScenarioRun.celery_name)
def scenario_task(pk: int) -> None:
    if run := lifecycle.claim(ScenarioRun, pk):
        try:
            with Heartbeat(run) as heartbeat:
                outcome = _calculate(run, heartbeat.progress)
        except Cancelled:
            outcome = {"state": State.CANCELLED}
        except Exception:
            logger.exception("Scenario run %s crashed", pk)
            outcome = {"state": State.FAILED, "message": CRASH}
        lifecycle.held(run).update(**outcome)


def _calculate(run: ScenarioRun, progress: Progress) -> dict[str, object]:
    graph = Graph(run.scenario.version)
    resolved = resolve(run.scenario, graph)
    if resolved.fingerprint(graph) != run.fingerprint:
        raise Cancelled
    tried = Trial(graph, progress).run(resolved.inputs())
    figures = {key: _figures(record) for key in graph.order if (record := tried.record(key))}
    return {"state": State.DONE, "figures": figures, "message": " ".join(tried.failures)}


def _figures(record: Record) -> str:
    """As JSON text, which keeps its order on any database."""
    named = (record.figures | record.checks).values()
    bare = {"formula": None, "rests_on": None}
    return Record(
        nodes={name: record.nodes[name].model_copy(update=bare) for name in named},
        figures=record.figures,
        checks=record.checks,
        headlines=record.headlines,
    ).model_dump_json(exclude_defaults=True)
