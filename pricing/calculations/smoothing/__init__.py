"""Revenue smoothing: the X factors at which a steady path has the NPV of the building blocks."""

from pricing.calculations.smoothing.inputs import (
    ANCHORS,
    BASES,
    MOST_YEARS,
    SmoothingInputs,
    SmoothingYear,
)
from pricing.calculations.smoothing.paths import STEEPEST, X_PLACES, solve_x
from pricing.calculations.smoothing.revenue import AGREEMENT, calculate

__all__ = [
    "AGREEMENT", "ANCHORS", "BASES", "MOST_YEARS", "STEEPEST", "X_PLACES", "SmoothingInputs",
    "SmoothingYear", "calculate", "solve_x",
]  # fmt: skip
