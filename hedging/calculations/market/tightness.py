"""Tightness: demand less large solar and wind, plus capacity out, plus noise."""

from collections.abc import Iterable

import numpy as np
import scipy

from hedging.calculations.market.history import History
from hedging.calculations.market.loads import DemandSets
from hedging.calculations.market.streams import Stream, generator
from hedging.calculations.simulations import Floats
from marketdata.portable import dot

NOISE_STEPS = 4
FITTING_POINTS = 5000
# A quarter with less than this says little about how price follows demand.
FEWEST_DAYS = 20
# Noise this many times the spread of demand leaves next to no correlation.
MOST_NOISE = 20


def _scores(values: Floats) -> Floats:
    """Ranks, centred and of length one, so that two sets' product is their rank correlation."""
    _, which, counts = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2 - values.size / 2)[which]
    return np.asarray(ranks / (np.sqrt(dot(ranks, ranks)) or 1))


def past_correlation(history: History) -> float:
    """How price follows demand within a quarter, so that changes of price level do not count."""
    numbers = history.quarter_numbers
    quarters = [days for n in np.unique(numbers) if (days := numbers == n).sum() >= FEWEST_DAYS]
    correlations = [
        dot(_scores(history.price[days]), _scores(history.demand[days])) for days in quarters
    ]
    return float(np.average(correlations, weights=[days.sum() for days in quarters]))


def fit_noise(
    target: float, sets: DemandSets, out: Floats, quarters: Iterable[slice], seed: int
) -> tuple[float, float]:
    """The noise at which price follows demand as closely as `target`, and how closely it does."""
    random, demand = generator(seed, Stream.FITTING), sets.loads["region"]
    samples = []
    for quarter in quarters:
        steps = random.integers(quarter.start, quarter.stop, FITTING_POINTS)
        rows = random.integers(len(demand), size=FITTING_POINTS)
        tight = sets.residual[rows, steps] + out[random.integers(len(out), size=len(rows)), steps]
        samples.append((_scores(demand[rows, steps]), tight, random.standard_normal(len(rows))))
    in_order = _scores(np.arange(FITTING_POINTS, dtype=np.float64))

    def excess(noise: float) -> float:
        each = [
            dot(load[np.argsort(tight + noise * draw, kind="stable")], in_order)
            for load, tight, draw in samples
        ]
        return float(np.mean(each)) - target

    most = MOST_NOISE * max(float(demand.std()), 1.0)
    if excess(0) <= 0:
        noise = 0.0
    else:
        noise = (
            most
            if excess(most) >= 0
            else float(scipy.optimize.brentq(excess, 0, most, xtol=most * 1e-4))
        )
    return noise, target + excess(noise)


def tightness(residual: Floats, out: Floats, noise_mw: float, seed: int, number: int) -> Floats:
    """One demand set's tightness under each outage set."""
    shape = (len(out), len(residual) // NOISE_STEPS)
    noise = generator(seed, Stream.NOISE, number).standard_normal(shape, dtype=np.float32)
    return np.repeat(noise * np.float32(noise_mw), NOISE_STEPS, axis=1) + out + residual
