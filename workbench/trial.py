"""Calculating an unpublished version with inputs that are not saved. Nothing is stored."""

import logging
import math
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from determinations.core.calculating.kinds import Kind, Progress
from determinations.core.inputs.links import Links, Raw, Upstream, in_order, linked_keys
from determinations.core.inputs.parsing import in_words
from determinations.core.local import run_here
from determinations.runs.graph import Graph
from workings import Refusal, Result
from workings.record import Record

logger = logging.getLogger(__name__)

MOST_CAUSES = 3
CRASH = "Gazettal could not calculate this. The fault has been logged."


class Skipped(Enum):
    """Why a component has no result, although nothing in it was refused."""

    WAITING_ON_A_LINK = auto()
    NEEDS_A_WORKER = auto()
    OUT_OF_TIME = auto()
    CRASHED = auto()


@dataclass
class Attempt:
    """What one component came to: a result, a refusal, or the reason that it was skipped."""

    title: str
    kind: Kind
    upstream: Upstream
    refusal: Refusal | None = None
    skipped: Skipped | None = None

    @property
    def has_result(self) -> bool:
        return self.refusal is None and self.skipped is None

    @property
    def failure(self) -> str:
        """Its refusal or its crash in words, or nothing."""
        if self.refusal is None:
            return f"{self.title}: {CRASH}" if self.skipped is Skipped.CRASHED else ""
        causes = (in_words(self.kind.inputs, p) for p in self.refusal.problems[:MOST_CAUSES])
        return f"{self.title}: {' '.join(causes)}"

    def take(self, result: Result) -> None:
        self.upstream.load_record = lambda: result.record
        self.upstream.load_arrays = lambda: result.arrays


@dataclass
class Tried:
    # By key, each after those that it links to.
    attempts: dict[str, Attempt]
    # Links to these results, and to the saved results of components that were not wanted.
    links: Links

    def record(self, key: str) -> Record | None:
        return self.attempts[key].upstream.load_record() if key in self.attempts else None

    @property
    def failures(self) -> list[str]:
        return [attempt.failure for attempt in self.attempts.values() if attempt.failure]

    @property
    def for_a_worker(self) -> list[str]:
        """The titles of the components that only a worker can calculate."""
        return [a.title for a in self.attempts.values() if a.skipped is Skipped.NEEDS_A_WORKER]


class Trial:
    """Give `progress` on a worker, and simulations are run too."""

    def __init__(self, graph: Graph, progress: Progress | None = None) -> None:
        self.graph, self._progress = graph, progress
        self._saved = graph.links()
        # Components as they stand. One that is out of date is calculated when it is first needed.
        self._unchanged = {
            key: Attempt(component.title, component.definition, self._saved.components[key])
            for key, component in graph.components.items()
            if graph.is_current(key)
        }

    @cached_property
    def base(self) -> Tried:
        """The version as it stands."""
        return self.run({})

    def run(
        self,
        changes: Mapping[str, Raw],
        wanted: Collection[str] | None = None,
        *,
        added: Mapping[str, Kind] | None = None,
        seconds: float = math.inf,
    ) -> Tried:
        """Calculate the `wanted` components, or else all, and whatever they rest on.

        `changes` has whole inputs by key, and `added` the kind of any key that is new. After
        `seconds`, only the changed components are tried. Links in a circle raise `Refusal`.
        """
        graph, deadline = self.graph, time.monotonic() + seconds
        inputs = {key: c.inputs for key, c in graph.components.items()} | dict(changes)
        linked = graph.linked | {key: linked_keys(raw) for key, raw in changes.items()}
        order = graph.order if linked == graph.linked else in_order(inputs)
        needed = set(order if wanted is None else wanted)
        for key in reversed(order):
            needed.update(linked[key] if key in needed else ())
        moved = {*changes, *(other for key in changes for other in graph.dependants(key))}
        upstream = dict(self._saved.components)
        tried = Tried({}, replace(self._saved, components=upstream))
        for key in filter(needed.__contains__, order):
            attempt = None if key in moved else self._unchanged.get(key)
            if attempt is None:
                attempt = self._blank(key, inputs[key], added or {})
                waiting = not all(tried.attempts[k].has_result for k in linked[key] if k in inputs)
                if key not in changes and (waiting or time.monotonic() > deadline):
                    attempt.skipped = Skipped.WAITING_ON_A_LINK if waiting else Skipped.OUT_OF_TIME
                else:
                    self._calculate(attempt, tried.links, waiting)
                    if key not in moved:
                        self._unchanged[key] = attempt
            tried.attempts[key], upstream[key] = attempt, attempt.upstream
        return tried

    def _blank(self, key: str, raw: Raw, added: Mapping[str, Kind]) -> Attempt:
        component = self.graph.components.get(key)
        kind = component.definition if component else added[key]
        return Attempt((component or kind).title, kind, Upstream(key, kind.name, raw))

    def _calculate(self, attempt: Attempt, links: Links, waiting: bool) -> None:
        """Inputs that are `waiting` on a link are still checked, as far as they can be."""
        kind, raw = attempt.kind, attempt.upstream.raw
        try:
            if self._progress and not waiting:
                attempt.take(run_here(kind, raw, links, self._progress))
                return
            inputs = kind.parse(raw, links)
            if waiting or kind.needs_worker(inputs):
                attempt.skipped = Skipped.WAITING_ON_A_LINK if waiting else Skipped.NEEDS_A_WORKER
            else:
                attempt.take(kind.run(inputs, raw))
        except Refusal as refusal:
            attempt.refusal = refusal
        except Exception:
            # A worker's task records its own crash, and is cancelled by an exception.
            if self._progress:
                raise
            logger.exception("Unsaved inputs of a %s could not be calculated", kind.name)
            attempt.skipped = Skipped.CRASHED


def leading_figures(record: Record) -> list[str]:
    """The names of its headlines, or else of its first figure."""
    return record.headlines or list(record.figures)[:1]


def behind(graph: Graph, key: str) -> list[str]:
    """A component and all that it rests on, each after those that it links to."""
    return [other for other in graph.order if other == key or key in graph.dependants(other)]
