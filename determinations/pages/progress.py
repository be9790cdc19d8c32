"""What staff are told about calculations under way, failed or still to do."""

from contextlib import suppress
from typing import Any

from determinations.core.parsing import in_words
from determinations.graph import Graph
from determinations.runs.parts import live_workers
from determinations.wording import duration
from workings import Problem, Refusal
from workings.refusal import Pending


def failures(graph: Graph, key: str) -> list[str]:
    if graph.status(key) != "failed":
        return []
    model = graph.components[key].definition.inputs
    return [in_words(model, Problem(*problem)) for problem in graph.runs[key].problems]


def progress_context(graph: Graph) -> dict[str, Any]:
    titles = {key: component.title for key, component in graph.components.items()}
    runs = [(titles[key], graph.runs[key]) for key in graph.order if graph.is_active(key)]
    return {
        "runs": runs,
        "no_worker": bool(runs) and not live_workers().exists(),
        "failures": [
            (graph.components[k], causes) for k in graph.order if (causes := failures(graph, k))
        ],
        "to_calculate": not runs and not all(map(graph.is_current, graph.order)),
        "estimates": [] if runs else _estimates(graph),
    }


def _estimates(graph: Graph) -> list[tuple[str, str]]:
    estimates = []
    for key, component in graph.components.items():
        kind = component.definition
        if kind.estimate and not graph.is_current(key):
            with suppress(Refusal, Pending):
                seconds = kind.estimate(kind.parse(component.inputs, graph.links()))
                workers = max(live_workers().count(), 1) if kind.split else 1
                estimates.append((component.title, duration(seconds / workers)))
    return estimates
