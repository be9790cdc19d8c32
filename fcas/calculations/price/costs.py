"""Each station's part of the variable and fixed opportunity costs."""

from typing import NamedTuple

from fcas.calculations.price.inputs import PriceInputs, Station
from fcas.calculations.units import FINE_MW, MW_PER_MW, PER_HOUR
from workings import Quantity, Result, total
from workings.units import MW, PER_MWH, WHOLE_DOLLARS


class StationCost(NamedTuple):
    row: Station
    average_mw: Quantity
    # Foregone power for each MW of the whole requirement, before and after environmental flows.
    portfolio: Quantity
    loss: Quantity
    price: Quantity
    fixed_loss: Quantity
    per_hour: Quantity
    annual: Quantity


class Costs(NamedTuple):
    stations: list[StationCost]
    value: Quantity
    loss: Quantity
    variable_price: Quantity
    fixed_loss: Quantity
    fixed_per_hour: Quantity
    fixed_annual: Quantity


def opportunity_costs(result: Result, inputs: PriceInputs) -> Costs:
    value = result.figure(
        "value_per_mwh",
        "Value of foregone generation",
        inputs.energy_price + inputs.certificate_price * inputs.certificate_probability,
        PER_MWH,
        symbol="V",
    )
    stations = [_station(result, inputs, row, value) for row in inputs.stations]
    loss = result.step(
        "Foregone power per MW after environmental flows",
        total(station.loss for station in stations),
        MW_PER_MW,
        symbol="f",
    )
    fixed_loss = result.step(
        "Fixed foregone power after environmental flows",
        total(station.fixed_loss for station in stations),
        FINE_MW,
        symbol="F",
    )
    price = result.figure("variable_price", "Variable price", value * loss, PER_MWH, symbol="P")
    per_hour = result.figure(
        "fixed_per_hour", "Fixed cost per hour", value * fixed_loss, PER_HOUR, symbol="h"
    )
    annual = result.figure(
        "fixed_annual",
        "Annual fixed cost",
        per_hour * inputs.hours * inputs.local_requirement_share,
        WHOLE_DOLLARS,
        symbol="A",
    )
    return Costs(stations, value, loss, price, fixed_loss, per_hour, annual)


def _station(result: Result, inputs: PriceInputs, row: Station, value: Quantity) -> StationCost:
    name, charged = row.station, 1 - row.environmental_share
    average = result.figure(
        f"average_mw/{name}",
        f"Average provision, {name}",
        total(each.time_share * each.mw for each in inputs.provision if each.station == name),
        MW,
    )
    portfolio = result.step(
        f"Foregone power per MW of the requirement, {name}",
        average / inputs.requirement_mw * row.foregone_per_mw,
        MW_PER_MW,
    )
    loss = result.step(
        f"Foregone power per MW after environmental flows, {name}", portfolio * charged, MW_PER_MW
    )
    price = result.step(f"Variable price, {name}", value * loss, PER_MWH)
    fixed_loss = result.step(
        f"Fixed foregone power after environmental flows, {name}",
        row.fixed_foregone_mw * charged,
        FINE_MW,
    )
    per_hour = result.step(f"Fixed cost per hour, {name}", value * fixed_loss, PER_HOUR)
    annual = result.step(
        f"Annual fixed cost, {name}",
        per_hour * inputs.hours * inputs.local_requirement_share,
        WHOLE_DOLLARS,
    )
    return StationCost(row, average, portfolio, loss, price, fixed_loss, per_hour, annual)
