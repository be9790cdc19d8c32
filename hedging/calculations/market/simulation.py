"""The steps of the market simulation, in order."""

from datetime import date

import numpy as np

from determinations.core.calculating.kinds import Job
from hedging.calculations.corrections import STALE_HISTORY, applies
from hedging.calculations.holidays import note_default_holidays, warn_of_stray_holidays
from hedging.calculations.market import supply, tightness
from hedging.calculations.market.figures import report
from hedging.calculations.market.history import YEAR_DAYS, warn_if_stale
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.market.loads import DemandSets, demand_sets
from hedging.calculations.market.pricing import Pricing
from hedging.calculations.simulations import Floats, Simulations
from marketdata.calendar import public_holidays, year_span
from marketdata.series import show_day
from workings import Result
from workings.scope import NOMINAL
from workings.units import MW


def simulate(inputs: MarketInputs, job: Job) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.year, region=inputs.region)
    job.progress(0.02, "Reading history")
    _describe_history(result, inputs)
    if inputs.sizes_year not in (None, inputs.year):
        result.record.doubts["year/sizes_year"] = (
            f"Large solar and wind were sized for {inputs.sizes_year}, not {inputs.year}. Update "
            "them, and clear “Year of those sizes”."
        )
    starts = inputs.starts()
    pricing = Pricing(result, inputs, starts)
    holidays = _holidays(result, inputs)

    job.progress(0.1, "Drawing demand sets")
    sets = demand_sets(result, inputs, holidays)
    job.progress(0.2, "Drawing outage sets")
    out = supply.outage_sets(result, inputs, starts, float(sets.loads["region"].max()))
    noise = _noise(result, inputs, sets, out, pricing.quarters)

    price = np.empty((inputs.demand_sets, inputs.outage_sets, len(starts)), dtype=np.float32)
    for number, residual in enumerate(sets.residual):
        job.progress(0.3 + 0.2 * number / inputs.demand_sets, "Working out tightness")
        price[number] = tightness.tightness(residual, out, noise, inputs.seed, number)
    flat = price.reshape(-1, len(starts))
    job.progress(0.5, "Pricing each quarter")
    pricing.price_in_place(flat)

    job.progress(0.8, "Comparing with history")
    numbers = np.indices(price.shape[:2]).reshape(2, -1).T
    simulations = Simulations(
        starts, flat, sets.loads, numbers[:, 0], numbers + 1.0, pricing.excess
    )
    result.arrays = simulations.to_arrays() | {
        "region": np.array(inputs.region),
        "holidays": np.array(holidays, dtype="datetime64[D]"),
    }
    report(result, inputs, simulations, holidays)
    pricing.report(result)
    return result


def _describe_history(result: Result, inputs: MarketInputs) -> None:
    history = inputs.past
    days = history.days
    result.note(f"History is {len(days):,} days, from {show_day(days[0])} to {show_day(days[-1])}.")
    for warning in history.warnings:
        result.warn(warning)
    # A few broken days do not make three years fewer.
    if history.drawable.sum() < 3 * YEAR_DAYS - 30:
        result.warn(
            "History is under three years, so it may hold few extremes of weather or price."
        )
    if applies(STALE_HISTORY, inputs):
        warn_if_stale(result, days[-1], inputs.year)
    if days[-1] >= inputs.days()[0]:
        result.warn(
            f"History runs past the start of {inputs.year}, so this is not a forecast. Set its "
            "last day to see what could have been known beforehand."
        )


def _holidays(result: Result, inputs: MarketInputs) -> list[date]:
    if inputs.holidays is not None:
        warn_of_stray_holidays(result, inputs.holidays, inputs.days())
        return inputs.holidays
    holidays = public_holidays(inputs.region, *year_span(inputs.year))
    note_default_holidays(result, holidays)
    return holidays


def _noise(
    result: Result, inputs: MarketInputs, sets: DemandSets, out: Floats, quarters: dict[str, slice]
) -> float:
    if inputs.noise_mw is not None:
        return float(inputs.noise_mw)
    target = tightness.past_correlation(inputs.past)
    noise, reached = tightness.fit_noise(target, sets, out, quarters.values(), inputs.seed)
    how = "Solved so that price follows demand as closely as it did within each past quarter."
    fitted = result.found("Fitted noise", noise, MW, how=how, name="noise_mw")
    result.note(
        f"Noise defaults to {fitted}, fitted to history's rank correlation of {target:.2f}."
    )
    if abs(reached - target) > 0.02:
        result.warn(
            f"No noise gives history's rank correlation of price with demand, {target:.2f}: the "
            f"nearest is {reached:.2f}. Check the fleet, solar and wind, or set the noise."
        )
    return noise
