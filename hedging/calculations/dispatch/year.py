"""What a simulated year reports, and the simulations that it hands on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from determinations.core.inputs.links import Arrays
from hedging.calculations.corrections import STALE_HISTORY, applies
from hedging.calculations.dispatch import against_futures, charts, tables
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.parameters import Key
from hedging.calculations.dispatch.runs import TOTALS
from hedging.calculations.dispatch.study import Study
from hedging.calculations.dispatch.tables import SHARE, Figures
from hedging.calculations.market.history import warn_if_stale
from hedging.calculations.simulations import Floats, Simulations, quarter_slices
from marketdata.calendar import REGIONS, Times, half_hours, in_peak
from marketdata.series import show_day
from workings import Result, Unit
from workings.units import COUNT, GWH, HOURS, PER_MWH

SHARED = ("starts", "load_row", "sets")
# The market's reliability standard: the share of a region's demand that may go unmet.
RELIABILITY_STANDARD = 0.00002
HYDRO_TOLERANCE = 0.1
MEAN = "The mean over every simulation."


def report(result: Result, inputs: DispatchInputs, study: Study, parts: Sequence[Arrays]) -> None:
    starts = half_hours(inputs.days)
    prices = {r: np.concatenate([part[r] for part in parts]) for r in inputs.regions}
    runs = {n: np.concatenate([p[n] for p in parts]) for n in ("totals", "flows", "administered")}
    compared = against_futures.compare(result, inputs, prices, starts)
    _hand_on(result, inputs, study, prices, starts)
    _prices(result, inputs, prices, starts)
    if compared:
        against_futures.report(result, inputs, compared)
    _demand(result, inputs, study, runs)
    tables.energy_tables(Figures(result, MEAN), study.fleet, runs, "Energy")
    _hydro(result, study, runs)
    _remark(result, inputs)
    charts.against_history(result, inputs, prices)
    if compared:
        charts.against_futures(result, compared)


def _hand_on(
    result: Result, inputs: DispatchInputs, study: Study, prices: dict[str, Floats], starts: Times
) -> None:
    numbers = np.indices((inputs.demand_sets, inputs.outage_sets)).reshape(2, -1).T
    result.arrays["regions"] = np.array(inputs.regions)
    for region, price in prices.items():
        simulations = Simulations(
            starts, price, study.sets.loads[region], numbers[:, 0], numbers + 1.0
        )
        holidays = np.array(inputs.holidays[region], dtype="datetime64[D]")
        own = simulations.to_arrays() | {"region": np.array(region), "holidays": holidays}
        result.arrays |= {n if n in SHARED else f"{region}/{n}": array for n, array in own.items()}


def _prices(
    result: Result, inputs: DispatchInputs, prices: dict[str, Floats], starts: Times
) -> None:
    found, how = Figures(result, MEAN), "Demand sets times outage sets."
    among = Figures(result, "Among the simulations' means for the year.")
    count = inputs.demand_sets * inputs.outage_sets
    said: list[Any] = [
        "Over ",
        result.found("Simulations", count, COUNT, how=how, name="simulations"),
    ]
    said.append(f" simulations of {inputs.simulated_year}, the mean spot price is ")
    rows, by_quarter = [], []
    for index, (region, price) in enumerate(prices.items()):
        annual = price.mean(axis=1, dtype=np.float64)
        level = found("mean_price", "Mean price", region, annual.mean(), PER_MWH)
        result.headline(level)
        joint = "" if not index else " and " if index == len(prices) - 1 else ", "
        said += [joint, level, f" in {REGIONS[region]}"]
        rows.append(
            [
                REGIONS[region],
                level,
                among("price_low", "Lowest annual mean price", region, annual.min(), PER_MWH),
                among("price_high", "Highest annual mean price", region, annual.max(), PER_MWH),
                found("cap_payout", "Mean cap payout", region, tables.cap_payout(price), PER_MWH),
                found("negative", "Negative prices", region, tables.negative(price), SHARE),
            ]
        )
        peak, by_time = (
            in_peak(starts, inputs.holidays[region]),
            price.mean(axis=0, dtype=np.float64),
        )
        for quarter, times in quarter_slices(starts).items():
            measures = [
                ("mean_price", "Mean price", by_time[times].mean()),
                ("peak_price", "Mean peak price", by_time[times][peak[times]].mean()),
                ("cap_payout", "Mean cap payout", tables.cap_payout(price[:, times])),
            ]
            cells = [
                found(name, label, region, value, PER_MWH, quarter)
                for name, label, value in measures
            ]
            by_quarter.append([f"{REGIONS[region]}, {quarter}", *cells])
    result.say(*filter(lambda part: not isinstance(part, str) or part, said), ".")
    headings = ["Mean price", "Lowest year", "Highest year", "Cap payout", "Negative prices"]
    result.table("Spot prices", ["Region", *headings], rows)
    headings = ["Region and quarter", "Mean price", "Peak price", "Cap payout"]
    result.table("Spot prices by quarter", headings, by_quarter)


def _demand(result: Result, inputs: DispatchInputs, study: Study, runs: dict[str, Floats]) -> None:
    found, rows = Figures(result, MEAN), []
    unserved = runs["totals"][:, list(TOTALS).index("unserved")].mean(axis=0)
    for region, unmet, hours in zip(inputs.regions, unserved, runs["administered"].T, strict=True):
        energy = study.sets.loads[region]["region"].sum(axis=1, dtype=np.float64).mean() / 2
        rows.append(
            [
                REGIONS[region],
                found("energy_gwh", "Demand", region, energy / 1000, GWH),
                found(
                    "unserved_share",
                    "Share of demand not met",
                    region,
                    unmet / energy,
                    Unit("%", 4),
                ),
                found("administered_hours", "Administered pricing", region, hours.mean(), HOURS),
            ]
        )
        if unmet / energy > RELIABILITY_STANDARD:
            result.warn(
                f"{unmet / energy:.3%} of demand in {REGIONS[region]} is not met, and is priced at "
                f"the cap. The reliability standard allows {RELIABILITY_STANDARD:.3%}, so expect "
                "new plant, or a later closure, that the fleet does not have."
            )
    result.table(
        "Demand and reliability", ["Region", "Demand", "Not met", "Administered pricing"], rows
    )


def _hydro(result: Result, study: Study, runs: dict[str, Floats]) -> None:
    found = Figures(
        result, "Solved so that the region's hydro uses its yearly energy, unless typed."
    )
    output, rows = runs["totals"][:, list(TOTALS).index("hydro")].mean(axis=0), []
    for region in study.fleet.with_type("hydro"):
        index, key = study.fleet.regions.index(region), Key("water_value", region)
        water = study.service.water[:, index].sum()
        rows.append(
            [
                REGIONS[region],
                found("water_value", "Water value", region, study.offers.values[key], PER_MWH),
            ]
        )
        if abs(output[index] - water) > HYDRO_TOLERANCE * water:
            cause = (
                "Its water value is typed." if key in study.typed else "No water value meets it."
            )
            result.warn(
                f"Hydro in {REGIONS[region]} gives {output[index] / 1000:,.0f} GWh, where its "
                f"yearly energy is {water / 1000:,.0f} GWh. {cause}"
            )
    if rows:
        result.table("Water values", ["Region", "Water value"], rows)


def _remark(result: Result, inputs: DispatchInputs) -> None:
    days, sources, last = inputs.days, inputs.sources, inputs.past.days[inputs.fitted[-1]]
    for warning in filter(None, [*sources.warnings, inputs.settings.warning()]):
        result.warn(warning)
    if sources.weather is None:
        result.note("With no weather, demand sets are runs of a week drawn at random.")
    elif inputs.demand_sets > len(sources.weather.years):
        result.warn(
            f"The weather has only {len(sources.weather.years)} whole years, so some recur."
        )
    if not sources.rooftop:
        result.note("With no rooftop history, rooftop solar stays as it was on each day drawn.")
    grown = {row.region for row in inputs.forecasts if row.energy_gwh is not None}
    if rest := [REGIONS[region] for region in inputs.regions if region not in grown]:
        result.note(f"With no forecast of energy, demand is not scaled in {tables.listed(rest)}.")
    if len(sources.rows) < 3 * 365 - 30:
        result.warn("History is under three years, so it may hold few extremes of demand or wind.")
    if applies(STALE_HISTORY, inputs):
        warn_if_stale(result, inputs.past.days[sources.rows[-1]], inputs.simulated_year)
    if inputs.past.days[sources.rows[-1]] >= days[0] or last >= days[0]:
        result.warn("History runs past the start of the year, so this is not a forecast.")
    named: list[tuple[str, Any]] = [(row.station, row) for row in inputs.stations]
    named += [(row.link, row) for row in inputs.links]
    for verb, end in [("Closing", "retires"), ("Entering", "enters")]:
        dates = sorted(
            (np.datetime64(getattr(r, end)), name) for name, r in named if getattr(r, end)
        )
        if changes := [
            f"{name} ({show_day(day)})" for day, name in dates if last <= day <= days[-1]
        ]:
            result.note(
                f"{verb} after the fitted days, by the year's end: {tables.listed(changes)}."
            )
