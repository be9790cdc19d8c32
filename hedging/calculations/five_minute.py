"""What a cap pays on five-minute prices beyond what it would pay on their half-hourly mean.

A half-hour that averages under the strike can hold a spike above it. The excess is measured in
history for bands of half-hourly price, and each simulated half-hour pays that of its band.
"""

import numpy as np
from numpy.typing import NDArray

# The price at which each band after the first begins, in $/MWh.
EDGES = np.array([50, 100, 150, 200, 250, 300, 400, 600, 1000, 3000], dtype=np.float32)


def band_of(prices: np.ndarray) -> NDArray[np.intp]:
    return np.asarray(np.searchsorted(EDGES, prices, side="left"))


def by_band(prices: np.ndarray, excess: np.ndarray) -> NDArray[np.float64]:
    """The mean excess of each band. One that history never reached has none."""
    bands, size = band_of(prices.ravel()), len(EDGES) + 1
    counts = np.bincount(bands, minlength=size)
    return np.asarray(np.bincount(bands, excess.ravel(), size) / np.maximum(counts, 1))


def summed(prices: np.ndarray, excess: np.ndarray) -> NDArray[np.float64]:
    """For each row of prices, the sum of its half-hours' excess."""
    sums = []
    for row in prices:
        dearer = np.array([len(row), *(np.count_nonzero(row > edge) for edge in EDGES), 0])
        sums.append((-np.diff(dearer) * excess).sum())
    return np.array(sums)
