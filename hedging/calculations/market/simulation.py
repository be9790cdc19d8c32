"""The steps of the market simulation, in order."""

from datetime import date

import numpy as np

from determinations.core.kinds import Job
from hedging.calculations.contracts import STRIKE
from hedging.calculations.market import curve, demand, supply, tightness
from hedging.calculations.market.figures import report
from hedging.calculations.market.history import YEAR_DAYS, History
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats, Simulations, quarter_slices
from marketdata.calendar import Times, public_holidays, working_days, year_span
from workings import Result
from workings.units import FACTOR, MW, PERCENT


def simulate(inputs: MarketInputs, job: Job) -> Result:
    result = Result()
    job.progress(0.02, "Reading history")
    history = inputs.past()
    _describe_history(result, history)
    first, after = year_span(inputs.year)
    days = np.arange(str(first), str(after), dtype="datetime64[D]")
    starts = np.arange(str(first), str(after), np.timedelta64(30, "m"), dtype="datetime64[m]")
    holidays = inputs.holidays
    if holidays is None:
        holidays = public_holidays(inputs.region, first, after)
        listed = ", ".join(f"{day.day} {day:%b %Y}" for day in holidays)
        result.note(f"Holidays default to the region's state-wide public holidays: {listed}.")

    job.progress(0.1, "Drawing demand sets")
    loads = _demand_sets(inputs, history, days, holidays)
    job.progress(0.2, "Drawing outage sets")
    out = _outage_sets(result, inputs, loads["region"])
    quarters = quarter_slices(starts)
    noise = _noise(result, inputs, history, loads["region"], out, quarters)

    price = np.empty((inputs.demand_sets, inputs.outage_sets, len(starts)), dtype=np.float32)
    for number, load in enumerate(loads["region"]):
        job.progress(0.3 + 0.3 * number / inputs.demand_sets, "Working out tightness")
        price[number] = tightness.tightness(load, out, noise, inputs.seed, number)
    flat = price.reshape(-1, len(starts))
    for done, (quarter, fitted) in enumerate(_curves(result, inputs, history).items()):
        job.progress(0.6 + 0.08 * done, f"Pricing {quarter}")
        curve.price_in_place(flat[:, quarters[quarter]], fitted)

    job.progress(0.92, "Summing up")
    sets = np.indices(price.shape[:2]).reshape(2, -1).T
    simulations = Simulations(starts, flat, loads, sets[:, 0], sets + 1.0)
    result.arrays = simulations.to_arrays() | {
        "region": np.array(inputs.region),
        "holidays": np.array(holidays, dtype="datetime64[D]"),
    }
    report(result, inputs, simulations, holidays)
    return result


def _describe_history(result: Result, history: History) -> None:
    first, last = history.days[0].item(), history.days[-1].item()
    result.note(f"History is {len(history.days):,} days, from {first:%d %b %Y} to {last:%d %b %Y}.")
    for note in history.notes:
        result.warn(note)
    if history.drawable.sum() < 3 * YEAR_DAYS:
        result.warn(
            "History is under three years, so it may hold few extremes of weather or price."
        )


def _demand_sets(
    inputs: MarketInputs, history: History, days: Times, holidays: list[date]
) -> dict[str, Floats]:
    past = history.days[history.drawable]
    past_holidays = public_holidays(inputs.region, past[0].item(), (past[-1] + 1).item())
    alike = demand.candidates(
        days, working_days(days, holidays), past, working_days(past, past_holidays)
    )
    chosen = demand.draw_runs(days, past, alike, inputs.seed, inputs.demand_sets)
    return {
        name: load[history.drawable].astype(np.float32)[chosen].reshape(inputs.demand_sets, -1)
        for name, load in ({"region": history.demand} | history.profiles).items()
    }


def _outage_sets(result: Result, inputs: MarketInputs, load: Floats) -> Floats:
    fleet = supply.generic_fleet(float(load.max()))
    result.note(
        f"The fleet defaults to {len(fleet)} units of {fleet[0].mw:,.0f} MW, each out "
        f"{fleet[0].outage_rate:.0%} of the time for {fleet[0].repair_hours:g} hours on average."
    )
    return supply.capacity_out(fleet, inputs.seed, inputs.outage_sets, load.shape[1])


def _noise(
    result: Result,
    inputs: MarketInputs,
    history: History,
    load: Floats,
    out: Floats,
    quarters: dict[str, slice],
) -> float:
    if inputs.noise_mw is not None:
        return float(inputs.noise_mw)
    target = tightness.past_correlation(history)
    noise = tightness.fit_noise(target, load, out, quarters.values(), inputs.seed)
    how = "Solved so that price follows demand as closely as it did within each past quarter."
    fitted = result.found("Fitted noise", noise, MW, how=how, name="noise_mw")
    result.note(
        f"Noise defaults to {fitted}, fitted to history's rank correlation of {target:.2f}."
    )
    return noise


def _curves(result: Result, inputs: MarketInputs, history: History) -> dict[str, curve.Curve]:
    tail = _tail(result, inputs, history)
    expected = 1 - float(inputs.risk_premium)
    curves, rows = {}, []
    for index, row in sorted(enumerate(inputs.contracts), key=lambda item: item[1].quarter):
        base, cap = float(row.base) * expected, float(row.cap) * expected
        fitted = curve.solve(
            curve.body(history, row.quarter), tail, base, cap, f"contracts/{index}"
        )
        curves[row.quarter] = fitted
        factor = result.found(
            f"Factor on past prices, {row.quarter}",
            fitted.factor,
            FACTOR,
            how="Solved so that the mean price is the base price, less the risk premium.",
        )
        share = result.found(
            f"Share of time above ${STRIKE}, {row.quarter}",
            fitted.tail_share,
            PERCENT._replace(places=3),
            how="Solved so that the mean cap payout is the cap price, less the risk premium.",
        )
        rows.append([row.quarter, factor, share])
    result.table(
        "Price curves", ["Quarter", "Factor on past prices", f"Time above ${STRIKE}"], rows
    )
    return curves


def _tail(result: Result, inputs: MarketInputs, history: History) -> Floats:
    spikes = np.sort(history.price[history.price > STRIKE])
    enough = len(spikes) >= curve.FEWEST_SPIKES
    if inputs.price_cap is not None:
        price_cap = float(inputs.price_cap)
    else:
        price_cap = float(spikes[-1]) if enough else curve.DEFAULT_PRICE_CAP
        basis = "history's highest price" if enough else "that of the default tail"
        result.note(f"The price cap defaults to ${price_cap:,.2f}/MWh, {basis}.")
    if enough:
        return np.asarray(np.minimum(spikes, price_cap))
    result.warn(
        f"History has only {len(spikes)} half-hours above ${STRIKE}, so a default tail is "
        f"used: the "
        "chance that a spike passes a price falls in inverse proportion to it, up to the price cap."
    )
    return curve.default_tail(price_cap)
