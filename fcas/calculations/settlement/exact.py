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
# Low enough that the three services can be added together within 64 bits.
ROOM = 2**61


class Scaled(NamedTuple):
    numerators: Whole
    denominator: int

    def over(self, denominator: int) -> Whole:
        """The numerators over a multiple of the denominator."""
        if denominator == self.denominator:
            return self.numerators
        return times(self.numerators, whole([denominator // self.denominator]))


def scaled(values: NDArray[np.float64]) -> Scaled:
    """The decimals that these floats were read from, at the fewest places that hold them all."""
    most = DIGITS - len(str(int(max(values.max(), -values.min()))))
    sample = values[..., :: max(values.shape[-1] // SAMPLE, 1)]
    for scale in (10**places for places in range(most + 1)):
        if scale < 10**most and not np.array_equal(np.rint(sample * scale) / scale, sample):
            continue
        numerators = values * scale
        np.rint(numerators, out=numerators)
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


def sums(values: Whole, groups: NDArray[np.intp]) -> list[int]:
    """The total of each group. Neighbours are added in runs too short to overflow."""
    breaks = np.ones(len(groups), bool)
    np.not_equal(groups[1:], groups[:-1], out=breaks[1:])
    if values.dtype != object:
        breaks[:: max(ROOM // max(_largest(values), 1), 1)] = True
    starts = np.flatnonzero(breaks)
    totals = [0] * (int(groups[starts].max()) + 1)
    runs = np.add.reduceat(values, starts)
    for group, run in zip(groups[starts].tolist(), runs.tolist(), strict=True):
        totals[group] += run
    return totals


def _largest(values: Whole) -> int:
    return max(int(values.max()), -int(values.min()))
