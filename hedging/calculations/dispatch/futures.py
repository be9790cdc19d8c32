"""Bringing a quarter's modelled prices to its base and cap futures, keeping their order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.simulations import Floats
from marketdata import portable

# The tail starts at the strike, or lower if that would leave it less than this share of the time.
LEAST_TAIL = 0.01
MOST_BODY, MOST_TAIL = 20.0, 5000.0
# In $/MWh.
TOLERANCE = 0.01


class Stretch(NamedTuple):
    """Positive prices up to `knee` are multiplied by `body`, and what lies above by `tail`."""

    knee: float
    cap: float
    body: float = 1.0
    tail: float = 1.0

    def __call__(self, price: Floats) -> Floats:
        below = np.minimum(price, self.knee)
        below = np.minimum(np.where(below > 0, self.body * below, below), STRIKE)
        return np.asarray(
            np.minimum(below + self.tail * np.maximum(price - self.knee, 0), self.cap)
        )


def fit(price: Floats, base: float, payout: float, cap: float) -> Stretch | None:
    """The stretch that gives this mean price and cap payout, if there is one."""
    levels, counts = np.unique(price, return_counts=True)
    levels, shares = levels.astype(np.float64), counts / counts.sum()
    under = levels[: max(np.searchsorted(shares.cumsum(), 1 - LEAST_TAIL), 1)][-1]
    start = Stretch(float(np.clip(under, 0, STRIKE)), cap)

    def paid(stretch: Stretch) -> float:
        return float(portable.dot(np.maximum(stretch(levels) - STRIKE, 0), shares))

    def mean(stretch: Stretch) -> float:
        return float(portable.dot(stretch(levels), shares))

    def with_body(body: float) -> Stretch:
        tail = _bisect(lambda tail: paid(start._replace(body=body, tail=tail)), payout, MOST_TAIL)
        return start._replace(body=body, tail=tail)

    found = with_body(_bisect(lambda body: mean(with_body(body)), base, MOST_BODY))
    return found if max(abs(mean(found) - base), abs(paid(found) - payout)) < TOLERANCE else None


def _bisect(rising: Callable[[float], float], target: float, high: float) -> float:
    low = 0.0
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) <= target else (low, middle)
    return low
