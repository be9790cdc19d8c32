"""A quarter's price duration curve: history's shape, solved to meet the futures prices."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import scipy

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market.history import History
from hedging.calculations.simulations import Floats
from marketdata import portable
from workings import Refusal
from workings.units import PER_MWH

FEWEST_SPIKES = 20
DEFAULT_PRICE_CAP = 15_000.0
BINS = 2**16
# Simulations ranked at a time, so that the working arrays stay in the processor's cache.
BATCH = 32


@dataclass(frozen=True)
class Curve:
    """Prices in rising order, and the share of the time that each holds."""

    prices: Floats
    shares: Floats
    factor: float
    tail_share: float

    def by_rank(self, counts: np.ndarray) -> Floats:
        """The mean price of each successive group of ranks, which keeps the curve's own mean."""
        edges = np.r_[0, np.cumsum(counts)] / counts.sum()
        time, area = (
            np.r_[0, np.cumsum(self.shares)],
            np.r_[0, np.cumsum(self.shares * self.prices)],
        )
        means = np.diff(np.interp(edges, time, area)) / np.maximum(np.diff(edges), 1e-300)
        return np.asarray(np.clip(means, self.prices[0], self.prices[-1]))


def default_tail(price_cap: float) -> Floats:
    """Spikes whose chance of passing a price falls in inverse proportion to it, up to the cap."""
    return np.asarray(np.minimum(STRIKE / np.linspace(0.9995, 0.0005, 1000), price_cap))


def body(history: History, quarter: str) -> Floats:
    """Prices up to the strike in this quarter of each past year, brought to one mean."""
    numbers = history.quarter_numbers
    alike = [n for n in np.unique(numbers) if n % 4 == int(quarter[-1]) - 1]
    years = [p[p <= STRIKE] for n in alike if ((p := history.price[numbers == n]) <= STRIKE).any()]
    if not years:
        raise Refusal(
            f"History has no prices up to ${STRIKE} in quarters like {quarter}.", "history"
        )
    common = np.concatenate(years).mean()
    levelled = []
    for prices in years:
        positive, negative = np.maximum(prices, 0), np.minimum(prices, 0)
        scale = (common - negative.mean()) / positive.mean() if positive.any() else 1.0
        levelled.append(positive * (scale if scale > 0 else 1.0) + negative)
    return np.sort(np.concatenate(levelled))


def solve(low: Floats, tail: Floats, base: float, cap: float, path: str) -> Curve:
    """`path` is the row of futures prices, for a refusal to point at."""
    payout = float(tail.mean()) - STRIKE
    tail_share = cap / payout
    if tail_share >= 1:
        raise Refusal(
            f"No price curve pays a cap {_dollars(cap)}: a spike pays {_dollars(payout)} on "
            f"average. "
            "Raise the price cap, or check the cap price.",
            f"{path}/cap",
        )
    positive, negative = np.maximum(low, 0), np.minimum(low, 0)

    def scaled(factor: float) -> Floats:
        return np.asarray(np.minimum(positive * factor, STRIKE) + negative)

    def mean(factor: float) -> float:
        return (1 - tail_share) * float(scaled(factor).mean()) + tail_share * (STRIKE + payout)

    lowest, highest = 1e-6, 1e6
    if not mean(lowest) < base < mean(highest):
        raise Refusal(
            f"No price curve has a mean of {_dollars(base)} with this cap price: on history's "
            f"prices it can be from {_dollars(mean(lowest))} to {_dollars(mean(highest))}. Check "
            "the base price, the cap price and the price cap.",
            f"{path}/base",
        )
    # The mean rises with the factor's logarithm far more evenly than with the factor.
    ends = portable.log([lowest, highest])
    solved = scipy.optimize.brentq(lambda x: mean(float(portable.exp(x))) - base, *ends)
    factor = float(portable.exp(solved))
    shares = np.r_[
        np.full(len(low), (1 - tail_share) / len(low)), np.full(len(tail), tail_share / len(tail))
    ]
    return Curve(np.r_[scaled(factor), tail], shares, factor, tail_share)


def _dollars(price: float) -> str:
    return PER_MWH.show(Decimal(price))


class Ranks:
    """The rank of each tightness. A fine histogram ranks without sorting."""

    def __init__(self, tight: Floats) -> None:
        lowest = tight.min()
        scale = np.float32((BINS - 1) / max(float(tight.max() - lowest), 1e-9))
        batches = (tight[first : first + BATCH] for first in range(0, len(tight), BATCH))
        self._bins = [((batch - lowest) * scale).astype(np.uint16) for batch in batches]
        self._counts = np.zeros(BINS, dtype=np.int64)
        for each in self._bins:
            self._counts += np.bincount(each.ravel(), minlength=BINS)

    def price(self, out: Floats, curve: Curve) -> None:
        prices = curve.by_rank(self._counts).astype(np.float32)
        for number, each in enumerate(self._bins):
            out[number * BATCH : (number + 1) * BATCH] = prices.take(each)


def price_in_place(tight: Floats, curve: Curve) -> None:
    """Replace each tightness by the price of its rank."""
    Ranks(tight).price(tight, curve)
