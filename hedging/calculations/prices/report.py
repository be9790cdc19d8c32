"""Contract prices as tables and charts, and as rows for the components that link to them."""

import pandas as pd

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.corrections import OPTIONAL_PEAK, applies
from hedging.calculations.prices.earlier import against_earlier_years
from hedging.calculations.prices.inputs import PricesInputs
from hedging.calculations.prices.products import CERTIFICATES, NAMES, Instrument, Prices, by_days
from marketdata.calendar import REGIONS, show_date
from workings import Quantity, Result, Series
from workings.units import PER_MWH

MOST_POINTS = 200


def report(
    result: Result, inputs: PricesInputs, prices: Prices, counted: pd.DataFrame, region: str | None
) -> None:
    averages = {p: _average(result, p, prices) for p in PRODUCTS if _periods(prices, p)}
    certificates = {str(i): price for i, price in prices.items() if i.product in CERTIFICATES}
    leading = averages or certificates
    result.headline(*leading.values())
    listed = [part for name, price in leading.items() for part in (", ", price, f" for {name}")]
    result.say(f"On trades up to {show_date(inputs.cut_off)}, prices average ", *listed[1:], ".")
    result.reading(
        "Rows are weighted by the volume traded."
        if inputs.half_life_days is None
        else "Every row counts, traded or not, with a weight that halves with each half-life."
    )
    quarters = sorted({i.period for i in prices if i.product in PRODUCTS})
    grid = {q: {p: prices.get(Instrument(p, q)) for p in PRODUCTS} for q in quarters}
    needed = ("base", "cap") if applies(OPTIONAL_PEAK, inputs) else PRODUCTS
    whole = [q for q, row in grid.items() if all(row[product] is not None for product in needed)]
    # An empty offer would read as no prices given, and a hedge would fall back on others.
    if whole:
        result.offer("contracts", ({"quarter": q, **grid[q], "region": region} for q in whole))
    if grid:
        whose = f"{REGIONS[region]}'s" if region else "The"
        result.reading(f"{whose} futures are averaged from {quarters[0]} to {quarters[-1]}.")
        if len(quarters) > 4:
            result.warn(
                f"The averages are over {len(quarters)} quarters, which is more than a year. "
                "Set the year before a prudential cost links to them."
            )
        rows = [[quarter, *row.values()] for quarter, row in grid.items()]
        rows.append(["Average, by days", *map(averages.get, PRODUCTS)])
        result.table("Futures prices", ["Quarter", *(NAMES[p] for p in PRODUCTS)], rows)
        bars = [Series(NAMES[p], grid, [row[p] for row in grid.values()], "bar") for p in averages]
        result.chart("Futures prices by quarter", "Quarter", "Price ($/MWh)", bars)
    if certificates:
        result.table("Certificate prices", ["Certificate", "Price"], list(certificates.items()))
    against_earlier_years(result, inputs, prices, averages)
    for product in NAMES:
        if len(traded := counted[counted["product"] == product]):
            _price_and_volume(result, product, traded)


def _periods(prices: Prices, product: str) -> dict[str, Quantity]:
    return {item.period: price for item, price in prices.items() if item.product == product}


def _average(result: Result, product: str, prices: Prices) -> Quantity:
    mean = by_days(_periods(prices, product))
    return result.figure(f"average/{product}", f"Average {product} price", mean, PER_MWH)


def _price_and_volume(result: Result, product: str, rows: pd.DataFrame) -> None:
    days = (rows["date"].max() - rows["date"].min()).days + 1
    steps = {"day": ("D", 1), "week": ("W", 7), "month": ("M", 30)}
    step = next((name for name, (_, n) in steps.items() if days <= n * MOST_POINTS), "month")
    spans = rows["date"].dt.to_period(steps[step][0])
    axis = pd.period_range(spans.min(), spans.max())
    labels = [show_date(day) for day in axis.start_time]
    price = rows["price"].groupby([spans, rows["period"]]).mean().unstack().reindex(axis)
    volume = rows["volume"].groupby(spans).sum().reindex(axis, fill_value=0)
    series = [
        Series(str(period), labels, line.ffill(), "line" if line.count() > 1 else "points")
        for period, line in price.items()
    ]
    result.chart(
        f"{NAMES[product]} price and volume traded, by {step}",
        "Date",
        f"Price ({Instrument(product, '').unit.symbol})",
        [*series, Series("Volume", labels, volume, "bar", right_axis=True)],
        right_title="Volume (lots)",
    )
