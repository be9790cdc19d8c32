"""Floating-point work that gives the same bits on every processor.

BLAS, LAPACK and NumPy's own `exp`, `log` and `sin` choose their instructions by processor, and so
round differently. A last digit is enough to break a tie or stop a solver elsewhere. Sums and
products of arrays are done in a fixed order, so everything here is built from those.
"""

from decimal import Context, Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
_DIGITS = Context(prec=25)
# A term that adds less than this share of its own spread is taken to repeat the others.
REDUNDANT = 1e-6


def dot(left: ArrayLike, right: ArrayLike) -> Any:
    """The sum of products along the last axis."""
    return np.multiply(left, right, dtype=np.float64).sum(axis=-1)


def _each(function: Any, values: ArrayLike) -> Floats:
    distinct, which = np.unique(np.asarray(values, np.float64), return_inverse=True)
    return np.array([float(function(Decimal(value))) for value in distinct.tolist()])[which]


def exp(values: ArrayLike) -> Floats:
    return _each(_DIGITS.exp, values)


def log(values: ArrayLike) -> Floats:
    return _each(_DIGITS.ln, values)


def wave(turns: Floats) -> tuple[Floats, Floats]:
    """The sine and cosine of so many whole turns, by their series."""
    angle = 2 * np.pi * (turns - np.round(turns))
    sums, term = [np.zeros_like(angle), np.zeros_like(angle)], np.ones_like(angle)
    for power in range(32):
        sums[power % 2] += term if power % 4 < 2 else -term
        term = term * angle / (power + 1)
    return sums[1], sums[0]


def least_squares(terms: Floats, target: Floats) -> Floats:
    """The weight of each term, given `terms` by [..., term, point] and `target` by [..., point].

    A term that is nil, or that only repeats those before it, gets no weight.
    """
    count = terms.shape[-2]
    sums = dot(terms[..., :, None, :], terms[..., None, :, :])
    rows = np.concatenate([sums, dot(terms, target[..., None, :])[..., None]], axis=-1)
    for term in range(count):
        pivot = rows[..., term, term, None]
        useful = pivot > REDUNDANT * sums[..., term, term, None] + 1e-9
        own = np.where(useful, rows[..., term, :] / np.where(useful, pivot, 1), 0)
        rows = rows - rows[..., :, term, None] * own[..., None, :]
        rows[..., term, :] = own
    return rows[..., -1]


def on_grid(values: Floats, bits: int) -> Floats:
    """Rounded to whole multiples of one power of two, the largest in at most `bits` bits.

    Products of two such arrays add up exactly, in any order, so BLAS may be used on them as long
    as their bits and the bits of the number of terms come to at most 53.
    """
    exponent = int(np.frexp(np.abs(values).max(initial=0))[1]) - bits
    return np.asarray(np.ldexp(np.round(np.ldexp(values, -exponent)), exponent))
