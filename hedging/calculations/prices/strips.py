"""Strips, which a log has once with their price and again as four quarterly legs.

Most legs are logged at 0.00, which is never a price. The rest are logged with one, and count as
any trade does. A strip's own row never counts, or its volume would count twice.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.prices.inputs import LOTS
from hedging.calculations.prices.products import Instrument
from marketdata.calendar import public_holidays, quarter_span
from workings import Result
from workings.units import PERCENT

# Legs are logged to the cent, so priced ones average to within this of their strip.
ROUNDING = 0.05


class Allocation(NamedTuple):
    """Rows of the frame: a leg's strip, and the latest trade of each quarter, with its hours."""

    strip: int
    own: int
    guides: dict[int, int]


def is_strip(frame: pd.DataFrame) -> pd.Series:
    return frame["product"].isin(PRODUCTS) & ~frame["period"].str.contains("Q", regex=False)


def allocate(frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[int, Allocation]]:
    """Price the legs in the proportions of each quarter's latest trade, up to the strip's day."""
    quarterly = frame[~is_strip(frame) & (frame["price"] > 0) & (frame["volume"] > 0)]
    traded = {
        names: (rows["date"].tolist(), rows.index.tolist())
        for names, rows in quarterly.sort_values("date", kind="stable").groupby(
            ["product", "region", "period"]
        )
    }
    prices, allocations = frame["price"].to_dict(), {}
    for strip, hours, legs in _legs(frame):
        guides = {}
        for quarter in hours:
            days, rows = traded.get((strip.product, strip.region, quarter), ([], []))
            if earlier := bisect_right(days, strip.date):
                guides[quarter] = rows[earlier - 1]
        if len(guides) == len(hours):
            weights = {guides[quarter]: hours[quarter] for quarter in hours}
            mean = sum(prices[row] * h for row, h in weights.items()) / sum(weights.values())
            for quarter, leg in legs.items():
                allocations[leg] = Allocation(strip.Index, guides[quarter], weights)
                prices[leg] = strip.price * prices[guides[quarter]] / mean
    return frame.assign(price=pd.Series(prices)), allocations


def _legs(frame: pd.DataFrame) -> Iterator[tuple[Any, dict[str, int], dict[str, int]]]:
    """Each strip that has legs at 0.00, the hours of its quarters, and those legs by quarter.

    Legs share their strip's day and volume. Those of its own minute are matched first.
    """
    stripped, hours_of = is_strip(frame), cache(_hours)
    waiting: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for row in frame[~stripped].itertuples():
        waiting[row.date, row.product, row.region, row.volume, row.period, row.price > 0].append(
            row
        )
    unmatched: list[Any] = list(frame[stripped & (frame["price"] > 0)].itertuples())
    for same_minute in (True, False):
        strips, unmatched = unmatched, []
        for strip in strips:
            hours = hours_of(Instrument(strip.product, strip.period), strip.region)
            key = strip.date, strip.product, strip.region, strip.volume
            priced, zero = (
                {
                    quarter: leg
                    for quarter in hours
                    for leg in waiting[*key, quarter, has_price][::-1]
                    if leg.time == strip.time or not same_minute
                }
                for has_price in (True, False)
            )
            mean = sum(leg.price * hours[q] for q, leg in priced.items()) / sum(hours.values())
            settled = len(priced) == len(hours) and abs(mean - strip.price) <= ROUNDING
            if not settled and same_minute and len(zero) < len(hours):
                unmatched.append(strip)
                continue
            for quarter, leg in (priced if settled else zero).items():
                waiting[*key, quarter, settled].remove(leg)
            if zero and not settled:
                yield strip, hours, {quarter: leg.Index for quarter, leg in zero.items()}


def _hours(strip: Instrument, region: str) -> dict[str, int]:
    hours = {}
    for quarter in strip.quarters():
        first, after = quarter_span(quarter)
        hours[quarter] = 24 * (after - first).days
        if strip.product == "peak":
            days_off = public_holidays(region, first, after)
            hours[quarter] = 15 * int(np.busday_count(first, after, holidays=days_off))
    return hours


def report(result: Result, counted: pd.DataFrame, allocated: pd.Index, allocating: bool) -> None:
    """`counted` is the rows in scope up to the cut-off, with the legs that are still at 0.00."""
    lots = counted["volume"]
    parts = pd.DataFrame(
        {
            "all": lots,
            "given": lots * counted.index.isin(allocated),
            "zero": lots * (counted["price"] == 0),
        }
    )
    sums = parts.groupby([counted["product"], counted["period"]]).sum()
    rows, how = [], "Summed over the rows up to the cut-off."
    for names, (whole, given, zero) in sums[sums["given"] + sums["zero"] > 0].iterrows():
        item = Instrument(*names)
        logged = result.found(f"Volume logged, {item}", whole, LOTS, how=how)
        priced = result.found(f"Volume of legs given a price, {item}", given, LOTS, how=how)
        left = result.found(f"Volume left out, {item}", zero, LOTS, how=how)
        label = f"Share of volume left out, {item}"
        share = result.figure(f"left_out/{item.path}", label, left / logged, PERCENT)
        rows.append([str(item), logged, *([priced] if allocating else []), left, share])
    if rows:
        headings = ["Logged", *(["Given a price"] if allocating else []), "Left out", "Left out"]
        result.table("Legs of strips, logged at 0.00", ["Contract", *headings], rows, varies=True)
    if zeros := int((counted["price"] == 0).sum()):
        why = (
            "Each has no strip beside it, or a quarter of its strip had not yet traded."
            if allocating
            else "They are legs of strips. To count them, allocate the strips' prices."
        )
        left_out = parts["zero"].sum()
        result.warn(
            f"Rows at a price of 0.00 are left out: {zeros:,}, with {left_out:,.0f} of the "
            f"{lots.sum():,.0f} lots logged. {why}"
        )
