"""Calculating an unpublished version with other inputs. Nothing is stored."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from determinations.core.calculating.kinds import Progress
from determinations.core.inputs.links import Raw, Upstream, linked_keys
from determinations.core.inputs.parsing import in_words
from determinations.core.local import run_here
from determinations.runs.graph import Graph
from workings import Refusal, Result
from workings.record import Record

MOST_CAUSES = 3


class NeedsWorker(Exception):
    """A simulation, or arithmetic too heavy for a request."""


@dataclass
class Tried:
    """A component with no figures here is in `refused` or `deferred`, or rests on one that is."""

    upstream: dict[str, Upstream]
    refused: dict[str, str] = field(default_factory=dict)
    # Those that would take a worker.
    deferred: list[str] = field(default_factory=list)

    def record(self, key: str) -> Record | None:
        return self.upstream[key].load_record() if key in self.upstream else None


class Trial:
    """Give `progress` on a worker, and simulations are run too."""

    def __init__(self, graph: Graph, progress: Progress | None = None) -> None:
        self.graph, self._progress = graph, progress
        self._links = graph.links()

    @cached_property
    def base(self) -> Tried:
        """The version as it stands, with arithmetic that is out of date done afresh."""
        return self._calculate(Tried(dict(self._links.components)), {}, self._stale)

    @cached_property
    def _stale(self) -> set[str]:
        return {key for key in self.graph.order if not self.graph.is_current(key)}

    def run(self, changes: Mapping[str, Raw], only: Collection[str] | None = None) -> Tried:
        """`changes` has whole inputs, by key, and may cut links but not add them."""
        keys = {*changes, *(other for key in changes for other in self.graph.dependants(key))}
        if self._progress:
            # In one pass, so that a simulation that is out of date is not run twice.
            return self._calculate(Tried(dict(self._links.components)), changes, keys | self._stale)
        start = Tried(
            dict(self.base.upstream),
            {key: why for key, why in self.base.refused.items() if key not in keys},
            [key for key in self.base.deferred if key not in keys],
        )
        return self._calculate(start, changes, keys, only)

    def behind(self, key: str) -> list[str]:
        """A component, and all that it rests on."""
        graph = self.graph
        return [other for other in graph.order if other == key or key in graph.dependants(other)]

    def _calculate(
        self,
        tried: Tried,
        changes: Mapping[str, Raw],
        keys: Collection[str],
        only: Collection[str] | None = None,
    ) -> Tried:
        for key in filter(keys.__contains__, self.graph.order):
            component = self.graph.components[key]
            raw = changes.get(key, component.inputs)
            tried.upstream[key] = Upstream(key, component.kind, raw)
            if (only is not None and key not in only) or not all(
                map(tried.record, linked_keys(raw))
            ):
                continue
            try:
                _fill(tried.upstream[key], self._result(key, raw, tried))
            except NeedsWorker:
                tried.deferred.append(key)
            except Refusal as refusal:
                model, causes = component.definition.inputs, refusal.problems[:MOST_CAUSES]
                words = " ".join(in_words(model, problem) for problem in causes)
                tried.refused[key] = f"{component.title}: {words}"
        return tried

    def _result(self, key: str, raw: Raw, tried: Tried) -> Result:
        kind = self.graph.components[key].definition
        links = replace(self._links, components=tried.upstream)
        if self._progress:
            return run_here(kind, raw, links, self._progress)
        if kind.simulate or kind.needs_worker(inputs := kind.parse(raw, links)):
            raise NeedsWorker
        return kind.run(inputs, raw)


def _fill(upstream: Upstream, result: Result) -> None:
    upstream.load_record, upstream.load_arrays = lambda: result.record, lambda: result.arrays
