"""Tightness: demand, plus capacity out, plus noise that stands for bidding and imports."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import brentq

from hedging.calculations.market.history import History
from hedging.calculations.market.streams import Stream, generator
from hedging.calculations.simulations import Floats

NOISE_STEPS = 4
FITTING_POINTS = 5000
# A quarter with less than this says little about how price follows demand.
FEWEST_DAYS = 20
# Noise this many times the spread of demand leaves next to no correlation.
MOST_NOISE = 20


def rank_correlation(first: Floats, second: Floats) -> float:
    with np.errstate(invalid="ignore", divide="ignore"):
        return float(np.nan_to_num(np.corrcoef(_ranks(first), _ranks(second))[0, 1]))


def _ranks(values: Floats) -> Floats:
    _, which, counts = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[which])


def past_correlation(history: History) -> float:
    """How price follows demand within a quarter, so that changes of price level do not count."""
    numbers = history.quarter_numbers
    quarters = [days for n in np.unique(numbers) if (days := numbers == n).sum() >= FEWEST_DAYS]
    correlations = [
        rank_correlation(history.price[days], history.demand[days]) for days in quarters
    ]
    return float(np.average(correlations, weights=[days.sum() for days in quarters]))


def fit_noise(
    target: float, demand: Floats, out: Floats, quarters: Iterable[slice], seed: int
) -> float:
    """The noise at which tightness, and so price, follows demand as closely as `target`."""
    random = generator(seed, Stream.FITTING)
    samples = []
    for quarter in quarters:
        steps = random.integers(quarter.start, quarter.stop, FITTING_POINTS)
        load = demand[random.integers(len(demand), size=FITTING_POINTS), steps]
        tight = load + out[random.integers(len(out), size=FITTING_POINTS), steps]
        samples.append((load, tight, random.standard_normal(FITTING_POINTS)))

    def excess(noise: float) -> float:
        each = [rank_correlation(load, tight + noise * draw) for load, tight, draw in samples]
        return float(np.mean(each)) - target

    most = MOST_NOISE * max(float(demand.std()), 1.0)
    if excess(0) <= 0:
        return 0.0
    return most if excess(most) >= 0 else float(brentq(excess, 0, most, xtol=most * 1e-4))


def tightness(demand: Floats, out: Floats, noise_mw: float, seed: int, number: int) -> Floats:
    """One demand set's tightness under each outage set."""
    shape = (len(out), len(demand) // NOISE_STEPS)
    noise = generator(seed, Stream.NOISE, number).standard_normal(shape, dtype=np.float32)
    return np.repeat(noise * np.float32(noise_mw), NOISE_STEPS, axis=1) + out + demand
