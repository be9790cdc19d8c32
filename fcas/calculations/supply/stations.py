"""What each station's units lose, and how much of that a minimum flow would lose anyway."""

from itertools import pairwise
from typing import NamedTuple

from fcas.calculations.supply.inputs import Point, Step, SupplyInputs
from fcas.calculations.units import FINE_MW, SHARE
from workings import Expr, Quantity, Result, constant, greatest, least, total
from workings.units import MW


class Running(NamedTuple):
    """A station's totals with some number of its units running."""

    units: int
    raise_mw: Quantity
    foregone: Quantity


def capabilities(result: Result, inputs: SupplyInputs) -> dict[str, list[Running]]:
    return {
        station: [Running(s.units, s.raise_mw, _foregone(result, inputs, s)) for s in steps]
        for station, steps in inputs.stations().items()
    }


def _foregone(result: Result, inputs: SupplyInputs, step: Step) -> Quantity:
    if step.foregone_mw is not None:
        return step.foregone_mw
    assert step.output_mw is not None
    curve, name = inputs.curve_of(step.station), f"{step.station}, {step.units}"
    each = result.step(
        f"Output of each unit, {name}", step.output_mw / constant(step.units, "units"), MW
    )
    efficiency = result.step(
        f"Efficiency, {name}",
        _interpolated(curve, each),
        SHARE,
        symbol="η",
        note="Read from the efficiency curve, between the points on either side.",
    )
    best = greatest(*(point.efficiency for point in curve))
    return result.figure(
        f"foregone_mw/{step.station}/{step.units}",
        f"Foregone power, {name}",
        step.output_mw * (best / efficiency - 1),
        FINE_MW,
    )


def _interpolated(curve: list[Point], output: Quantity) -> Expr:
    """Each segment adds as much of its rise as the output has passed, so no choice is untraced."""
    return curve[0].efficiency + total(
        (high.efficiency - low.efficiency)
        * greatest(0, least(output, high.output_mw) - low.output_mw)
        / (high.output_mw - low.output_mw)
        for low, high in pairwise(curve)
    )


def environmental_shares(result: Result, inputs: SupplyInputs) -> dict[str, Quantity]:
    shares = {}
    for station in inputs.stations():
        seasons = [season for season in inputs.seasons if season.station == station]
        shares[station] = result.figure(
            f"environmental_share/{station}",
            f"Environmental share, {station}",
            total(s.time_share * s.required_mw / s.foregone_mw for s in seasons),
            SHARE,
            note="" if seasons else "No minimum flow is given for this station.",
        )
    return shares
