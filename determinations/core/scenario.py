"""A published edition with some inputs changed. Nothing is stored and nothing is simulated."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from determinations.core.data import Shelf
from determinations.core.edition import ComponentEdition, Edition
from determinations.core.kinds import kind_named
from determinations.core.links import Arrays, Links, Raw, Upstream, in_order, linked_keys
from determinations.core.parsing import in_words, spec_at
from determinations.core.paths import value_at
from workings import Problem, Refusal
from workings.record import Record
from workings.reevaluation import reevaluate
from workings.units import plain


@dataclass
class Scenario:
    """It is given one edition and reads nothing else, so the public's cannot reach a secret."""

    edition: Edition
    shelves: Callable[[str], Shelf]
    arrays: Callable[[str], Arrays]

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
                        component, inputs[key], Links(upstream, self.shelves)
                    )
                except Refusal as refusal:
                    model = kind_named(component.kind).inputs
                    words = (
                        f"{component.title}: {in_words(model, problem)}"
                        for problem in refusal.problems
                    )
                    raise Refusal(Problem("", text) for text in words) from None
            upstream[key] = Upstream(
                key,
                component.kind,
                component.inputs,
                partial(moved.get, key, component.record),
                partial(self.arrays, component.arrays),
            )
        return moved

    def _recalculate(self, component: ComponentEdition, raw: Raw, links: Links) -> Record:
        kind = kind_named(component.kind)
        tables = (entry.component for entry in component.record.inputs) if component.record else ()
        hidden = any(linked.restricted for key in tables if (linked := self.edition.component(key)))
        if not component.restricted and not hidden:
            return kind.run(kind.parse(raw, links), raw).record
        return _through_public_workings(component, raw, links)


def _through_public_workings(component: ComponentEdition, raw: Raw, links: Links) -> Record:
    """Without its confidential inputs the calculation cannot run, but its public formulas can."""
    record, model, values = component.record or Record(), kind_named(component.kind).inputs, {}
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
                values[name] = plain(spec.parse(given, links).value)
            except (Refusal, ValueError) as error:
                raise Refusal(str(error), path) from None
        elif node.link and (source := links.component(node.link[0]).record.nodes.get(node.link[1])):
            values[name] = source.value or node.value or "0"
    return reevaluate(record, values)
