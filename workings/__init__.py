"""Traced arithmetic: one expression gives a value, its explanation and its Excel formula."""

from workings.charts import Series
from workings.expressions import (
    Expr,
    Quantity,
    absolute,
    constant,
    deviation,
    greatest,
    least,
    mean,
    percentile,
    product,
    round_down,
    round_half_up,
    round_up,
    square_root,
    total,
    when,
)
from workings.refusal import Problem, Refusal
from workings.result import Result
from workings.units import Unit

__all__ = [
    "Expr",
    "Problem",
    "Quantity",
    "Refusal",
    "Result",
    "Series",
    "Unit",
    "absolute",
    "constant",
    "deviation",
    "greatest",
    "least",
    "mean",
    "percentile",
    "product",
    "round_down",
    "round_half_up",
    "round_up",
    "square_root",
    "total",
    "when",
]
