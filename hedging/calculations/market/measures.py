"""The measures by which simulated years are set beside past ones, taken the same way of both."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market.history import FEWEST_DAYS, History
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times

# Shares of the year, in per cent, at which the duration curves are read.
TOP = np.linspace(0, 1, 41)
BOTTOM = np.r_[TOP, 2:51]


@dataclass
class Prices:
    """Each array has a row for each year."""

    mean: Floats
    cap_payout: Floats
    top: Floats
    bottom: Floats
    time_of_day: Floats


@dataclass
class Loads:
    """`weighted_price` and `premium` have a row for each year of price; the rest, of load."""

    top: Floats
    factor: Floats
    # Each half-hour's share of the energy.
    time_of_day: Floats
    weighted_price: Floats
    premium: Floats


def of_prices(price: Floats, mean: Floats, cap_payout: Floats) -> Prices:
    by_time = price.reshape(len(price), -1, 48).mean(axis=1)
    wanted = _position(np.r_[100 - TOP, BOTTOM], price.shape[1])
    # A year at a time stays in the processor's cache, and needs no copy of them all.
    ends = np.array([np.sort(year)[wanted] for year in price])
    return Prices(mean, cap_payout, ends[:, : len(TOP)], ends[:, len(TOP) :], by_time)


def of_loads(load: Floats, rows: np.ndarray, spot_cost: Floats, mean_price: Floats) -> Loads:
    """`rows` gives the year of load for each sum of price × load in `spot_cost`."""
    wanted = _position(100 - TOP, load.shape[1])
    first = wanted.min()
    top = np.array([np.sort(np.partition(year, first)[first:])[wanted - first] for year in load])
    total = load.sum(axis=1, dtype=np.float64)
    weighted = spot_cost / total[rows]
    shape = load.reshape(len(load), -1, 48).sum(axis=1) / total[:, None]
    factor = total / load.shape[1] / top[:, 0]
    return Loads(top, factor, shape, weighted, weighted / mean_price - 1)


def past_prices(history: History, year: str) -> dict[str, Prices]:
    measured = {}
    for name, days in _years(history.days, year).items():
        price = history.price[days].reshape(1, -1)
        payout = np.maximum(price - STRIKE, 0).mean(axis=1)
        measured[name] = of_prices(price, price.mean(axis=1), payout)
    return measured


def past_loads(history: History, load: Floats, year: str) -> dict[str, Loads]:
    known = np.isfinite(load[:, 0])
    measured = {}
    for name, days in _years(history.days[known], year).items():
        mw, price = (series[known][days].reshape(1, -1) for series in (load, history.price))
        if mw.sum() > 0:
            cost = (mw * price).sum(axis=1)
            measured[name] = of_loads(mw, np.zeros(1, int), cost, price.mean(axis=1))
    return measured


def _years(days: Times, like: str) -> dict[str, np.ndarray]:
    """Whole years of the sort being priced or, with none, all of history as one."""
    financial = "-" in like
    firsts = (days.astype("datetime64[M]").astype(np.int64) - 6 * financial) // 12 + 1970
    years = {
        f"{first}-{str(first + 1)[2:]}" if financial else str(first): firsts == first
        for first, count in zip(*np.unique(firsts, return_counts=True), strict=True)
        if count >= FEWEST_DAYS
    }
    return years or {"History": np.ones(len(days), dtype=bool)}


def _position(percents: Floats, size: int) -> np.ndarray:
    return np.asarray(np.round(percents / 100 * (size - 1)), dtype=np.int64)
