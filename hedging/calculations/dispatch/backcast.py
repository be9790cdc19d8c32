"""Real days' demand, wind and sun, run under random outages and set beside their real prices."""

from collections.abc import Mapping

import numpy as np

from determinations.core.calculating.kinds import Job
from hedging.calculations.dispatch import charts, tables
from hedging.calculations.dispatch.calibration import HELD
from hedging.calculations.dispatch.history import span
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.outages import outage_set
from hedging.calculations.dispatch.outlook import Outlook
from hedging.calculations.dispatch.runs import administer, run_sets
from hedging.calculations.dispatch.study import Study
from hedging.calculations.dispatch.tables import SHARE, Figures
from hedging.calculations.simulations import Floats
from marketdata import portable
from marketdata.calendar import REGIONS, half_hours
from marketdata.price_settings import price_settings
from workings import Result, Unit, total
from workings.units import PER_MWH

PREFIX = "backcast/"
MODELLED = "The mean over the backcast's half-hours, under every outage set."
MEASURED = "Measured from the real prices of the backcast's half-hours."


def report(result: Result, inputs: DispatchInputs, study: Study, job: Job) -> None:
    rows, fleet = inputs.backcast_days, study.fleet
    days = inputs.past.days[rows]
    service, weather = fleet.service(days), study.past.on(rows)
    settings = price_settings(half_hours(days))
    outlook = Outlook(study.fitted, service, weather, settings.cap[::48])
    outages = [outage_set(fleet, service, inputs.seed, n) for n in range(inputs.outage_sets)]
    runs = run_sets(
        outlook,
        outages,
        lambda price: administer(settings, price),
        lambda done: job.progress(0.8 + 0.2 * done, "Running the backcast"),
    )
    modelled = {r: runs["price"][:, n].astype(np.float64) for n, r in enumerate(fleet.regions)}
    actual = {r: inputs.past.price[rows, n].reshape(1, -1) for n, r in enumerate(fleet.regions)}
    _compare(result, modelled, actual, span(days))
    tables.energy_tables(Figures(result, MODELLED, PREFIX), fleet, runs, "Backcast energy")
    _remark(result, inputs, days)
    charts.backcast(result, inputs, modelled, actual)
    if not inputs.simulated_year:
        charts.one_day(result, inputs, outlook, weather, outages[0])


def average_day(price: Floats) -> Floats:
    return np.asarray(price.clip(*HELD).reshape(-1, 24, 2).mean(axis=(0, 2)))


def _correlation(modelled: Floats, actual: Floats) -> float:
    ours, theirs = (p - p.mean() for p in (q.clip(*HELD).mean(axis=0) for q in (modelled, actual)))
    spread = np.sqrt(portable.dot(ours, ours) * portable.dot(theirs, theirs))
    return float(portable.dot(ours, theirs) / spread) if spread else 0.0


def _compare(
    result: Result, modelled: Mapping[str, Floats], actual: Mapping[str, Floats], dates: str
) -> None:
    ours, theirs = Figures(result, MODELLED, PREFIX), Figures(result, MEASURED, f"{PREFIX}actual_")
    held = f"Each price is first held to −${-HELD[0]} to ${HELD[1]}."
    rms = Figures(
        result, f"The root mean square of the gaps in the 24 hourly means. {held}", PREFIX
    )
    alike = Figures(
        result, f"Of each real half-hour with its mean over outage sets. {held}", PREFIX
    )
    rows, errors, hourly = [], {}, []
    for region, price in modelled.items():
        real = actual[region]
        days = average_day(price), average_day(real)
        gap = np.sqrt(np.square(days[0] - days[1]).mean())
        errors[region] = rms("error", "Error in the average day", region, gap, PER_MWH)
        row = [REGIONS[region], errors[region]]
        for name, label, measure, unit in [
            ("level", "mean price", tables.mean, PER_MWH),
            ("cap_payout", "cap payout", tables.cap_payout, PER_MWH),
            ("negative", "negative prices", tables.negative, SHARE),
        ]:
            row.append(ours(name, f"Backcast {label}", region, measure(price), unit))
            row.append(theirs(name, f"Real {label}", region, measure(real), unit))
        correlation = _correlation(price, real)
        rows.append([*row, alike("correlation", "Correlation", region, correlation, Unit("", 2))])
        for source, word, day in [("", "Backcast", days[0]), ("actual_", "Real", days[1])]:
            hourly.append(
                [
                    result.found(
                        f"{word} price, {REGIONS[region]}, {hour:02}:00", value, PER_MWH,
                        how=f"{MEASURED if source else MODELLED} {held}",
                        name=f"{PREFIX}{source}price/{region}/{hour}",
                    )
                    for hour, value in enumerate(day)
                ]
            )  # fmt: skip
    mainland = [error for region, error in errors.items() if region != "TAS1"]
    where = "the mainland regions" if mainland else "Tasmania"
    judged = mainland or list(errors.values())
    label = f"Mean error in the average day, over {where}"
    error = result.figure(f"{PREFIX}error", label, total(judged) / len(judged), PER_MWH)
    result.headline(error)
    result.say(
        "Run on real days, the model misses the average day's hourly prices by ", error,
        f", as a mean over {where}.",
    )  # fmt: skip
    result.note(f"The backcast runs from {dates}.")
    pairs = [
        f"{who} {what}" for what in ("mean", "cap payout", "negative") for who in ("Model", "Real")
    ]
    result.table("Backcast against real prices", ["Region", "Error", *pairs, "Correlation"], rows)
    headings = [f"{r.removesuffix('1')} {who}" for r in modelled for who in ("model", "real")]
    by_hour = [[f"{hour:02}:00", *cells] for hour, cells in enumerate(zip(*hourly, strict=True))]
    result.table("The backcast's average day", ["Hour", *headings], by_hour, held)


def _remark(result: Result, inputs: DispatchInputs, days: np.ndarray) -> None:
    assert inputs.backcast_from and inputs.backcast_to
    asked = (inputs.backcast_to - inputs.backcast_from).days + 1
    if len(days) < asked:
        result.warn(
            f"{asked - len(days):,} of the backcast's {asked:,} days lack a price, a demand or a "
            "trace, and are left out."
        )
    if inputs.calibrate and (seen := len(np.intersect1d(inputs.fitted, inputs.backcast_days))):
        result.warn(
            f"The model was fitted on {seen:,} of the backcast's days, so the backcast flatters "
            "it. Fit to the day before the backcast starts."
        )
