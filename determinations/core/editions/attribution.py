"""Why a headline figure moved: each changed input tried alone against the earlier edition."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.scenario import Scenario
from determinations.core.inputs.flat import Item, flatten, row_names, typed_tables
from determinations.core.inputs.links import linked_keys
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import set_value
from workings import Refusal
from workings.record import CONFIDENTIAL, Node, Record

MOST_BARS = 10
# More changed cells than this in a column are tried together.
MOST_CELLS = 4
MOST_TRIALS = 40
LEFT_OUT: Any = object()


class Waterfall(NamedTuple):
    """The steps add up to the change exactly, because the last is whatever remains."""

    before: Node
    after: Node
    steps: list[tuple[str, Decimal]]


@dataclass
class Driver:
    """One thing that changed: some inputs of a component, by path, or its whole result."""

    label: str
    key: str
    values: dict[str, Any] = field(default_factory=dict)
    result: ComponentEdition | None = None


def counterpart(before: Record, after: Record, name: str) -> str | None:
    """The earlier headline that stands where this one does, though its year may differ."""
    if (
        name in after.headlines
        and len(before.headlines) == len(after.headlines)
        and name not in before.headlines
    ):
        return before.headlines[after.headlines.index(name)]
    return name if name in before.figures else None


def attribute(scenario: Scenario, after: Edition, key: str, name: str) -> Waterfall | None:
    """None where the figure is new, withheld or comes straight from a simulation."""
    old, new = scenario.edition.component(key), after.component(key)
    if not (old and new and old.record and new.record) or old.kind != new.kind or new.simulated:
        return None
    latest = new.record
    earlier = counterpart(old.record, latest, name)
    if (
        earlier is None
        or not (first := old.record.figure(earlier)).value
        or not latest.figure(name).value
    ):
        return None

    def measure(record: Record) -> Decimal:
        found = name if name in record.figures else counterpart(record, latest, name)
        if found is None or (value := record.figure(found).value) is None:
            raise Refusal("The figure is not there.")
        return Decimal(value)

    start, base, end = Decimal(first.value), measure(old.record), measure(latest)
    steps, untried = [("Moving on to the new year", base - start)], old.restricted or new.restricted
    drivers = list(_drivers(scenario.edition, after, key))
    for driver in drivers[:MOST_TRIALS]:
        try:
            steps.append(
                (driver.label, measure(_trial(scenario, driver).get(key, old.record)) - base)
            )
        except Refusal:
            untried = True
    noise = Decimal("1e-15") * max(abs(start), abs(end))
    steps = _largest([step for step in steps if abs(step[1]) > noise])
    if abs(rest := end - start - sum(size for _, size in steps)) > noise:
        alone = not untried and len(drivers) <= MOST_TRIALS
        steps.append(
            (
                "Interaction between the changes"
                if alone
                else "Interaction, and changes not tried alone",
                rest,
            )
        )
    return Waterfall(first, latest.figure(name), steps)


def _largest(steps: list[tuple[str, Decimal]]) -> list[tuple[str, Decimal]]:
    kept = sorted(steps, key=lambda step: -abs(step[1]))[:MOST_BARS]
    small = [size for label, size in steps if (label, size) not in kept]
    others = [(f"{len(small)} smaller changes", sum(small, Decimal(0)))] if small else []
    return [step for step in steps if step in kept] + others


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
        if key != target and (new.simulated or new.restricted or old.restricted):
            if old.record.figure_values() != new.record.figure_values() or old.inputs != new.inputs:
                found.append([Driver(f"New results from {new.title}", key, result=new)])
            continue
        prefix = "" if key == target else f"{new.title}: "
        found.append([Driver(prefix + label, key, values) for label, values in _changes(old, new)])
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
