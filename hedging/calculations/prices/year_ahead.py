"""The twelve months from next quarter, at the futures' latest prices on a stated day."""

from collections.abc import Sequence

import pandas as pd

from determinations.core.inputs.datasets import Data
from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.prices.inputs import PricesInputs, Trade
from hedging.calculations.prices.products import NAMES, Instrument, by_days
from marketdata.calendar import quarter_of, quarter_span, quarters_between, show_date
from workings import Quantity, Refusal, Result, Series, mean, total, when
from workings.scope import NOMINAL
from workings.units import PER_MWH

# A price older than this on the day draws a warning.
FRESH_DAYS = 7


def calculate(
    result: Result, inputs: PricesInputs, logged: pd.DataFrame, region: str | None
) -> Result:
    """`logged` is the region's trades, with no strips' own rows."""
    first = quarter_span(quarter_of(inputs.cut_off))[1]
    quarters = quarters_between(first, first.replace(year=first.year + 1))
    known = logged[
        logged["period"].isin(quarters) & (logged["date"] <= pd.Timestamp(inputs.cut_off))
    ]
    result.applies_to(dollars=NOMINAL, region=region)
    result.reading(
        "Each quarter is at its latest day's price, by volume where it traded that day. The four "
        "are averaged by their days. A strip's legs are left out."
    )
    rows, bars, lacking = [], [], []
    for product in PRODUCTS:
        trades = {
            q: known[(known["product"] == product) & (known["period"] == q)] for q in quarters
        }
        if unpriced := [q for q, each in trades.items() if not (each["price"] > 0).any()]:
            lacking.append(f"{NAMES[product]} has none for {', '.join(unpriced)}.")
            continue
        prices = {}
        for quarter, each in trades.items():
            prices[quarter], day = _latest(result, inputs, Instrument(product, quarter), each)
            rows.append([str(Instrument(product, quarter)), day, prices[quarter]])
        label = f"Year ahead {product} price"
        average = result.figure(f"year_ahead/{product}", label, by_days(prices), PER_MWH)
        result.headline(average)
        result.say(
            f"On {show_date(inputs.cut_off)}, {product} for the year from {show_date(first)} is ",
            average,
            ".",
        )
        rows.append([label, "", average])
        bars.append(Series(NAMES[product], quarters, prices.values(), "bar"))
    if not rows:
        raise Refusal(
            f"No product has a price for all four quarters. {' '.join(lacking)}", "trades"
        )
    if lacking:
        result.note(f"A year needs a price for each quarter. {' '.join(lacking)}")
    result.table(
        "Futures for the year ahead", ["Contract", "Last priced", "Price"], rows, varies=True
    )
    result.chart("Futures prices by quarter", "Quarter", "Price ($/MWh)", bars)
    return result


def _latest(
    result: Result, inputs: PricesInputs, instrument: Instrument, rows: pd.DataFrame
) -> tuple[Quantity, str]:
    priced = rows[rows["price"] > 0]
    day = priced["date"].max()
    last = priced[priced["date"] == day]
    if (age := (inputs.cut_off - day.date()).days) > FRESH_DAYS:
        result.warn(f"{instrument} was last priced {age:,} days before the cut-off.")
    name, label = f"price/{instrument.path}", f"{instrument} price"
    if isinstance(inputs.trades, Data):
        weights = last["volume"] if last["volume"].any() else last["volume"] + 1
        value = (weights * last["price"]).sum() / weights.sum()
        how = "The mean of its latest day's rows in the files."
        return result.found(label, value, PER_MWH, how=how, name=name), show_date(day)
    # Which day is the latest turns on the later rows that have no price.
    zeros = [inputs.trades[index].price for index in rows.index[rows["price"] <= 0]]
    for zero in zeros:
        result.include(zero)
    price = _typed(result, name, label, [inputs.trades[index] for index in last.index])
    if zeros:
        result.chosen_by(price, *zeros)
    return price, show_date(day)


def _typed(result: Result, name: str, label: str, rows: Sequence[Trade]) -> Quantity:
    volume = total(row.volume for row in rows)
    weighted = total(row.price * row.volume for row in rows) / when(volume.above(0), volume, 1)
    formula = when(volume.above(0), weighted, mean([row.price for row in rows]))
    return result.figure(name, label, formula, PER_MWH)
