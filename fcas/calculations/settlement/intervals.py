"""Liabilities and spot prices, typed or from files, joined by time and checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from determinations.core.inputs.datasets import Data
from fcas.calculations.settlement.cover import MOST_MW
from fcas.calculations.settlement.files import Prices, read_liabilities
from marketdata.calendar import REGIONS, Times, show_date
from marketdata.formats.dispatch import DISPATCH_PRICES
from marketdata.formats.liabilities import LABELS, SERVICES
from marketdata.series import show_stamp
from workings import Refusal

LENGTH = np.timedelta64(5, "m")
DAY = np.timedelta64(1, "D")
HIGHEST_PRICE = 1_000_000
# A row for each service, and a column for each interval.
ByService = NDArray[np.float64]


@dataclass
class Intervals:
    ends: Times
    # The day on which each interval starts: the one ending at midnight is the day's last.
    days: Times
    liability: ByService
    self_provision: ByService
    # NaN where there is no price, which can be only where there is no liability.
    price: ByService
    left_out: int


@dataclass
class _Rows:
    """Rows in time order. The frame's index is each one's place as typed."""

    frame: pd.DataFrame
    typed: bool

    @property
    def ends(self) -> Times:
        return self.frame["interval_end"].to_numpy("datetime64[s]")

    def services(self, quantity: str) -> ByService:
        blank = np.broadcast_to(np.nan, len(self.frame))
        return np.array([self.frame.get(f"{quantity}_{s}", blank) for s in SERVICES], np.float64)

    def refuse_any(self, faulty: NDArray[np.bool_], quantity: str, fault: str) -> None:
        """Name the first faulty interval. `fault` has a place for the service."""
        if not faulty.any():
            return
        places = np.flatnonzero(faulty.any(axis=0))
        service = list(SERVICES)[faulty[:, places[0]].argmax()]
        cell = f"/{self.frame.index[places[0]]}/{quantity}_{service}" if self.typed else ""
        more = f" So do {len(places) - 1:,} more." if len(places) > 1 else ""
        raise Refusal(
            f"The interval ending {show_stamp(self.ends[places[0]])} has "
            f"{fault.format(SERVICES[service])}.{more}",
            f"intervals{cell}",
        )


def gather(
    source: Sequence[Any] | Data,
    dispatch: Data | None,
    region: str,
    first: date | None,
    last: date | None,
    *,
    whole: bool,
    enabled: pd.DataFrame | None = None,
) -> Intervals:
    """The intervals from `first` to `last`. If `whole`, not one of them may be missing.

    `enabled` is what the buyer's own units were dispatched for, by interval end.
    """
    frame, among = read_liabilities(source) if isinstance(source, Data) else (_typed(source), None)
    rows = _Rows(_between(frame, first, last), typed=not isinstance(source, Data))
    ends = rows.ends
    if whole and first and last:
        _refuse_gaps(ends, first, last)
    liability, provided, price = map(rows.services, ("liability", "self", "price"))
    rows.refuse_any(np.isnan(liability), "liability", "no {} liability")
    if enabled is not None:
        own = _self_provision(enabled, ends)
        differs = (provided < own) | (provided > own)
        rows.refuse_any(differs, "self", "a {} self provision that differs from the unit dispatch")
        provided = own
    for quantity, words, values in (
        ("liability", "liability", liability),
        ("self", "self provision", provided),
    ):
        rows.refuse_any(values < 0, quantity, f"a negative {{}} {words}")
        rows.refuse_any(values > MOST_MW, quantity, f"a {{}} {words} too large to be right")
    given = Prices(dispatch.read(DISPATCH_PRICES), dispatch.path) if dispatch else None
    for prices in filter(None, (among, given)):
        dispatched = _dispatched(prices, region, ends)
        differs = (price < dispatched) | (price > dispatched)
        rows.refuse_any(differs, "price", "a {} price that differs from the dispatch files'")
        price = np.where(np.isnan(price), dispatched, price)
    rows.refuse_any(np.isnan(price) & (liability > 0), "price", "a {} liability and no price")
    beyond = (price > HIGHEST_PRICE) | (price < -HIGHEST_PRICE)
    rows.refuse_any(beyond, "price", "a {} price too large to be right")
    provided[np.isnan(provided)] = 0
    days = (ends - LENGTH).astype("datetime64[D]")
    return Intervals(ends, days, liability, provided, price, len(frame) - len(ends))


def _self_provision(enabled: pd.DataFrame, ends: Times) -> ByService:
    own = _Rows(enabled.reindex(ends), typed=False).services("raise")
    if len(missing := ends[np.isnan(own).any(axis=0)]):
        more = f", or in {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise Refusal(
            f"One of the buyer's units has no row in the interval ending {show_stamp(missing[0])}"
            f"{more}. AEMO's daily files run from 04:00 to 04:00.",
            "unit_dispatch",
        )
    return own


def _typed(rows: Sequence[Any]) -> pd.DataFrame:
    cells = {name: [getattr(row, name) for row in rows] for name in LABELS}
    columns = {n: [np.nan if c is None else float(c) for c in cells[n]] for n in cells}
    ends = np.array([row.interval_end for row in rows], "datetime64[s]")
    return pd.DataFrame({"interval_end": ends, **columns}).sort_values("interval_end")


def _between(frame: pd.DataFrame, first: date | None, last: date | None) -> pd.DataFrame:
    ends = frame["interval_end"].to_numpy("datetime64[s]")
    start = np.searchsorted(ends, np.datetime64(first), "right") if first else 0
    stop = np.searchsorted(ends, np.datetime64(last) + DAY, "right") if last else len(ends)
    if start >= stop:
        limits = [f"{w} {show_date(day)}" for w, day in (("from", first), ("to", last)) if day]
        raise Refusal(
            f"There is nothing to settle {' '.join(limits)}. The intervals given end from "
            f"{show_stamp(ends[0])} to {show_stamp(ends[-1])}.",
            "intervals",
        )
    return frame.iloc[start:stop]


def _refuse_gaps(ends: Times, first: date, last: date) -> None:
    opening, closing = np.datetime64(first, "s"), np.datetime64(last, "s") + DAY
    if missing := (closing - opening) // LENGTH - len(ends):
        edges = np.r_[opening, ends, closing + LENGTH]
        earliest = edges[(np.diff(edges) > LENGTH).argmax()] + LENGTH
        more = f", or for {missing - 1:,} more" if missing > 1 else ""
        raise Refusal(
            f"There is no liability for the interval ending {show_stamp(earliest)}{more}. "
            "A statement needs every interval of its days.",
            "intervals",
        )


def _dispatched(prices: Prices, region: str, ends: Times) -> ByService:
    parsed, path = prices
    rows = _Rows(parsed.frame[parsed.frame["region"] == region], typed=False)
    if rows.frame.empty:
        held = ", ".join(REGIONS.get(code, code) for code in parsed.summary.regions)
        raise Refusal(f"These files have no prices for {REGIONS[region]}, only for {held}.", path)
    known = rows.ends
    places = np.minimum(np.searchsorted(known, ends), len(known) - 1)
    return np.where(known[places] == ends, rows.services("price")[:, places], np.nan)
