"""Damped least squares, with the same digits on every processor."""

from collections.abc import Callable, Sequence

import numpy as np

from hedging.calculations.simulations import Floats
from marketdata import portable

# Offers move by whole steps, so slopes are taken over a wide difference.
DIFFERENCE = 0.15
DAMPINGS = (0.03, 0.3, 3, 30)


def least(
    samples: Sequence[Callable[[Floats], Floats]],
    start: Floats,
    bounds: tuple[Floats, Floats],
    rounds: int,
    tell: Callable[[float], None],
) -> Floats:
    """The point with the least sum of squared misses. A move of 1 should be a large one.

    Each round takes the next of `samples`, and the answer is the mean of where each last led.
    """
    if not len(start):
        return start
    point, reached = start, []
    for turn in range(rounds):
        misses = samples[turn % len(samples)]
        missed = misses(point)
        slopes = np.empty((len(point), len(missed)))
        for index in range(len(point)):
            tell((turn + index / len(point)) / rounds)
            step = DIFFERENCE * (-1) ** turn
            if not bounds[0][index] <= point[index] + step <= bounds[1][index]:
                step = -step
            moved = np.clip(point + step * (np.arange(len(point)) == index), *bounds)
            slopes[index] = (misses(moved) - missed) / step
        pull = -portable.dot(slopes, missed)
        # One that is pressed against its bound is left there.
        slopes[np.where(pull < 0, point <= bounds[0], point >= bounds[1])] = 0
        normal = np.array([portable.dot(slopes, row) for row in slopes])
        pull = -portable.dot(slopes, missed)
        tried = [(point, missed)]
        for damping in DAMPINGS:
            moved = np.clip(point + _solve(normal + damping * np.eye(len(point)), pull), *bounds)
            tried.append((moved, misses(moved)))
        point = min(tried, key=lambda pair: portable.dot(pair[1], pair[1]))[0]
        reached.append(point)
    return np.asarray(np.mean(reached[-len(samples) :], axis=0))


def _solve(matrix: Floats, target: Floats) -> Floats:
    rows = np.column_stack([matrix, target])
    for index in range(len(rows)):
        own = rows[index] / rows[index, index]
        rows -= rows[:, index, None] * own
        rows[index] = own
    return rows[:, -1]
