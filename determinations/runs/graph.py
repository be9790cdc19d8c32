"""A version's components as they stand now: their links, and whose results are current."""

import json
from functools import cache, partial

from django.db.models import F, Max

from determinations.core.inputs.datasets import digest
from determinations.core.inputs.links import Links, Upstream, in_order, linked_keys
from determinations.models import Component, Outcome, Run, Version
from determinations.models.run import State
from determinations.storage import files as storage
from determinations.storage.datasets import open_dataset

STATUS_LABELS = {
    "current": "Calculated",
    "stale": "Out of date",
    "missing": "Not calculated",
    "waiting": "Waiting",
    "queued": "Queued",
    "running": "Running",
    "failed": "Failed",
    "cancelled": "Cancelled",
}


class Graph:
    """A result is current while its fingerprint matches.

    That is a hash of its inputs, its kind's revision, the year if it takes one, and all upstream.
    """

    def __init__(self, version: Version) -> None:
        self.version = version
        self._open_dataset = cache(open_dataset)
        rows = version.components.annotate(
            calculated=F("outcome__fingerprint"), arrays=F("outcome__arrays"), last_run=Max("runs")
        ).order_by("id")
        self.components: dict[str, Component] = {component.key: component for component in rows}
        runs = Run.objects.in_bulk([c.last_run for c in rows if c.last_run])
        self.linked = {key: linked_keys(c.inputs) for key, c in self.components.items()}
        self.order = in_order({key: c.inputs for key, c in self.components.items()})
        self.fingerprints: dict[str, str] = {}
        self.runs: dict[str, Run] = {}
        for key in self.order:
            component = self.components[key]
            upstream = [self.fingerprints.get(linked) for linked in sorted(self.linked[key])]
            kind = component.definition
            year = version.year if kind.takes_year(component.inputs) else ""
            parts = [kind.name, kind.revision, component.digest, year, upstream]
            self.fingerprints[key] = digest(json.dumps(parts).encode())
            run = runs.get(component.last_run)
            if run and run.fingerprint == self.fingerprints[key]:
                self.runs[key] = run

    def is_current(self, key: str) -> bool:
        calculated = self.components[key].calculated
        # What is frozen keeps the result that it was issued with, whatever is corrected later.
        kept = calculated and self.version.determination.frozen
        return bool(kept or calculated == self.fingerprints[key])

    def note_result(self, key: str, outcome: Outcome) -> None:
        """Take in a result that has just been saved, in place of reading the version again."""
        component = self.components[key]
        component.outcome_id, component.arrays = outcome.pk, outcome.arrays
        component.calculated = outcome.fingerprint

    def is_active(self, key: str) -> bool:
        return self.status(key) in ("waiting", "queued", "running")

    def status(self, key: str) -> str:
        if self.is_current(key):
            return "current"
        if run := self.runs.get(key):
            # A run that is done here finished after its component was read, a moment ago.
            return "running" if run.state in (State.SPLIT, State.DONE) else str(run.state)
        return "stale" if self.components[key].outcome_id else "missing"

    def awaited(self, key: str) -> list[str]:
        """The components that this one links to, and that have no current result."""
        return [k for k in self.linked[key] if k in self.components and not self.is_current(k)]

    def dependants(self, key: str) -> list[str]:
        """Every component that rests on this one, however indirectly."""
        found = [key]
        for other in self.order:
            if set(self.linked[other]) & set(found):
                found.append(other)
        return found[1:]

    def links(self) -> Links:
        """Links to current results. Following one that is out of date raises `Pending`."""
        upstream = {}
        for key, component in self.components.items():
            upstream[key] = Upstream(key, component.kind, component.inputs)
            if self.is_current(key):
                upstream[key].load_record = component.record
                upstream[key].load_arrays = partial(storage.load_arrays, component.arrays)
        return Links(upstream, self._open_dataset, self.version.year)
