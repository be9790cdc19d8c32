"""What it costs to deliver a fuel that a unit falls back on."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reserves.calculations.corrections import FALLBACK_TRANSPORT, applies
from reserves.calculations.study.generator import Generator, amount
from reserves.calculations.study.values import StudyValues
from workings import Result

LIQUID = re.compile(r"distillate|diesel|kerosene|liquid|\boil\b", re.IGNORECASE)


class Delivery(NamedTuple):
    unit: Generator
    fuel: str
    # $/GJ, and whether an input gives it.
    transport: float
    stated: bool

    @property
    def change(self) -> float:
        return self.transport - amount(self.unit.transport)


def deliveries(inputs: StudyValues) -> Iterator[Delivery]:
    """One for each unit and each of its fallback fuels."""
    by_fuel = {row.fuel: row.transport for row in inputs.fuels}
    by_unit = {(row.unit, row.fuel): row.transport for row in inputs.fallback_transport}
    for unit in inputs.units:
        for fuel in unit.fallback_fuels or ():
            stated = by_unit.get((unit.unit, fuel), by_fuel[fuel])
            unpiped = _changes_state(unit.fuel or "", fuel) and applies(FALLBACK_TRANSPORT, inputs)
            assumed = 0 if unpiped else amount(unit.transport)
            yield Delivery(unit, fuel, amount(stated, assumed), stated is not None)


def _changes_state(own: str, fallback: str) -> bool:
    return bool(LIQUID.search(own)) != bool(LIQUID.search(fallback))


def state_assumptions(result: Result, inputs: StudyValues) -> None:
    if not applies(FALLBACK_TRANSPORT, inputs):
        return
    assumed = [d for d in deliveries(inputs) if not d.stated and amount(d.unit.transport)]
    if free := sorted({d.fuel for d in assumed if d.change}):
        result.warn(
            f"No transport is given for {' or '.join(free)} as a fallback, so none is charged. "
            "Give it under Fuels, even if it is zero."
        )
    if alike := sorted({d.fuel for d in assumed if not d.change}):
        result.note(
            f"A unit that falls back on {' or '.join(alike)} pays the same transport as for its "
            "own fuel."
        )
