"""What a market simulation reports."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.corrections import MORE_CAUTIONS, applies
from hedging.calculations.market import comparison, measures
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.market.measures import Loads, Prices
from hedging.calculations.simulations import Floats, Simulations
from marketdata.calendar import REGIONS, in_peak, months_of
from marketdata.growth import SEASONS
from workings import Quantity, Refusal, Result, Unit
from workings.units import COUNT, GWH, HOURS, MW, PER_MWH, PERCENT

# Peak prices are not fitted to their futures, and a gap wider than this draws a warning.
PEAK_TOLERANCE = 0.1
# In $/MWh. Half-hours of equal tightness share one price, which flattens spikes if many are tied.
CAP_TOLERANCE = 0.1


def report(
    result: Result, inputs: MarketInputs, simulations: Simulations, holidays: list[date]
) -> None:
    peak = in_peak(simulations.starts, holidays)
    payouts, hours = simulations.payouts(peak, STRIKE), len(peak) * simulations.hours
    annual = (np.sum([q[p] for q in payouts.values()], axis=0) / hours for p in ("base", "cap"))
    prices = measures.of_prices(simulations.price, *annual)
    how = "Demand sets times outage sets."
    count = result.found("Simulations", len(prices.mean), COUNT, how=how, name="simulations")
    low, high = _range(result, "price_{}", "annual mean price", prices.mean, PER_MWH)
    result.headline(low, high)
    result.say(
        "Over ", count, f" simulations of {inputs.year}, the mean spot price in ",
        f"{REGIONS[inputs.region]} runs from ", low, " to ", high, ".",
    )  # fmt: skip
    _quarters(result, inputs, simulations.contract_hours(peak), payouts)
    _demand(result, simulations)
    loads = _profiles(result, simulations, prices)

    history, every_year = inputs.compared(), applies(MORE_CAUTIONS, inputs)
    past_prices = measures.past_prices(history, inputs.year)
    past_loads = {
        name: measures.past_loads(history, load, inputs.year)
        for name, load in ({"region": history.demand} | history.profiles).items()
    }
    _past_years(result, past_prices, past_loads)
    comparison.compare_prices(result, prices, past_prices, every_year)
    comparison.compare_loads(result, loads, past_loads, every_year)
    comparison.past_weighted_prices(result, past_prices, past_loads)
    rows = [
        {"quarter": row.quarter, **{p: getattr(row, p) for p in PRODUCTS}, "region": inputs.region}
        for row in inputs.contracts
        if row.quarter in simulations.quarters
    ]
    result.offer("contracts", rows)


def _quarters(
    result: Result,
    inputs: MarketInputs,
    quarters: Mapping[str, Mapping[str, float]],
    payouts: Mapping[str, Mapping[str, Floats]],
) -> None:
    def found(name: str, label: str, quarter: str, value: float) -> Quantity:
        how = "The mean over the quarter in every simulation."
        return result.found(
            f"{label}, {quarter}", value, PER_MWH, how=how, name=f"{name}/{quarter}"
        )

    rows, strays, expected = [], [], 1 - float(inputs.risk_premium)
    contracts = {row.quarter: row for row in inputs.contracts}
    for quarter, hours in quarters.items():
        if not hours["peak"]:
            raise Refusal(f"These holidays leave {quarter} with no peak period.", "holidays")
        futures = contracts[quarter]
        means = {p: float(payouts[quarter][p].mean()) / hours[p] for p in PRODUCTS}
        how, name = "07:00 to 22:00 on weekdays that are not holidays.", f"peak_hours/{quarter}"
        rows.append(
            [
                quarter,
                futures.base,
                found("mean_price", "Mean price", quarter, means["base"]),
                futures.peak,
                found("peak_price", "Mean peak price", quarter, means["peak"]),
                futures.cap,
                found("cap_payout", "Mean cap payout", quarter, means["cap"]),
                result.found(
                    f"Peak hours, {quarter}", hours["peak"], HOURS, how=how, name=name, rests_on=[]
                ),
            ]
        )
        if abs(means["cap"] - expected * float(futures.cap)) > CAP_TOLERANCE:
            result.warn(f"The cap payout for {quarter} misses its futures price, {_why(inputs)}")
        if (
            inputs.price_settings
            and abs(means["base"] - expected * float(futures.base)) > CAP_TOLERANCE
        ):
            result.warn(
                f"The mean price for {quarter} misses its futures price, because administered "
                "periods hold it down. Check the cumulative price threshold."
            )
        gap = 0 if futures.peak is None else means["peak"] / (expected * float(futures.peak)) - 1
        if abs(gap) > PEAK_TOLERANCE:
            strays.append(f"{abs(gap):.0%} {'above' if gap > 0 else 'below'} in {quarter}")
    headings = [
        "Base future",
        "Mean price",
        "Peak future",
        "Peak price",
        "Cap future",
        "Cap payout",
    ]
    result.table("Simulated prices against futures", ["Quarter", *headings, "Peak period"], rows)
    if strays:
        result.warn(
            f"Simulated peak prices stray from the peak futures, less any risk premium: "
            f"{', '.join(strays)}. Peak contracts will look cheaper or dearer than the market "
            "thinks them. Check the peak prices, the solar forecasts and the noise."
        )


def _why(inputs: MarketInputs) -> str:
    causes = {
        "too many half-hours are equally tight": True,
        "administered periods hold it down": inputs.price_settings,
        "five-minute spikes alone pay more": inputs.five_minute_caps,
    }
    listed = ", or ".join(cause for cause, possible in causes.items() if possible)
    return f"because {listed}. Raise the noise, or check the forecasts."


def _demand(result: Result, simulations: Simulations) -> None:
    load = simulations.loads["region"]
    energy = load.sum(axis=1, dtype=np.float64).mean() * simulations.hours / 1000
    how = "The mean over the demand sets, net of rooftop solar."
    rows = [["Energy", result.found("Regional energy", energy, GWH, how=how, name="energy_gwh")]]
    months = months_of(simulations.starts)
    for season, within in SEASONS.items():
        peaks = load.max(axis=1, where=np.isin(months, within), initial=-np.inf)
        for chance in (90, 50, 10):
            label, name = f"{season.capitalize()} peak, P{chance}", f"peak/{season}/p{chance}"
            value = np.percentile(peaks, 100 - chance)
            how = f"The peak that {chance}% of the demand sets exceed."
            rows.append([label, result.found(label, value, MW, how=how, name=name)])
    result.table("Regional demand", ["Measure", "Simulated"], rows)


def _profiles(result: Result, simulations: Simulations, prices: Prices) -> dict[str, Loads]:
    rows, measured = [], {}
    for name, load in simulations.loads.items():
        cost = simulations.price_times(load)
        loads = measured[name] = measures.of_loads(load, simulations.load_row, cost, prices.mean)
        premium = _range(
            result, "premium_{}", "demand-weighted premium", loads.premium, PERCENT, name
        )
        factor = _range(result, "load_factor_{}", "load factor", loads.factor, PERCENT, name)
        rows.append([name, *premium, *factor])
    headings = ["Lowest premium", "Highest premium", "Lowest load factor", "Highest load factor"]
    result.table("Load profiles", ["Profile", *headings], rows)
    return measured


def _past_years(
    result: Result, prices: Mapping[str, Prices], loads: Mapping[str, Mapping[str, Loads]]
) -> None:
    def found(label: str, values: Floats, unit: Unit = PER_MWH) -> Quantity:
        return result.found(label, values[0], unit, how="Measured from history's half-hours.")

    rows = [
        [year, found(f"Mean price, {year}", p.mean), found(f"Cap payout, {year}", p.cap_payout)]
        for year, p in prices.items()
    ]
    result.table("Past prices", ["Year", "Mean price", "Cap payout"], rows)
    rows = [
        [
            f"{name}, {year}",
            found(f"Demand-weighted price, {name}, {year}", past.weighted_price),
            found(f"Premium, {name}, {year}", past.premium, PERCENT),
            found(f"Load factor, {name}, {year}", past.factor, PERCENT),
        ]
        for name, years in loads.items()
        for year, past in years.items()
    ]
    headings = ["Profile and year", "Demand-weighted price", "Premium", "Load factor"]
    result.table("Past loads", headings, rows)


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
