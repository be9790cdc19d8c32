"""Exact arithmetic on long columns of decimals, as whole numbers over a common denominator.

Columns are 64-bit integers while every product fits, and Python's own integers when one would not.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Whole = NDArray[Any]
# A float gives back any decimal of this many significant digits.
DIGITS = 15
SAMPLE = 200
ROOM = 2**62
HALF_BITS = 31


class Scaled(NamedTuple):
    numerators: Whole
    denominator: int


def scaled(values: NDArray[np.float64]) -> Scaled:
    """The decimals that these floats were read from, at the fewest places that hold them all."""
    most = DIGITS - len(str(int(max(values.max(), -values.min()))))
    sample = values[..., :: max(values.shape[-1] // SAMPLE, 1)]
    for scale in (10**places for places in range(most + 1)):
        if scale < 10**most and not np.array_equal(np.rint(sample * scale) / scale, sample):
            continue
        numerators = np.rint(values * scale)
        if np.array_equal(numerators / scale, values):
            break
    return Scaled(numerators.astype(np.int64), scale)


def times(left: Whole, right: Whole) -> Whole:
    """The product, which cannot overflow."""
    if max(_largest(left), 1) * max(_largest(right), 1) < ROOM:
        return left.astype(np.int64, copy=False) * right.astype(np.int64, copy=False)
    return left.astype(object) * right.astype(object)


def whole(numbers: Any) -> Whole:
    """Python integers of any size, as an array."""
    exact = np.array(numbers, dtype=object)
    return exact.astype(np.int64) if _largest(exact) < ROOM else exact


def sums(values: Whole, groups: NDArray[np.intp], count: int) -> list[int]:
    """The total of each group. High and low bits are added apart, so that neither overflows."""
    if values.dtype == object:
        return _added(values, groups, count)
    high = _added(values >> HALF_BITS, groups, count)
    low = _added(values & (2**HALF_BITS - 1), groups, count)
    return [(upper << HALF_BITS) + lower for upper, lower in zip(high, low, strict=True)]


def _added(values: Whole, groups: NDArray[np.intp], count: int) -> list[int]:
    totals = np.zeros(count, values.dtype)
    np.add.at(totals, groups, values)
    return list(totals.tolist())


def _largest(values: Whole) -> int:
    return max(int(values.max()), -int(values.min()))
