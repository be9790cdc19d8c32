"""Calculating inputs that are not saved, and whatever rests on them. Nothing is stored."""

import logging
import time
from dataclasses import dataclass, field

from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.links import Links, Raw, Upstream, in_order, linked_keys
from determinations.runs.graph import Graph
from workings import Refusal
from workings.record import Record

logger = logging.getLogger(__name__)

# Other components are left untried after this long, so that typing never waits on a long chain.
PATIENCE_SECONDS = 3
ON_A_WORKER = "This is calculated on a worker, once it is saved."
TOO_SLOW = "This is calculated once the inputs are saved."
CRASH = "Gazettal could not calculate this. The fault has been logged."


@dataclass
class Trial:
    """What each component that was tried came to: a record, a refusal or a reason for neither."""

    links: Links
    # Every component that has a result, tried or saved.
    records: dict[str, Record] = field(default_factory=dict)
    refusals: dict[str, Refusal] = field(default_factory=dict)
    untried: dict[str, str] = field(default_factory=dict)


def try_inputs(graph: Graph, key: str, kind: Kind, raw: Raw) -> Trial:
    """Arithmetic upstream that has no current result is calculated on the way."""
    saved, started = graph.links(), time.monotonic()
    upstream = dict(saved.components)
    trial = Trial(Links(upstream, saved.open_dataset, saved.year))
    kinds = {k: c.definition for k, c in graph.components.items()} | {key: kind}
    inputs = {k: c.inputs for k, c in graph.components.items()} | {key: raw}
    linked = graph.linked | {key: linked_keys(raw)}
    try:
        order = in_order(inputs)
    except Refusal as refusal:
        return Trial(saved, refusals={key: refusal})
    moved = {key, *graph.dependants(key)}
    needed = set(moved)
    for other in reversed(order):
        needed.update(linked[other] if other in needed else ())
    for other in (k for k in order if k in needed):
        if other not in moved and graph.is_current(other):
            trial.records[other] = upstream[other].record
            continue
        upstream[other] = Upstream(other, kinds[other].name, inputs[other])
        awaited = [k for k in linked[other] if k in graph.components and k not in trial.records]
        waits = f"This waits on {graph.components[awaited[0]].title}." if awaited else ""
        if other != key and (waits or time.monotonic() > started + PATIENCE_SECONDS):
            trial.untried[other] = waits or TOO_SLOW
        else:
            _calculate(trial, upstream[other], kinds[other], waits)
    return trial


def _calculate(trial: Trial, component: Upstream, kind: Kind, waits: str) -> None:
    try:
        inputs = kind.parse(component.raw, trial.links)
        if waits or kind.needs_worker(inputs):
            trial.untried[component.key] = waits or ON_A_WORKER
            return
        result = kind.run(inputs, component.raw)
    except Refusal as refusal:
        trial.refusals[component.key] = refusal
    except Exception:
        logger.exception("Unsaved inputs of a %s could not be calculated", kind.name)
        trial.untried[component.key] = CRASH
    else:
        trial.records[component.key] = result.record
        component.load_record, component.load_arrays = lambda: result.record, lambda: result.arrays
