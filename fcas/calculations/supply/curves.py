from collections.abc import Sequence
from itertools import pairwise

from workings import Expr, Quantity, greatest, least, total


def read_off(points: Sequence[tuple[Quantity, Quantity]], at: Quantity) -> Expr:
    """Each segment adds as much of its rise as `at` has passed, so no choice is untraced."""
    return points[0][1] + total(
        (high - low) * greatest(0, least(at, right) - left) / (right - left)
        for (left, low), (right, high) in pairwise(points)
    )
