"""The levels of load that the hedge rule refers to, ready to be read at any percentile."""

import numpy as np
from numpy.typing import ArrayLike

from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.market import Market


class Levels:
    """Taken over the demand sets in `rows`. Every array's last axis is the quarter.

    They are of the load `sized_on`, where that is not the market's own.
    """

    def __init__(
        self,
        market: Market,
        rows: slice = slice(None),
        *,
        sized_on: Floats | None = None,
        all_hours: bool = False,
    ) -> None:
        whole = market.load if sized_on is None else sized_on
        loads = [(whole[rows, s], market.peak[s]) for s in market.simulations.quarters.values()]
        self._off_peak = [np.sort(load.compress(~peak, axis=1), axis=None) for load, peak in loads]
        self._base = (
            [np.sort(load, axis=None) for load, _ in loads] if all_hours else self._off_peak
        )
        self._peak = [np.sort(load.compress(peak, axis=1), axis=None) for load, peak in loads]
        highest = np.array([load.max(axis=1) for load, _ in loads], dtype=np.float64)
        # The medians, over the demand sets, of each set's highest load.
        self.quarter_peaks: Floats = np.median(highest, axis=1)
        self.annual_peak = float(np.median(highest.max(axis=0)))

    def base(self, share: ArrayLike) -> Floats:
        return np.stack([_percentile(load, share) for load in self._base], axis=-1)

    def off_peak(self, share: ArrayLike) -> Floats:
        return np.stack([_percentile(load, share) for load in self._off_peak], axis=-1)

    def peak(self, share: ArrayLike) -> Floats:
        """NaN in a quarter with no peak period."""
        return np.stack([_percentile(load, share) for load in self._peak], axis=-1)


def _percentile(ordered: Floats, share: ArrayLike) -> Floats:
    position = np.asarray(share, dtype=np.float64) * (len(ordered) - 1)
    if not len(ordered):
        return np.full(position.shape, np.nan)
    below = position.astype(np.int64)
    low, high = (ordered[n].astype(np.float64) for n in (below, np.ceil(position).astype(np.int64)))
    return np.asarray(low + (high - low) * (position - below))
