"""What each station's units lose, and how much of that a minimum flow would lose anyway."""

from collections.abc import Mapping
from typing import NamedTuple

from fcas.calculations.supply.curves import read_off
from fcas.calculations.supply.flows import lost_anyway
from fcas.calculations.supply.inputs import Step, SupplyInputs
from fcas.calculations.units import FINE_MW, SHARE
from workings import Quantity, Result, constant, greatest, total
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
        read_off([(point.output_mw, point.efficiency) for point in curve], each),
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


def environmental_shares(
    result: Result, inputs: SupplyInputs, running: Mapping[str, list[Running]] | None = None
) -> dict[str, Quantity]:
    """Give `running` if `capabilities` has been worked out already."""
    if running is None and any(season.units for season in inputs.seasons):
        running = capabilities(result, inputs)
    shares, rows = {}, []
    for station in inputs.stations():
        terms = []
        for season in (season for season in inputs.seasons if season.station == station):
            lost, anyway = season.foregone_mw, season.required_mw
            if running and season.units:
                lost = running[station][season.units - 1].foregone
                anyway = lost_anyway(result, inputs, season, lost)
                rows.append([station, season.season, season.flow_cumecs, lost, anyway])
            assert lost is not None
            assert anyway is not None
            terms.append(season.time_share * anyway / lost)
        shares[station] = result.figure(
            f"environmental_share/{station}",
            f"Environmental share, {station}",
            total(terms),
            SHARE,
            note="" if terms else "No minimum flow is given for this station.",
        )
    if rows:
        headings = ["Station", "Season", "Minimum flow", "Power lost", "Power lost anyway"]
        result.table("Minimum flows", headings, rows)
    return shares
