"""A published edition with some inputs changed. Nothing is stored and nothing is simulated."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.located import Located
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.flat import flatten
from determinations.core.inputs.links import Arrays, Links, Raw, Upstream, in_order, linked_keys
from determinations.core.inputs.parsing import in_words, spec_at
from determinations.core.inputs.paths import value_at
from workings import Problem, Refusal
from workings.record import Node, Record
from workings.reevaluation import reevaluate
from workings.units import plain

TOO_LARGE = "It is too large to calculate afresh here. Download the bundle, and change that."


class Budget(Protocol):
    """Bounds the work of a scenario that anyone can ask for."""

    @property
    def spent(self) -> bool: ...

    def allows(self, component: ComponentEdition, runs: int) -> bool:
        """Told of each recalculation. Says whether its calculation may be run so many times."""


@dataclass
class Scenario:
    """It is given one edition and reads nothing else, so the public's cannot reach a secret."""

    edition: Edition
    open_dataset: Callable[[str], DatasetFiles]
    arrays: Callable[[str], Arrays]
    # With one, advice is left out, and what is too costly to run follows its stored formulas.
    budget: Budget | None = None
    _reproduced: dict[str, bool] = field(default_factory=dict, init=False)

    @property
    def spent(self) -> bool:
        return bool(self.budget and self.budget.spent)

    def results(
        self, changes: Mapping[str, Raw], swaps: Mapping[str, ComponentEdition] | None = None
    ) -> dict[str, Record]:
        """The records that `changes` (whole inputs, by key) and `swaps` (whole results) move."""
        components = {c.key: c for c in self.edition.components} | dict(swaps or {})
        inputs = {key: changes.get(key, component.inputs) for key, component in components.items()}
        moved = {key: c.record for key, c in (swaps or {}).items() if c.record}
        upstream: dict[str, Upstream] = {}
        for key in in_order(inputs):
            component = components[key]
            touched = key in changes or moved.keys() & linked_keys(inputs[key])
            if touched and key not in moved and not component.simulated:
                try:
                    moved[key] = self._recalculate(
                        component, inputs[key], self._links(component, upstream)
                    )
                except Refusal as refusal:
                    model = kind_named(component.kind).inputs
                    words = (
                        f"{component.title}: {in_words(model, problem)}"
                        for problem in refusal.problems
                    )
                    raise Refusal(Problem("", text) for text in words) from None
            upstream[key] = self._upstream(component, moved.get(key, component.record))
        return moved

    def _links(self, component: ComponentEdition, upstream: Mapping[str, Upstream]) -> Links:
        supplied = component.record.supplied if component.record else {}
        return Links(upstream, self.open_dataset, self.edition.year, supplied)

    def _recalculate(self, component: ComponentEdition, raw: Raw, links: Links) -> Record:
        runs = 0 if component.restricted else 1 + (component.key not in self._reproduced)
        if self.budget and not self.budget.allows(component, runs):
            try:
                return _through_stored_workings(self.edition, component, raw, links)
            except Refusal as refusal:
                raise Refusal([*refusal.problems, Problem("", TOO_LARGE)]) from None
        if component.restricted or not self._reproduces(component):
            return _through_stored_workings(self.edition, component, raw, links)
        return _run(component, {**raw, **self._spared(component)}, links)

    def _spared(self, component: ComponentEdition) -> Mapping[str, Any]:
        return kind_named(component.kind).advice_off if self.budget else {}

    def _reproduces(self, component: ComponentEdition) -> bool:
        """Whether today's calculation still gives what was published."""
        if component.key not in self._reproduced:
            published = {c.key: self._upstream(c, c.record) for c in self.edition.components}
            record, spared = component.record or Record(), self._spared(component)
            try:
                links = self._links(component, published)
                now = _shown(_run(component, {**component.inputs, **spared}, links))
            except Refusal:
                now = {}
            was = _shown(record).items()
            needed = {n: v for n, v in was if not spared or n in now or n in record.headlines}
            self._reproduced[component.key] = needed.items() <= now.items()
        return self._reproduced[component.key]

    def _upstream(self, component: ComponentEdition, record: Record | None) -> Upstream:
        def arrays() -> Arrays:
            if component.restricted:
                raise Refusal(f"{component.title} rests on confidential inputs.")
            return self.arrays(component.arrays)

        return Upstream(component.key, component.kind, component.inputs, lambda: record, arrays)


def _run(component: ComponentEdition, raw: Raw, links: Links) -> Record:
    kind = kind_named(component.kind)
    return kind.run(kind.parse(raw, links), raw).record


def _shown(record: Record) -> dict[str, str]:
    return {name: record.figure(name).show() for name in record.figures}


def _through_stored_workings(
    edition: Edition, component: ComponentEdition, raw: Raw, links: Links
) -> Record:
    """Where the calculation cannot be run as it was, its published formulas still can."""
    record, model, values = component.record or Record(), kind_named(component.kind).inputs, {}
    was, now = (
        {(i.path, i.label): i.raw for i in flatten(model, r)} for r in (component.inputs, raw)
    )
    for path, label in was | now:
        is_number = f"input/{path}" in record.nodes and now.get((path, label)) is not None
        if was.get((path, label)) != now.get((path, label)) and not is_number:
            raise Refusal("Only numbers can be changed here.", path)
    for name, node in record.nodes.items():
        path = name.removeprefix("input/")
        given = value_at(raw, path) if node.kind == "input" else None
        if node.withheld:
            continue
        if (
            given is not None
            and given != value_at(component.inputs, path)
            and (spec := spec_at(model, path))
        ):
            try:
                values[record.input_node(path)] = plain(spec.parse(given, links).value)
            except (Refusal, ValueError) as error:
                raise Refusal(str(error), path) from None
        elif node.link:
            values[name] = _linked_now(edition, node, links).value or node.value or "0"
    return reevaluate(record, values)


def _linked_now(edition: Edition, node: Node, links: Links) -> Node:
    """What a published link comes from, in a component that may have been calculated afresh."""
    assert node.link
    key, name = node.link
    nodes, published = links.component(key).record.nodes, Located.find(edition, key, name)
    found = [nodes[name]] if name in nodes else []
    # A step's id is its place in the calculation, which other inputs can shift.
    if published and name.startswith("step/"):
        label = published.node.label
        found = [n for n in found if n.label == label] or [
            n for n in nodes.values() if n.label == label
        ]
    if len(found) != 1:
        raise Refusal(f"{node.label} is linked to a figure that these inputs no longer give.")
    return found[0]
