"""Calculating a published edition again: as it was then, and as it would be today."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from determinations.core.calculating.corrections import Correction
from determinations.core.calculating.kinds import Progress, kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.links import Arrays, Links, Upstream, in_order
from determinations.core.local import run_here
from determinations.exports.record_checks import differences, moved_outputs
from workings import Refusal, Result
from workings.record import Record

# A component's record, or why it is refused.
Outcome = Record | str


@dataclass
class Rebuilding:
    """Recalculates an edition. `differences` are faults; `explained` are due to `corrections`."""

    edition: Edition
    open_dataset: Callable[[str], DatasetFiles]
    skipped: Collection[str]
    progress: Progress
    differences: list[str] = field(default_factory=list)
    explained: list[str] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._components = {c.key: c for c in self.edition.components}
        self._published = {c.key: c.record for c in self.edition.components if c.record}
        order = in_order({key: c.inputs for key, c in self._components.items()})
        self._order = [self._components[key] for key in order if key not in self.skipped]
        self._results: dict[str, Result] = {}

    def run(self) -> None:
        for component in self._order:
            self.differences += [f"{component.key}: {text}" for text in self._as_it_was(component)]
        if not self.differences and any(map(self._since, self._order)):
            self._explain()

    def _since(self, component: ComponentEdition) -> list[Correction]:
        return kind_named(component.kind).corrections_since(self._published[component.key].revision)

    def _calculate(
        self, component: ComponentEdition, records: Mapping[str, Record], undone: Collection[str]
    ) -> Result:
        def upstream(key: str) -> Upstream:
            def arrays() -> Arrays:
                if key not in self._results:
                    raise Refusal(f"It rests on {key}, which could not be recalculated.")
                return self._results[key].arrays

            other = self._components[key]
            return Upstream(key, other.kind, other.inputs, lambda: records[key], arrays)

        supplied = self._published[component.key].supplied
        linked = {key: upstream(key) for key in records}
        links = Links(linked, self.open_dataset, self.edition.year, supplied, frozenset(undone))
        return run_here(kind_named(component.kind), component.inputs, links, self.progress)

    def _as_it_was(self, component: ComponentEdition) -> list[str]:
        """Each component takes its links as published, so a fault shows where it lies."""
        published, since = self._published[component.key], self._since(component)
        try:
            result = self._calculate(component, self._published, {c.name for c in since})
        except Refusal as refusal:
            return [f"It cannot be recalculated. {refusal}"]
        self._results[component.key] = result
        found = differences(published, result.record, public=self.edition.public)
        bounded = [c for c in since if c.within and _within(published, result.record, c.within)]
        if found and bounded:
            self.corrections += [c for c in bounded if c not in self.corrections]
            return []
        return found

    def _explain(self) -> None:
        """A correction matters here if leaving it out, alone, changes today's figures."""
        today = self._today(())
        candidates = (
            c for component in self._order for c in self._since(component) if not c.within
        )
        for correction in dict.fromkeys(candidates):
            if _outputs(self._today({correction.name})) != _outputs(today):
                self.corrections.append(correction)
        for key, outcome in today.items() if self.corrections else ():
            if isinstance(outcome, str):
                self.explained.append(f"{key} is now refused. {outcome}")
            else:
                moved = moved_outputs(self._published[key], outcome, "is now")
                self.explained += [f"{key}: {text}" for text in moved]

    def _today(self, undone: Collection[str]) -> dict[str, Outcome]:
        records, outcomes = dict(self._published), dict[str, Outcome]()
        for component in self._order:
            key, kind = component.key, kind_named(component.kind)
            # A long simulation is not done again when nothing could have changed it.
            linked = any(node.link for node in self._published[key].nodes.values())
            moving = (c for c in self._since(component) if not (c.within or c.adds))
            corrected = any(c in kind.corrections and c.name not in undone for c in moving)
            try:
                repeat = linked or corrected or not kind.simulate
                without = {*undone, *(c.name for c in self._since(component) if c.adds)}
                result = (
                    self._calculate(component, records, without) if repeat else self._results[key]
                )
                records[key] = outcomes[key] = result.record
            except Refusal as refusal:
                outcomes[key] = str(refusal)
        return outcomes


def _outputs(outcomes: Mapping[str, Outcome]) -> dict[str, object]:
    return {key: o if isinstance(o, str) else o.outputs() for key, o in outcomes.items()}


def _within(published: Record, fresh: Record, share: Decimal) -> bool:
    """Whether only what was simulated has moved, and no headline by more than this share."""

    def fixed(record: Record) -> list[object]:
        formulas = {name: record.figure(name).formula for name in record.figures}
        given = {
            n: (node.label, node.value) for n, node in record.nodes.items() if node.kind == "input"
        }
        return [record.inputs, record.headlines, formulas, given]

    with suppress(KeyError):
        pairs = (
            [Decimal(record.figure(name).value or 0) for record in (published, fresh)]
            for name in fresh.headlines
        )
        near = all(abs(was - now) <= share * abs(now) for was, now in pairs)
        return near and fixed(published) == fixed(fresh)
    return False
