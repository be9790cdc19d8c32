"""Laying a scenario's rows and values over the version as it now stands."""

import json
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from determinations.core.inputs.datasets import digest
from determinations.core.inputs.flat import row_name, row_names
from determinations.core.inputs.links import Raw
from determinations.core.inputs.table_spec import Rows, tables_of
from determinations.models import Component
from determinations.runs.graph import Graph
from workbench.models import Scenario
from workbench.places import Place, Places
from workbench.saving import with_values
from workbench.units import Units

# One of `Scenario.changes`.
Change = dict[str, Any]


def open_tables(component: Component) -> dict[str, Rows]:
    """Those that a scenario can add to: their rows are typed, and each has a name of its own."""
    return {
        name: spec
        for name, spec in tables_of(component.definition.inputs).items()
        if spec.key and spec.unique and not spec.file_columns
        if isinstance(component.inputs.get(name) or [], list)
    }


class Overlay:
    """One component, with what a scenario gives it."""

    def __init__(self, component: Component, changes: list[Change]) -> None:
        own = [c for c in changes if (c["key"], c["kind"]) == (component.key, component.kind)]
        # The changes that still apply: each value's and each added row's, by path.
        self.given: dict[str, Change] = {}
        self.rows: dict[str, Change] = {}
        # Rows that the version has gained since, as it does when the scenario is adopted.
        self._adopted: list[Change] = []
        self.places = Places(self._with_rows(component, [c for c in own if "row" in c]))
        # Values whose place is still there, whether or not its unit has changed.
        self.placed = {
            path: change
            for change in own
            if "value" in change and (path := self.places.find(Place(**change["place"])))
        }
        units = self.units_with({path: change["value"] for path, change in self.placed.items()})
        for path, change in self.placed.items():
            if change.get("meaning", units.meaning(path)) == units.meaning(path):
                self.given[path] = change
        self.values = {path: units.signed(path, c["value"]) for path, c in self.given.items()}

    def _with_rows(self, component: Component, rows: list[Change]) -> Component:
        extended, tables = copy(component), open_tables(component)
        extended.inputs, extended.row_ids = dict(component.inputs), dict(component.row_ids)
        for change in (change for change in rows if change["table"] in tables):
            name = change["table"]
            before = extended.inputs.get(name) or []
            if row_name(tables[name], change["row"]) in row_names(tables[name], before):
                self._adopted.append(change)
                continue
            self.rows[f"{name}/{len(before)}"] = change
            extended.inputs[name] = [*before, dict(change["row"])]
            extended.row_ids[name] = [*extended.row_ids.get(name, ()), change["row_id"]]
        return extended

    def applies(self, change: Change) -> bool:
        return change in (*self.given.values(), *self.rows.values(), *self._adopted)

    def inputs_with(self, values: Mapping[str, Any]) -> Raw:
        return with_values(self.places.component.inputs, values)

    def units_with(self, values: Mapping[str, Any]) -> Units:
        """A scenario may set a unit as well as a number."""
        if not values:
            return self.places.units
        return Units(self.places.component.definition.inputs, self.inputs_with(values))


@dataclass
class Resolved:
    # By key, for every component.
    overlays: dict[str, Overlay]
    # The changes that no longer apply.
    lost: list[Change] = field(default_factory=list)

    def inputs(self) -> dict[str, Raw]:
        """The whole inputs of each component that the scenario touches."""
        touched = {key: own for key, own in self.overlays.items() if own.values or own.rows}
        return {key: own.inputs_with(own.values) for key, own in touched.items()}

    def fingerprint(self, graph: Graph) -> str:
        values = {key: own.values for key, own in self.overlays.items() if own.values}
        rows = [change for own in self.overlays.values() for change in own.rows.values()]
        return digest(json.dumps([graph.fingerprints, values, *rows], sort_keys=True).encode())

    @property
    def lost_in_words(self) -> str:
        labels = "; ".join(change["label"] for change in self.lost[:5])
        return f"It sets values that have since changed unit, or been removed or renamed: {labels}."


def resolve(scenario: Scenario, graph: Graph) -> Resolved:
    changes = scenario.changes
    overlays = {key: Overlay(component, changes) for key, component in graph.components.items()}
    lost = [c for c in changes if not (c["key"] in overlays and overlays[c["key"]].applies(c))]
    return Resolved(overlays, lost)
