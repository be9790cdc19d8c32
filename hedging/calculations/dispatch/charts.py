"""Charts of a market dispatch."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hedging.calculations.dispatch.calibration import HELD
from hedging.calculations.dispatch.conditions import Conditions
from hedging.calculations.dispatch.fleet_rows import FUEL_TYPES
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.outages import Outages
from hedging.calculations.dispatch.outlook import Outlook
from hedging.calculations.dispatch.runs import day_by_fuel
from hedging.calculations.market.comparison import HALF_HOUR, PRICE, TIMES
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS
from marketdata.series import show_day
from workings import Result, Series

# Shares of the time, in per cent, at which duration curves are read.
DURATIONS = np.linspace(0, 100, 101)
HELD_NOTE = f"Each price is first held to −${-HELD[0]} to ${HELD[1]}."
SOURCES = FUEL_TYPES | {"wind": "Wind", "solar": "Solar", "discharge": "Storage"}
# Enough simulations to draw a duration curve from.
MOST_DRAWN = 55


def _region(inputs: DispatchInputs) -> str:
    return inputs.chart_region or inputs.regions[0]


def against_history(result: Result, inputs: DispatchInputs, prices: Mapping[str, Floats]) -> None:
    past = inputs.past.price[inputs.sources.rows[-365:]]
    actual = {region: past[:, index].reshape(1, -1) for index, region in enumerate(prices)}
    _compare(result, inputs, prices, actual, "Simulated", "History's last year")


def backcast(
    result: Result,
    inputs: DispatchInputs,
    prices: Mapping[str, Floats],
    actual: Mapping[str, Floats],
) -> None:
    _compare(result, inputs, prices, actual, "Backcast", "Real")


def _compare(
    result: Result,
    inputs: DispatchInputs,
    prices: Mapping[str, Floats],
    actual: Mapping[str, Floats],
    ours: str,
    theirs: str,
) -> None:
    def by_time(price: Floats) -> Floats:
        return np.array(
            [r.clip(*HELD).reshape(-1, 48).mean(axis=0, dtype=np.float64) for r in price]
        )

    def duration(price: Floats) -> Floats:
        ordered = np.sort(price[:: len(price) // MOST_DRAWN + 1].clip(*HELD), axis=None)[::-1]
        return np.asarray(ordered[np.round(DURATIONS / 100 * (len(ordered) - 1)).astype(int)])

    charted = _region(inputs)
    for region in sorted(prices, key=lambda region: region != charted):
        days = by_time(prices[region])
        series = [
            Series(f"{ours} range", TIMES, days.max(axis=0), "band", low=days.min(axis=0)),
            Series(f"{ours} mean", TIMES, days.mean(axis=0)),
            Series(theirs, TIMES, by_time(actual[region])[0], "dashed"),
        ]
        title = f"{ours} price by time of day, {REGIONS[region]}"
        result.chart(title, HALF_HOUR, PRICE, series, note=HELD_NOTE)
    series = [
        Series(ours, DURATIONS, duration(prices[charted])),
        Series(theirs, DURATIONS, duration(actual[charted]), "dashed"),
    ]
    title = f"{ours} price duration, {REGIONS[charted]}"
    result.chart(title, "Share of the time above this price (%)", PRICE, series, note=HELD_NOTE)


def against_futures(result: Result, compared: Sequence[tuple[Any, float, float, Any]]) -> None:
    names = [f"{row.region.removesuffix('1')} {row.quarter}" for row, *_ in compared]
    series = [
        Series("As dispatched", names, [level for _, level, *_ in compared], "bar"),
        Series("Base future", names, [float(row.base) for row, *_ in compared], "bar"),
    ]
    result.chart("Modelled prices against futures", "Region and quarter", PRICE, series)


def one_day(
    result: Result, inputs: DispatchInputs, outlook: Outlook, weather: Conditions, outages: Outages
) -> None:
    region, days, fleet = _region(inputs), outlook.service.days, outlook.offers.fleet
    index = inputs.regions.index(region)
    day = int(weather.demand[:, index].max(axis=1).argmax())
    if inputs.chart_day:
        day = int(np.searchsorted(days, np.datetime64(inputs.chart_day)))
    found, when = day_by_fuel(outlook, weather, outages, day), show_day(days[day])
    series = [
        Series(label, TIMES, found[name][index], "area")
        for name, label in SOURCES.items()
        if found[name][index].max() > 0.05
    ]
    series.append(Series("Demand", TIMES, found["demand"][index]))
    series.append(Series("Price", TIMES, found["price"][index], "step", right_axis=True))
    result.chart(
        f"Dispatch by fuel in {REGIONS[region]}, {when}", HALF_HOUR, "Output (MW)", series,
        stacked=True, right_title=PRICE, places=0,
        note="From the first simulation, before any matching to futures. Output differs from "
        "demand by trade, charging and other supply.",
    )  # fmt: skip
    built = fleet.by_pair(outlook.service.limits)[day].any(axis=1)
    links = zip(fleet.ways[::2], found["flows"], built, strict=True)
    series = [
        Series(f"{sender.removesuffix('1')} to {receiver.removesuffix('1')}", TIMES, flow)
        for (sender, receiver), flow, in_service in links
        if in_service
    ]
    if series:
        note = "From the first simulation. A negative flow runs the other way."
        result.chart(
            f"Flows between regions, {when}", HALF_HOUR, "Flow (MW)", series, places=0, note=note
        )
