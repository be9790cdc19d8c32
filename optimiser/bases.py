"""The bases that recent windows ended on, to start a like window from."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from optimiser.system import Window


class Ended(NamedTuple):
    window: Window
    shape: tuple[int, int]
    basis: Any


class Bases:
    def __init__(self, most: int) -> None:
        self._ended: deque[Ended] = deque(maxlen=most)

    def keep(self, window: Window, shape: tuple[int, int], basis: Any) -> None:
        if basis.valid:
            self._ended.append(Ended(window, shape, basis))

    def nearest(self, window: Window, shape: tuple[int, int]) -> Any:
        """That of the window with the most nearly the same load and outages, if any fits."""

        def distance(ended: Ended) -> float:
            other = ended.window
            load = np.abs(other.load - window.load).sum()
            return float(load + np.abs(other.capacity - window.capacity).sum())

        fitting = [e for e in self._ended if (e.shape, e.window.steps) == (shape, window.steps)]
        return min(fitting, key=distance).basis if fitting else None
