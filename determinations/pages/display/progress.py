"""What staff are told about calculations under way, failed or still to do."""

from contextlib import suppress
from typing import Any

from determinations.core.inputs.parsing import NEEDED, in_words
from determinations.runs.durations import duration
from determinations.runs.graph import Graph
from determinations.runs.parts import live_workers
from workings import Problem, Refusal
from workings.refusal import Pending


def is_unfilled(graph: Graph, key: str) -> bool:
    """Whether it failed only for want of inputs, here or upstream, as a starting point does."""
    if graph.status(key) != "failed":
        return False
    if awaited := graph.awaited(key):
        return all(is_unfilled(graph, other) for other in awaited)
    return all(message == NEEDED for _, message in graph.runs[key].problems)


def failures(graph: Graph, key: str) -> list[str]:
    if graph.status(key) != "failed":
        return []
    model = graph.components[key].definition.inputs
    return [in_words(model, Problem(*problem)) for problem in graph.runs[key].problems]


def progress_context(graph: Graph, only: str = "") -> dict[str, Any]:
    """With `only`, failures are those of that component and of what it rests on."""
    keys = [k for k in graph.order if only in ("", k) or only in graph.dependants(k)]
    titles = {key: component.title for key, component in graph.components.items()}
    runs = [(titles[key], graph.runs[key]) for key in graph.order if graph.is_active(key)]
    return {
        "runs": runs,
        "no_worker": bool(runs) and not live_workers().exists(),
        # What only waits on a failure is left out, so that the cause stands alone.
        "failures": [
            (graph.components[k], causes)
            for k in keys
            if (causes := failures(graph, k)) and not (is_unfilled(graph, k) or graph.awaited(k))
        ],
        "unfilled": [
            (graph.components[k], failures(graph, k)) for k in keys if is_unfilled(graph, k)
        ],
        "to_calculate": not runs and not all(map(graph.is_current, keys)),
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
