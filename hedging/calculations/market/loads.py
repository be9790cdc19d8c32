"""The demand sets: days drawn from history, with solar, wind and load at their forecast sizes."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from hedging.calculations.market import demand, profiles, solar
from hedging.calculations.market.forecasts import check_forecasts
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats
from marketdata.calendar import public_holidays, working_days
from marketdata.growth import GrowthError, Peaks, grow
from workings import Refusal, Result
from workings.units import MW


@dataclass
class DemandSets:
    """MW by set and half-hour."""

    loads: dict[str, Floats]
    # Regional demand less large solar and wind: what the fleet must meet.
    residual: Floats


class _Days:
    """The day of history that stands for each day of each set."""

    def __init__(self, result: Result, inputs: MarketInputs, holidays: list[date]) -> None:
        self.drawable = inputs.past.drawable
        self.past, days = inputs.past.days[self.drawable], inputs.days()
        days_off = public_holidays(inputs.region, self.past[0].item(), (self.past[-1] + 1).item())
        self.working = working_days(self.past, days_off)
        alike = demand.candidates(days, working_days(days, holidays), self.past, self.working)
        if inputs.weather_years is None:
            result.note("With no weather, demand sets are runs of a week drawn at random.")
            self.chosen = demand.draw_runs(days, self.past, alike, inputs.seed, inputs.demand_sets)
        else:
            _describe_weather(result, inputs.weather_years.years, inputs.demand_sets)
            self.chosen = inputs.weather_years.match(self.drawable, alike, inputs.demand_sets)

    def draw(self, by_day: Floats) -> Floats:
        return profiles.draw(by_day, self.chosen)


def demand_sets(result: Result, inputs: MarketInputs, holidays: list[date]) -> DemandSets:
    history, days = inputs.past, _Days(result, inputs, holidays)
    drivers = [history.demand[days.drawable]]
    drawn = days.draw(drivers[0])
    rooftop, added = None, np.zeros_like(drawn)
    large = _wind(result, inputs, days)
    if history.rooftop is None:
        result.note("With no rooftop history, solar stays as it was on each day drawn.")
    else:
        drivers.append(history.rooftop[days.drawable])
        added = days.draw(drivers[1])
        rooftop, farms = _solar(result, inputs, days, drivers[1])
        large = large + farms
    region = _grow(result, inputs, drawn + added, rooftop)
    check_forecasts(result, inputs, drawn)
    if (region.sum(axis=1) <= 0).any():
        raise Refusal(
            "Net of rooftop solar, the region takes no energy over a year. Check the units.",
            "history" if rooftop is None else "rooftop_mw",
        )
    moves = [region - drawn] if rooftop is None else [region - drawn, rooftop - added]
    loads = {"region": region}
    followed = profiles.Region(days.past, days.working, days.chosen, drivers, moves, rooftop)
    for index, row in enumerate(inputs.profiles):
        name, past = row.profile, history.profiles[row.profile][days.drawable]
        loads[name] = followed.load_of(row, past, f"profiles/{index}")
        if row.rooftop_share is not None and row.rooftop_mw is None:
            result.note(f"Rooftop solar behind {name} keeps its past share of the region's.")
    return DemandSets(loads, region - large)


def _describe_weather(result: Result, years: list[int], sets: int) -> None:
    used = years[:sets]
    result.note(
        f"Demand sets follow {len(used)} years of weather, which start from {used[-1]} to "
        f"{used[0]}."
    )
    if sets > len(years):
        result.warn(
            f"The weather has only {len(years)} whole years for {sets} demand sets, so years are "
            "used again, moved by a few days, and the sampling error is understated. Add earlier "
            "weather, or ask for fewer demand sets."
        )


def _solar(
    result: Result, inputs: MarketInputs, days: _Days, past: Floats
) -> tuple[Floats, Floats]:
    """Rooftop and large solar output, in which the median set peaks at the size given."""
    shape = days.draw(solar.at_one_size(days.past, past))
    shape /= np.median(shape.max(axis=1))
    size = inputs.rooftop_mw
    if size is None:
        how = "The highest output in the last year of history."
        latest = solar.latest_peak(days.past, past)
        size = result.found("Latest rooftop peak output", latest, MW, how=how, name="rooftop_mw")
        result.note(f"Rooftop solar defaults to {size}, its highest in history's last year.")
    if inputs.large_solar_mw is None:
        result.note("Large solar defaults to none.")
    farms = 0.0 if inputs.large_solar_mw is None else float(inputs.large_solar_mw)
    return shape * float(size), shape * farms


def _wind(result: Result, inputs: MarketInputs, days: _Days) -> Floats:
    if inputs.past.wind is None:
        result.note("Wind defaults to none.")
        return np.zeros(1, dtype=np.float32)
    trace = inputs.past.wind[days.drawable]
    if inputs.wind_mw is None:
        result.note(f"Wind defaults to the trace's own size, {trace.max():,.0f} MW.")
        return days.draw(trace)
    return days.draw(trace * float(inputs.wind_mw) / trace.max())


def _grow(result: Result, inputs: MarketInputs, gross: Floats, rooftop: Floats | None) -> Floats:
    energy = None if inputs.energy_gwh is None else 1000 * float(inputs.energy_gwh)
    peaks = {r.season: Peaks(float(r.p90), float(r.p50), float(r.p10)) for r in inputs.peaks}
    if energy is None:
        result.note("With no forecast of energy, demand is not scaled.")
    if not peaks:
        result.note("With no forecast of peaks, none is stretched.")
    try:
        return grow(gross, inputs.months(), 0.5, energy, peaks, rooftop)
    except GrowthError as error:
        path = f"peaks/{list(peaks).index(error.season)}/p90" if error.season else "energy_gwh"
        raise Refusal(str(error), path) from error
