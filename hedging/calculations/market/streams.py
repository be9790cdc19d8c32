"""Random streams. Each comes from the seed and its set's number, and from nothing else."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    DEMAND = 1
    OUTAGES = 2
    NOISE = 3
    FITTING = 4


def generator(seed: int, stream: Stream, *numbers: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, *numbers)))
