"""The simulations against history: charts, and warnings where they do not span it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TypeVar

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market.measures import BOTTOM, TOP, Loads, Prices
from hedging.calculations.simulations import Floats
from workings import Result, Series, Unit
from workings.units import MW, PER_MWH, PERCENT

Year = TypeVar("Year")

# The years that charts had before the correction `hedging-cautions`.
MOST_YEARS = 7
TIMES = [f"{half // 2:02}:{half % 2 * 30:02}" for half in range(48)]
PRICE = "Price ($/MWh)"
HALF_HOUR = "Start of half-hour, market time"
SHARE = PERCENT._replace(places=1)


def compare_prices(
    result: Result, simulated: Prices, past: Mapping[str, Prices], every_year: bool = True
) -> None:
    ranks, drawn = np.linspace(0, 100, 51), _drawn(past, every_year)
    for measure, label, title, advice in [
        ("mean", "annual mean price", "Annual mean price", "Futures set"),
        ("cap_payout", "cap payout", f"Mean payout above ${STRIKE}", "Cap prices set"),
    ]:
        values = getattr(simulated, measure)
        actual = {name: getattr(year, measure)[0] for name, year in past.items()}
        years = [
            Series(name, ranks, np.full(len(ranks), value), "dashed")
            for name, value in _drawn(actual, every_year).items()
        ]
        result.chart(
            f"{title} across the simulations, against past years",
            "Percentile of simulations",
            PRICE,
            [Series("Simulated", ranks, np.percentile(values, ranks)), *years],
        )
        advice += " the simulated level, so check those."
        _warn_unless_spanned(result, label, values, actual, PER_MWH, advice)
    result.chart(
        "The highest 1% of prices",
        "Share of the year above this price (%)",
        PRICE,
        _fan(TOP, simulated.top, {name: year.top for name, year in drawn.items()}),
        log_y=bool(min(year.top.min() for year in [simulated, *past.values()]) > 0),
    )
    # A few prices at the market floor would flatten the rest, so they have a chart of their own.
    for title, part in [
        ("1% of prices", BOTTOM <= 1),
        ("half of prices, less that 1%", BOTTOM >= 1),
    ]:
        years_low = {name: year.bottom[:, part] for name, year in drawn.items()}
        fan = _fan(BOTTOM[part], simulated.bottom[:, part], years_low)
        result.chart(f"The lowest {title}", "Share of the year below this price (%)", PRICE, fan)
    by_time = {name: year.time_of_day for name, year in drawn.items()}
    fan = _fan(TIMES, simulated.time_of_day, by_time)
    result.chart("Mean price by time of day", HALF_HOUR, PRICE, fan)


def compare_loads(
    result: Result,
    simulated: Mapping[str, Loads],
    past: Mapping[str, Mapping[str, Loads]],
    every_year: bool = True,
) -> None:
    advice = "Growth and new solar can explain this; otherwise add history or demand sets."
    for name, loads in simulated.items():
        years, drawn = past[name], _drawn(past[name], every_year)
        result.chart(
            f"The highest 1% of load, {name}",
            "Share of the year above this load (%)",
            "Load (MW)",
            _fan(TOP, loads.top, {year: actual.top for year, actual in drawn.items()}),
            places=0,
        )
        shapes = {year: 100 * actual.time_of_day for year, actual in drawn.items()}
        fan = _fan(TIMES, 100 * loads.time_of_day, shapes)
        result.chart(f"Load by time of day, {name}", HALF_HOUR, "Share of energy (%)", fan)
        for label, unit, values, actual in [
            ("highest load", MW, loads.top[:, 0], {y: a.top[0, 0] for y, a in years.items()}),
            ("load factor", SHARE, loads.factor, {y: a.factor[0] for y, a in years.items()}),
            ("premium", SHARE, loads.premium, {y: a.premium[0] for y, a in years.items()}),
        ]:
            _warn_unless_spanned(result, f"{label} for {name}", values, actual, unit, advice)
    for measure, title in [("factor", "Load factor"), ("premium", "Demand-weighted premium")]:
        series = _ranges(measure, simulated, past, every_year)
        result.chart(f"{title}, against past years", "Profile", f"{title} (%)", series, places=1)


def past_weighted_prices(
    result: Result, prices: Mapping[str, Prices], loads: Mapping[str, Mapping[str, Loads]]
) -> None:
    series = [
        Series(name, prices, [p[y].weighted_price[0] if y in p else None for y in prices], "bar")
        for name, p in loads.items()
    ]
    mean = Series("Time-weighted", prices, [year.mean[0] for year in prices.values()], "points")
    result.chart("Demand-weighted price in past years", "Year", PRICE, [*series, mean])


def _drawn(past: Mapping[str, Year], every_year: bool) -> dict[str, Year]:
    return dict(sorted(past.items())[0 if every_year else -MOST_YEARS :])


def _fan(x: Floats | list[str], simulated: Floats, past: Mapping[str, Floats]) -> list[Series]:
    return [
        Series("Simulated range", x, simulated.max(axis=0), "band", low=simulated.min(axis=0)),
        Series("Simulated median", x, np.median(simulated, axis=0)),
        *(Series(name, x, year[0], "dashed") for name, year in past.items()),
    ]


def _ranges(
    measure: str,
    simulated: Mapping[str, Loads],
    past: Mapping[str, Mapping[str, Loads]],
    every_year: bool,
) -> list[Series]:
    values = [100 * getattr(loads, measure) for loads in simulated.values()]
    low, high = [each.min() for each in values], [each.max() for each in values]
    series = [Series("Simulated range", simulated, high, "bar", low=low)]
    for year in _drawn({year: None for years in past.values() for year in years}, every_year):
        actual = [100 * getattr(p[year], measure)[0] if year in p else None for p in past.values()]
        series.append(Series(year, simulated, actual, "points"))
    return series


def _warn_unless_spanned(
    result: Result,
    label: str,
    simulated: Floats,
    past: Mapping[str, float],
    unit: Unit,
    advice: str,
) -> None:
    def show(value: float) -> str:
        return unit.show(Decimal(float(value)))

    low, high = simulated.min(), simulated.max()
    outside = [
        f"{show(value)} in {year}"
        for year, value in past.items()
        if not low <= value <= high and show(value) not in (show(low), show(high))
    ]
    if outside:
        result.warn(
            f"The simulations do not span history's {label}. They run from {show(low)} to "
            f"{show(high)}, against {', '.join(outside)}. {advice}"
        )
