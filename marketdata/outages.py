"""Generating units that fail and are repaired at random."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def forced_outages(
    generator: np.random.Generator, rate: float, repair_steps: float, steps: int
) -> NDArray[np.bool_]:
    """Whether one unit is out at each step. It is out for `rate` of the time in the long run.

    Spells in and out of service are exponential, and the first is drawn at the long-run odds.
    """
    if rate <= 0 or rate >= 1:
        return np.full(steps, rate >= 1)
    starts_out = generator.random() < rate
    means = np.array([repair_steps * (1 - rate) / rate, repair_steps])
    pairs = int(steps / means.sum()) + 8
    changes = np.zeros(1)
    while changes[-1] < steps:
        spells = generator.exponential(np.tile(means[::-1] if starts_out else means, pairs))
        changes = np.r_[changes, changes[-1] + spells.cumsum()]
    lengths: NDArray[Any] = np.diff(np.minimum(np.round(changes), steps).astype(np.int64))
    return np.repeat((np.arange(len(lengths)) % 2 == 1) != starts_out, lengths)
