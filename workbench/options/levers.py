"""The numbers that can be moved, and what moving them does to one figure."""

import time
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from determinations.core.inputs.paths import InputPath
from determinations.runs.graph import Graph
from formulas.calculations.specs import AnyNumber, with_percent_sign
from marketdata.spelling import parse_decimal
from workbench.places import Places
from workbench.saving import with_values
from workbench.trial import Trial, behind
from workings import Refusal
from workings.record import Node
from workings.units import plain

# How long a request may spend calculating over and over.
MOST_SECONDS = 15.0


class NeedsWorker(Exception):
    """The figure is reached through a simulation, or arithmetic too heavy for a request."""


class Lever(NamedTuple):
    """One number, or a whole column of a table."""

    key: str
    # The input's path, or `table/column`.
    name: str
    label: str
    # The value now at each path.
    values: dict[str, Decimal]
    # The paths that are written with a % sign. A formula's rate must keep it.
    signed: frozenset[str] = frozenset()

    def written(self, values: Mapping[str, Decimal]) -> dict[str, str]:
        """Other values, as raw inputs."""
        return {
            path: with_percent_sign(plain(value)) if path in self.signed else plain(value)
            for path, value in values.items()
        }


def numbers_of(places: Places) -> Iterator[Lever]:
    """Each number that is typed or left to its default. A linked one moves where it comes from."""
    component = places.component
    for path in places.paths():
        raw = places.raw(path)
        if places.spec(path).numeric and raw is not None and not isinstance(raw, dict):
            label = f"{component.title} › {places.label(path)}"
            signed = frozenset([path] if "%" in str(raw) else [])
            yield Lever(component.key, path, label, {path: parse_decimal(str(raw))}, signed)


def column_of(places: Places, path: str) -> str:
    """As `table/column`. A formula's column goes by its name, since tables can share a letter."""
    table, _, column = InputPath.parse(path)
    if isinstance(spec := places.spec(path), AnyNumber) and not spec.stands_alone:
        column = places.units.beside(path)["name"] or column
    return f"{table}/{column}" if column else table


def columns_of(places: Places) -> Iterator[Lever]:
    """As `numbers_of`, but the cells of a column move together."""
    groups: dict[str, list[Lever]] = {}
    for lever in numbers_of(places):
        # Some columns hold unlike things, such as a fee and a rate.
        spec = places.spec(lever.name)
        alone = isinstance(spec, AnyNumber) and spec.stands_alone
        groups.setdefault(lever.name if alone else column_of(places, lever.name), []).append(lever)
    for name, (first, *more) in groups.items():
        if not more:
            yield first
            continue
        table, cell = places.label(InputPath.parse(first.name).name), places.spec(first.name)
        values = {path: value for lever in (first, *more) for path, value in lever.values.items()}
        heading = name.partition("/")[2] if isinstance(cell, AnyNumber) else cell.label
        label = f"{places.component.title} › {table}: {heading}"
        signed = first.signed.union(*(lever.signed for lever in more))
        yield Lever(first.key, name, label, values, signed)


def figure_choices(trial: Trial) -> dict[str, dict[str, str]]:
    """By component: a label for each `key/figure`, headlines first."""
    choices: dict[str, dict[str, str]] = {}
    for key, component in trial.graph.components.items():
        if record := trial.base.record(key):
            names = dict.fromkeys([*record.headlines, *record.figures])
            nodes = {f"{key}/{name}": record.figure(name) for name in names}
            labels = {value: node.label for value, node in nodes.items() if node.value is not None}
            choices.setdefault(component.title, {}).update(labels)
    return choices


class Watched:
    """The figure that a tornado chart or a goal seek follows, named as `key/figure`."""

    def __init__(self, trial: Trial, reference: str) -> None:
        self._trial, (self.key, _, self.name) = trial, reference.partition("/")
        record = trial.base.record(self.key)
        if record is None or self.name not in record.figures or not record.figure(self.name).value:
            raise Refusal("Choose a figure that has been calculated.")
        self.node = record.figure(self.name)
        self.behind = behind(trial.graph, self.key)
        self._deadline = time.monotonic() + MOST_SECONDS

    @property
    def graph(self) -> Graph:
        return self._trial.graph

    @property
    def title(self) -> str:
        return str(self.graph.components[self.key].title)

    @property
    def value(self) -> Decimal:
        return value_of(self.node)

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() > self._deadline

    def given(self, key: str, values: Mapping[str, str]) -> Node:
        """The figure with these numbers. Raises `Refusal` or `NeedsWorker`."""
        raw = with_values(self.graph.components[key].inputs, values)
        tried = self._trial.run({key: raw}, [self.key])
        record = tried.record(self.key)
        if record and self.name in record.figures:
            return record.figure(self.name)
        if tried.for_a_worker:
            raise NeedsWorker
        raise Refusal(" ".join(tried.failures) or f"There is then no {self.node.label}.")


def value_of(node: Node) -> Decimal:
    return Decimal(node.value or 0)
