"""This year's contract prices beside those of earlier years."""

from collections.abc import Mapping

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.prices.inputs import PricesInputs
from hedging.calculations.prices.products import NAMES, Instrument, Prices, by_days
from marketdata.calendar import quarters_between, year_span
from workings import Quantity, Result, Series
from workings.units import PER_MWH, PERCENT


def against_earlier_years(
    result: Result, inputs: PricesInputs, prices: Prices, averages: Mapping[str, Quantity]
) -> None:
    previous = {row.instrument: row.price for row in inputs.previous}
    used = _changes(result, previous, prices) | _trend(result, previous, prices, averages)
    if unused := ", ".join(str(item) for item in previous if item not in used):
        result.warn(
            f"These earlier prices have no price a year later, and do not make up a whole "
            f"earlier year: {unused}."
        )


def _changes(result: Result, previous: Prices, prices: Prices) -> set[Instrument]:
    """Tabulate the change on last year, and return the earlier prices used."""
    rows = []
    for item, price in prices.items():
        if (before := previous.get(item.year_before())) is not None:
            label = f"{item} price, change on last year"
            change = result.figure(f"change/{item.path}", label, price / before - 1, PERCENT)
            rows.append([str(item), before, price, change])
    if rows:
        result.table("Change on last year", ["Contract", "Last year", "This year", "Change"], rows)
    return {item.year_before() for item in prices}


def _trend(
    result: Result, previous: Prices, prices: Prices, averages: Mapping[str, Quantity]
) -> set[Instrument]:
    """Chart each whole year's average prices, and return the earlier prices used."""
    quarters = sorted({item.period for item in prices if item.product in PRODUCTS})
    if not (this_year := _year_of(quarters)):
        return set()
    years: dict[str, Mapping[str, Quantity]] = {}
    used = set()
    for back in sorted({int(quarters[0][:4]) - int(i.period[:4]) for i in previous}, reverse=True):
        for product in averages if back > 0 else ():
            items = [Instrument(product, quarter).year_before(back) for quarter in quarters]
            if all(item in previous for item in items):
                year = _year_of([item.period for item in items])
                mean = by_days({item.period: previous[item] for item in items})
                step = result.step(f"Average {product} price, {year}", mean, PER_MWH)
                years[year] = {**years.get(year, {}), product: step}
                used.update(items)
    if years:
        years[this_year] = averages
        title, names = "Average futures prices by year", [NAMES[p] for p in averages]
        result.table(
            title, ["Year", *names], [[y, *map(r.get, averages)] for y, r in years.items()]
        )
        bars = [
            Series(NAMES[p], years, [r.get(p) for r in years.values()], "bar") for p in averages
        ]
        result.chart(title, "Year", "Price ($/MWh)", bars)
    return used


def _year_of(quarters: list[str]) -> str:
    """The calendar or financial year that these quarters make up, or nothing."""
    years = (f"{q[:4]}{end}" for q in quarters[:1] for end in ("", f"-{quarters[-1][2:4]}"))
    return next((year for year in years if quarters_between(*year_span(year)) == quarters), "")
