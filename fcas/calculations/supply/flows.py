"""A season's minimum flow, as the foregone power that it would cause with no service to provide."""

from collections.abc import Sequence

from fcas.calculations.supply.curves import read_off
from fcas.calculations.supply.inputs import Season, SupplyInputs
from fcas.calculations.units import CUMECS, FINE_MW, SHARE
from workings import Quantity, Refusal, Result, constant, greatest, least, when
from workings.units import MW


def lost_anyway(
    result: Result, inputs: SupplyInputs, season: Season, foregone: Quantity
) -> Quantity:
    """If the flow needs all the water that the units pass, the service costs only what one unit
    would have made of that water, less what they make. The rest of `foregone` is lost anyway.

    If the flow is met without the last unit, none is.
    """
    assert season.units
    assert season.flow_cumecs is not None
    where, points = f"{season.station}, {season.season}", inputs.releases_of(season.station)
    by_output = [(point.output_mw, point.flow_cumecs) for point in points]
    steps = inputs.stations()[season.station][: season.units]
    outputs = [step.output_mw for step in steps if step.output_mw is not None]

    def released(units: int) -> Quantity:
        count = constant(units, "units")
        each = result.step(f"Output of each of {units}, {where}", outputs[units - 1] / count, MW)
        flow = count * read_off(_reaching(by_output, each, season), each)
        return result.step(f"Release with {units} running, {where}", flow, CUMECS)

    water = released(season.units)
    before = released(season.units - 1) if season.units > 1 else 0
    last = water - before
    covered = result.step(
        f"Share of the last unit's water that must be released anyway, {where}",
        least(1, greatest(0, season.flow_cumecs - before) / when(last.above(0), last, 1)),
        SHARE,
    )
    by_flow = _reaching([(flow, output) for output, flow in by_output], water, season)
    alone = result.step(f"One unit's output on that water, {where}", read_off(by_flow, water), MW)
    cost = least(foregone, greatest(0, alone - outputs[-1]))
    return result.figure(
        f"required_mw/{season.station}/{season.season}",
        f"Power lost anyway, {where}",
        covered * (foregone - cost),
        FINE_MW,
    )


def _reaching(
    points: Sequence[tuple[Quantity, Quantity]], at: Quantity, season: Season
) -> Sequence[tuple[Quantity, Quantity]]:
    low, high = points[0][0], points[-1][0]
    if not low.value <= at.value <= high.value:
        raise Refusal(
            f"{season.station}'s releases go only from {low} to {high}, and must reach {at}.",
            "releases",
        )
    return points
