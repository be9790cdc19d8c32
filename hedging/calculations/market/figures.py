"""What a market simulation reports."""

from datetime import date

import numpy as np

from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats, Simulations
from marketdata.calendar import REGIONS, in_peak
from workings import Quantity, Result, Series, Unit
from workings.units import COUNT, GWH, HOURS, PER_MWH, PERCENT

OVER_ALL = "The mean over every half-hour of the quarter in every simulation."


def report(
    result: Result, inputs: MarketInputs, simulations: Simulations, holidays: list[date]
) -> None:
    annual = simulations.price.mean(axis=1, dtype=np.float64)
    how = "Demand sets times outage sets."
    count = result.found("Simulations", len(annual), COUNT, how=how, name="simulations")
    low, high = _range(result, "price_{}", "annual mean price", annual, PER_MWH)
    energy = simulations.loads["region"].sum(axis=1, dtype=np.float64).mean() * simulations.hours
    how = "The mean over the demand sets."
    result.found("Regional energy", energy / 1000, GWH, how=how, name="energy_gwh")
    result.headline(low, high)
    result.say(
        "Over ", count, f" simulations of {inputs.year}, the mean spot price in ",
        f"{REGIONS[inputs.region]} runs from ", low, " to ", high, ".",
    )  # fmt: skip
    ranks = np.linspace(0, 100, min(len(annual), 101))
    result.chart(
        "Annual mean price across the simulations",
        "Percentile of simulations",
        "Price ($/MWh)",
        [Series("Simulated", ranks, np.percentile(annual, ranks))],
    )
    _quarters(result, inputs, simulations, in_peak(simulations.starts, holidays))
    _profiles(result, simulations, annual)
    result.offer(
        "contracts",
        (
            {"quarter": row.quarter} | {p: getattr(row, p) for p in PRODUCTS}
            for row in inputs.contracts
        ),
    )


def _quarters(
    result: Result, inputs: MarketInputs, simulations: Simulations, peak: np.ndarray
) -> None:
    rows = []
    contracts = {row.quarter: row for row in inputs.contracts}
    for quarter, steps in simulations.quarters.items():
        price = simulations.price[:, steps]
        by_step = price.mean(axis=0, dtype=np.float64)
        payout = (price[price > STRIKE] - STRIKE).sum(dtype=np.float64) / price.size

        def found(name: str, label: str, value: float, quarter: str = quarter) -> Quantity:
            return result.found(
                f"{label}, {quarter}", value, PER_MWH, how=OVER_ALL, name=f"{name}/{quarter}"
            )

        hours = result.found(
            f"Peak hours, {quarter}",
            peak[steps].sum() * simulations.hours,
            HOURS,
            how="07:00 to 22:00 on weekdays that are not holidays.",
            name=f"peak_hours/{quarter}",
        )
        futures = contracts[quarter]
        mean = found("mean_price", "Mean price", by_step.mean())
        in_peak_hours = found("peak_price", "Mean peak price", by_step[peak[steps]].mean())
        paid = found("cap_payout", "Mean cap payout", payout)
        rows.append(
            [quarter, futures.base, mean, futures.peak, in_peak_hours, futures.cap, paid, hours]
        )
    headings = [
        "Base future",
        "Mean price",
        "Peak future",
        "Peak price",
        "Cap future",
        "Cap payout",
    ]
    result.table("Simulated prices against futures", ["Quarter", *headings, "Peak period"], rows)


def _profiles(result: Result, simulations: Simulations, annual: Floats) -> None:
    rows = []
    for name, load in simulations.loads.items():
        weighted = (
            simulations.price_times(load) / load.sum(axis=1, dtype=np.float64)[simulations.load_row]
        )
        premium = _range(
            result, "premium_{}", "demand-weighted premium", weighted / annual - 1, PERCENT, name
        )
        factors = load.mean(axis=1, dtype=np.float64) / load.max(axis=1)
        rows.append(
            [
                name,
                *premium,
                *_range(result, "load_factor_{}", "load factor", factors, PERCENT, name),
            ]
        )
    headings = ["Lowest premium", "Highest premium", "Lowest load factor", "Highest load factor"]
    result.table("Load profiles", ["Profile", *headings], rows)


def _range(
    result: Result, name: str, label: str, values: Floats, unit: Unit, profile: str = ""
) -> list[Quantity]:
    return [
        result.found(
            f"{word} {label}" + (f", {profile}" if profile else ""),
            value,
            unit,
            how=f"The {word.lower()} among the simulations.",
            name=name.format(end) + (f"/{profile}" if profile else ""),
        )
        for end, word, value in [("low", "Lowest", values.min()), ("high", "Highest", values.max())]
    ]
