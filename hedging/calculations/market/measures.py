"""The measures by which simulated years are set beside past ones, taken the same way of both."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market.history import FEWEST_DAYS, History
from hedging.calculations.simulations import Floats, Simulations
from marketdata.calendar import Times

# Shares of the year, in per cent, at which the duration curves are read.
TOP = np.linspace(0, 1, 41)
BOTTOM = np.r_[0.01, 0.1, 0.25, 0.5, 1:51]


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
    weighted_price: Floats
    premium: Floats


def of_prices(price: Floats) -> Prices:
    by_time = price.reshape(len(price), -1, 48).mean(axis=1).astype(np.float64)
    ordered = np.sort(price, axis=1)
    spikes = ordered[:, min(np.searchsorted(ordered.max(axis=0), STRIKE), price.shape[1]) :]
    payout = np.maximum(spikes - STRIKE, 0).sum(axis=1, dtype=np.float64) / price.shape[1]
    ends = _read_at(ordered, 100 - TOP), _read_at(ordered, BOTTOM)
    return Prices(price.mean(axis=1, dtype=np.float64), payout, *ends, by_time)


def of_simulated_prices(simulations: Simulations) -> Prices:
    parts = [vars(of_prices(price)) for _, price in simulations.by_demand_set()]
    return Prices(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def of_loads(load: Floats, rows: np.ndarray, spot_cost: Floats, mean_price: Floats) -> Loads:
    """`rows` gives the year of load for each sum of price × load in `spot_cost`."""
    top, total = _read_at(np.sort(load, axis=1), 100 - TOP), load.sum(axis=1, dtype=np.float64)
    weighted = spot_cost / total[rows]
    return Loads(top, total / load.shape[1] / top[:, 0], weighted, weighted / mean_price - 1)


def past_prices(history: History, year: str) -> dict[str, Prices]:
    years = _years(history.days, year)
    return {name: of_prices(history.price[days].reshape(1, -1)) for name, days in years.items()}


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


def _read_at(ordered: Floats, percents: Floats) -> Floats:
    return ordered[:, np.round(percents / 100 * (ordered.shape[1] - 1)).astype(int)]
