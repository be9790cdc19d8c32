"""The prices at which offers are made and markets clear.

A step is 25 cents near $0 and 1.6% of the price further out. So a mark-up, or a link's losses,
moves a price by a whole number of steps wherever it stands.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hedging.calculations.simulations import Floats
from marketdata import portable

STEPS, ZERO = 1920, 768
# Power is spilt at the step of −$1,000, and load is shed only after every offer. The steps beyond
# those two are a margin, so that kernels need not look out for the ends.
SPILL, SHED = 458, 1660
HIGHEST_CAP = 50_000
LEAST_MARK_UP, MOST_MARK_UP = -128, 320
# Steps for each multiple of e, and the price in $/MWh below which steps stop shrinking.
DENSITY, KNEE = 64, 16
# A day's half-hours, and the pools of storage that a region has.
HALF_HOURS, POOLS = 48, 2


@cache
def prices() -> Floats:
    rising = portable.exp((np.arange(STEPS) - ZERO) / DENSITY)
    return np.asarray(KNEE * (rising - 1 / rising) / 2)


def nearest(price: ArrayLike) -> NDArray[np.int64]:
    return np.asarray(np.searchsorted((prices()[1:] + prices()[:-1]) / 2, price))


def steps_lost(kept: ArrayLike) -> NDArray[np.int64]:
    """How much dearer energy is once only this share of it is left."""
    return np.asarray(np.round(-DENSITY * log(kept)), dtype=np.int64)


@cache
def _multiples() -> tuple[Floats, Floats]:
    powers = np.arange(-8 * DENSITY, 10 * DENSITY) / DENSITY
    return powers, portable.exp(powers)


def exp(power: ArrayLike) -> Floats:
    """To within 0.01%, quickly and alike on every processor."""
    return np.asarray(np.interp(np.asarray(power, float), *_multiples()))


def log(multiple: ArrayLike) -> Floats:
    return np.asarray(np.interp(np.asarray(multiple, float), *_multiples()[::-1]))
