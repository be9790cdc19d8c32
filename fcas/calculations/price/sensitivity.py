"""How far each parameter moves the price.

The price is linear in any one parameter, so a move times its rate of change is exact.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fcas.calculations.price.costs import Costs
from fcas.calculations.price.inputs import PriceInputs
from workings import Expr, Quantity, Result, Series, Unit, least, total, when
from workings.units import PER_MWH, WHOLE_DOLLARS


class Parameter(NamedTuple):
    label: str
    value: Quantity
    # What one more unit of it adds to the variable price, and to the annual fixed cost.
    variable: Expr | None
    fixed: Expr | None


# Each parameter's change in one part of the price: when it is lower, and when it is higher.
Changes = dict[str, tuple[Quantity, Quantity]]


def sensitivities(result: Result, inputs: PriceInputs, costs: Costs) -> None:
    parameters = [*_market(inputs, costs), *_stations(inputs, costs), *_regimes(inputs, costs)]
    variable: Changes = {}
    fixed: Changes = {}
    for label, value, variable_rate, fixed_rate in parameters:
        move = value * inputs.sensitivity
        moves = (-move, least(move, 1 - value) if value.unit.is_percent else move)
        if variable_rate is not None:
            name = f"Change in the variable price: {label}"
            variable[label] = _changes(result, name, moves, variable_rate, PER_MWH)
        if fixed_rate is not None:
            name = f"Change in the annual fixed cost: {label}"
            fixed[label] = _changes(result, name, moves, fixed_rate, WHOLE_DOLLARS)
    result.say(
        "An energy price higher by ", inputs.sensitivity, " would add ",
        variable[inputs.energy_price.label][1], ". The charts move each parameter by that share.",
    )  # fmt: skip
    note = (
        "Each parameter moves alone, by the sensitivity given in the inputs. A share stops at the "
        "whole, and other regimes give or take time in proportion."
    )
    neither = (None, None)
    result.table(
        "Change in the price when a parameter is lower or higher",
        [
            "Parameter", "Value", "Variable price, lower", "Variable price, higher",
            "Fixed cost, lower", "Fixed cost, higher",
        ],
        [
            [p.label, p.value, *variable.get(p.label, neither), *fixed.get(p.label, neither)]
            for p in parameters
        ],
        note,
    )  # fmt: skip
    _chart(result, "variable price", variable, PER_MWH, note)
    _chart(result, "annual fixed cost", fixed, WHOLE_DOLLARS, note)


def _changes(
    result: Result, label: str, moves: tuple[Expr, Expr], rate: Expr, unit: Unit
) -> tuple[Quantity, Quantity]:
    return (
        result.step(f"{label}, lower", moves[0] * rate, unit),
        result.step(f"{label}, higher", moves[1] * rate, unit),
    )


def _chart(result: Result, part: str, changes: Changes, unit: Unit, note: str) -> None:
    series = [
        Series(name, changes, [pair[side] for pair in changes.values()], "bar")
        for side, name in enumerate(["Parameter lower", "Parameter higher"])
    ]
    result.chart(
        f"Sensitivity of the {part}",
        "Parameter",
        unit.heading("Change"),
        series,
        places=unit.places,
        note=note,
    )


def _market(inputs: PriceInputs, costs: Costs) -> Iterator[Parameter]:
    energy, price, chance = (
        inputs.energy_price, inputs.certificate_price, inputs.certificate_probability
    )  # fmt: skip
    share = inputs.local_requirement_share
    fixed_energy = costs.fixed_loss * inputs.hours * share
    yield Parameter(energy.label, energy, costs.loss, fixed_energy)
    yield Parameter(price.label, price, chance * costs.loss, chance * fixed_energy)
    yield Parameter(chance.label, chance, price * costs.loss, price * fixed_energy)
    yield Parameter(share.label, share, None, costs.fixed_per_hour * inputs.hours)


def _stations(inputs: PriceInputs, costs: Costs) -> Iterator[Parameter]:
    annual_value = costs.value * inputs.hours * inputs.local_requirement_share
    for station in costs.stations:
        row = station.row
        per_mw, fixed, share = row.foregone_per_mw, row.fixed_foregone_mw, row.environmental_share
        weight = station.average_mw / inputs.requirement_mw
        yield Parameter(per_mw.label, per_mw, costs.value * weight * (1 - share), None)
        yield Parameter(fixed.label, fixed, None, annual_value * (1 - share))
        yield Parameter(share.label, share, -costs.value * station.portfolio, -annual_value * fixed)


def _regimes(inputs: PriceInputs, costs: Costs) -> Iterator[Parameter]:
    regimes = inputs.regimes()
    if len(regimes) == 1:
        return
    losses = {s.station: s.foregone_per_mw * (1 - s.environmental_share) for s in inputs.stations}
    for regime, rows in regimes.items():
        share = rows[0].time_share
        foregone = total(row.mw * losses[row.station] for row in rows if row.station in losses)
        alone = costs.value * foregone / inputs.requirement_mw
        # With no time left to the others there is no proportion in which to give them more.
        rest = when((1 - share).above(0), 1 - share, 1)
        yield Parameter(f"Time share, {regime}", share, (alone - costs.variable_price) / rest, None)
