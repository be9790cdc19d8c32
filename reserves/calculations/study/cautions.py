"""Inputs that a study can use, but that are unlikely to be what was meant."""

from collections.abc import Iterator

from reserves.calculations.study.study import Study
from reserves.calculations.study.values import StudyValues
from workings import Result

DAYS_A_YEAR = 365.25
# A load that is moved further than this round the calendar is in other weather.
SAME_SEASON_DAYS = 31
# A plant can run a little above its rating.
OVER_RATING = 1.1


def state(result: Result, study: Study) -> None:
    inputs = study.inputs
    energy = [inputs.energy_gwh, *(row.energy_gwh for row in inputs.nodes[:1])]
    if round(study.days_moved / DAYS_A_YEAR) and all(gwh is None for gwh in energy):
        # Rolling forward clears the forecasts, and would otherwise study the past load as it was.
        result.record.doubts["year/energy_gwh"] = (
            "The load is moved to another year, but no forecast energy is given, so it keeps its "
            "own year's. Give the year's forecast energy and peaks."
        )
    for text in (*_unlikely(study), *_without_effect(inputs)):
        result.warn(text)


def _unlikely(study: Study) -> Iterator[str]:
    past_a_year = study.days_moved % DAYS_A_YEAR
    if (apart := min(past_a_year, DAYS_A_YEAR - past_a_year)) > SAME_SEASON_DAYS:
        yield (
            f"The load is moved to a date {apart:.0f} days from its own time of year, so its "
            "weather does not match the seasons of the peaks and line limits."
        )
    for row in study.inputs.traces:
        highest = study.traces[row.trace].max()
        if row.rated_mw is not None and highest > OVER_RATING * float(row.rated_mw):
            yield (
                f"{row.trace} reaches {highest:,.1f} MW, and is cut off at its rated output of "
                f"{row.rated_mw}. Give the size of the plant in the series, not that of the unit."
            )


def _without_effect(inputs: StudyValues) -> Iterator[str]:
    if inputs.rooftop is None and inputs.rooftop_growth.value != 1:
        yield "Rooftop growth has no effect, as no rooftop solar is given."
    for fuel in inputs.fuels:
        unpaid = [u.unit for u in inputs.units if u.fuel == fuel.fuel and u.transport is None]
        if unpaid and fuel.transport is not None and fuel.transport.value:
            yield (
                f"The transport of {fuel.fuel} is charged only when it is a fallback. Where it is "
                f"a unit's own fuel, give the transport under Units: {', '.join(unpaid)}."
            )
    burns = {unit.unit: {unit.fuel, *(unit.fallback_fuels or ())} for unit in inputs.units}
    for limit in inputs.location_limits:
        if all(burns[unit].isdisjoint(limit.fuels) for unit in limit.units):
            yield f"The limit at {limit.location} has no effect: its units burn other fuels."
