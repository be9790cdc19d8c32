"""Each changed input tried alone, by calculating the earlier edition again with it."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from determinations.core.calculating.kinds import KINDS, kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.located import Located
from determinations.core.editions.scenario import Scenario
from determinations.core.editions.terms import Cause
from determinations.core.inputs.flat import Item, flatten, row_names, typed_tables
from determinations.core.inputs.links import linked_keys
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import set_value
from workings import Refusal
from workings.record import CONFIDENTIAL, Record

# More changed cells than this in a column are tried together.
MOST_CELLS = 4
MOST_TRIALS = 40
MOST_NAMED = 3
LEFT_OUT: Any = object()


@dataclass
class Driver:
    """One thing that changed: some inputs of a component, by path, or its whole result."""

    label: str
    key: str
    values: dict[str, Any] = field(default_factory=dict)
    result: ComponentEdition | None = None


@dataclass
class Trials:
    """Recalculates the earlier edition, in `scenario`, with one of `after`'s changes at a time."""

    scenario: Scenario
    after: Edition
    _tried: dict[tuple[str, str], dict[str, Record] | None] = field(default_factory=dict)

    def effects(self, old: Located, new: Located) -> tuple[list[tuple[Cause, Decimal]], bool]:
        """What each change does to a figure, and whether every change could be tried."""
        key, found = new.component.key, []
        if new.component.simulated:
            label = _through(self.scenario.edition, self.after, key)
            return [(Cause(label, key), (new.value or 0) - (old.value or Decimal(0)))], True
        drivers = list(_drivers(self.scenario.edition, self.after, key))
        complete = not (old.component.restricted or new.component.restricted)
        for driver in drivers:
            records = self._results(driver)
            node = None if records is None else records.get(key, old.record).nodes.get(old.id)
            if node is None or node.value is None or node.label != old.node.label:
                complete = False
                continue
            found.append((self._cause(driver), Decimal(node.value) - (old.value or 0)))
            complete = complete and not (driver.result and driver.result.restricted)
        return found, complete

    def _results(self, driver: Driver) -> dict[str, Record] | None:
        name = driver.key, driver.label
        if name not in self._tried and len(self._tried) < MOST_TRIALS and not self.scenario.spent:
            try:
                self._tried[name] = _trial(self.scenario, driver)
            except Refusal:
                self._tried[name] = None
        return self._tried.get(name)

    def _cause(self, driver: Driver) -> Cause:
        node = f"input/{next(iter(driver.values))}" if len(driver.values) == 1 else ""
        editions = self.scenario.edition, self.after
        before, after = (Located.find(edition, driver.key, node) for edition in editions)
        return Cause(driver.label, driver.key, before, after)


def _through(before: Edition, after: Edition, key: str) -> str:
    """A label for what changed behind a result that cannot be recalculated here."""
    keys, labels, secret = [key], [], False
    for each in keys:
        old, new = before.component(each), after.component(each)
        if old and new and old.kind == new.kind and new.kind in KINDS:
            where = "" if each == key else f" in {new.title}"
            labels += [label + where for label, _ in _changes(old, new)]
            keys += [linked for linked in linked_keys(new.inputs) if linked not in keys]
            secret = secret or new.restricted or old.restricted
    more = [f"{len(labels) - MOST_NAMED} more"] if labels[MOST_NAMED:] else []
    named = [*labels[:MOST_NAMED], *more, *(["any confidential inputs"] if secret else [])]
    return f"Changes to {'; '.join(named)}" if named else "A new run on the same inputs"


def _trial(scenario: Scenario, driver: Driver) -> dict[str, Record]:
    if driver.result:
        return scenario.results({}, {driver.key: driver.result})
    component = scenario.edition.component(driver.key)
    assert component
    raw = deepcopy(component.inputs)
    for path, value in driver.values.items():
        set_value(raw, path, value)
    return scenario.results({driver.key: _without_blanks(raw)})


def _without_blanks(raw: Any) -> Any:
    if isinstance(raw, dict):
        return {
            name: _without_blanks(value) for name, value in raw.items() if value is not LEFT_OUT
        }
    return [_without_blanks(item) for item in raw] if isinstance(raw, list) else raw


def _drivers(before: Edition, after: Edition, target: str) -> Iterator[Driver]:
    keys, found = [target], []
    for key in keys:
        old, new = before.component(key), after.component(key)
        if not (old and new and old.record and new.record) or old.kind != new.kind:
            continue
        if new.kind not in KINDS:
            continue
        if key != target and (new.simulated or new.restricted or old.restricted):
            if old.record.figure_values() != new.record.figure_values() or old.inputs != new.inputs:
                found.append([Driver(_through(before, after, key), key, result=new)])
            continue
        found.append([Driver(label, key, values) for label, values in _changes(old, new)])
        keys += [linked for linked in linked_keys(new.inputs) if linked not in keys]
    for drivers in reversed(found):
        yield from drivers


def _changes(old: ComponentEdition, new: ComponentEdition) -> Iterator[tuple[str, dict[str, Any]]]:
    model = kind_named(new.kind).inputs
    for name, spec in specs_of(model).items():
        was, now = old.inputs.get(name, LEFT_OUT), new.inputs.get(name, LEFT_OUT)
        if was == now or CONFIDENTIAL in (was, now):
            continue
        table = typed_tables(model, old.inputs).get(name) if isinstance(now, list) else None
        if table is None or row_names(table, was) != row_names(table, now):
            yield spec.label, {name: now}
            continue
        cells = [{item.path: item for item in flatten(model, {name: rows})} for rows in (was, now)]
        columns: dict[str, list[Item]] = defaultdict(list)
        for path, item in (cells[0] | cells[1]).items():
            values = [side[path].canonical() if path in side else LEFT_OUT for side in cells]
            if values[0] != values[1] and CONFIDENTIAL not in values:
                columns[item.spec.label].append(
                    item if path in cells[1] else item._replace(raw=LEFT_OUT)
                )
        for label, items in columns.items():
            if len(items) > MOST_CELLS:
                yield f"{spec.label}: {label}", {item.path: item.raw for item in items}
            else:
                yield from (
                    (item.label.removeprefix(f"{spec.label}: "), {item.path: item.raw})
                    for item in items
                )
