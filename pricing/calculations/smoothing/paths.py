"""The path of smoothed revenue: steady from an anchor, or stepped with an X for each year."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from marketdata.years import Year
from pricing.calculations import terms
from pricing.calculations.smoothing.inputs import SmoothingInputs
from pricing.calculations.terms import RATE
from workings import Expr, Quantity, Refusal, Result, constant
from workings.units import DOLLARS, FACTOR

X_PLACES = 20
# The most that revenue may be multiplied or divided by in a year.
STEEPEST = Decimal(100)


class Path(NamedTuple):
    solved: Quantity
    smoothed: list[Quantity]
    # By year. The first has one only where it follows a year before the period.
    x_factors: dict[str, Quantity]


def solve_x(inputs: SmoothingInputs) -> Decimal:
    """Bisect on the yearly growth away from the anchor, with which the NPV only rises."""
    amounts = [row.unsmoothed.value for row in inputs.years]
    anchor, discounts = inputs.anchored, _discounts(inputs)
    backward = anchor == len(amounts) - 1

    def value(path: Sequence[Decimal]) -> Decimal:
        return sum(map(mul, path, discounts), Decimal(0))

    def npv(growth: Decimal) -> Decimal:
        if inputs.is_steady:
            return amounts[anchor] * value([growth ** abs(k - anchor) for k in range(len(amounts))])
        return value(_stepped_values(inputs, 1 / growth if backward else growth))

    growth = _bisect(npv, value(amounts))
    if growth is None:
        message = "The anchor year is too far from the others for any X factor to fit. "
        path = f"years/{anchor}/unsmoothed" if anchor >= 0 else "previous_revenue"
        raise Refusal(message + "Check that all are in dollars.", "held" if inputs.held else path)
    return round(1 - (1 / growth if backward else growth) / (1 + inputs.inflation.value), X_PLACES)


def _discounts(inputs: SmoothingInputs) -> list[Decimal]:
    if inputs.discount_rate is not None:
        return [(1 / (1 + inputs.discount_rate.value)) ** k for k in range(len(inputs.years))]
    return list(accumulate((1 / (1 + row.wacc.value) for row in inputs.years), mul))


def _bisect(rising: Callable[[Decimal], Decimal], target: Decimal) -> Decimal | None:
    low, high = 1 / STEEPEST, STEEPEST
    if not rising(low) < target < rising(high):
        return None
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return high


def _known(inputs: SmoothingInputs) -> dict[int, Quantity]:
    """The revenue that is fixed before any X factor is applied, by position."""
    known = {position: row.smoothed for position, row in enumerate(inputs.held)}
    if inputs.previous_revenue is not None:
        known[-1] = inputs.previous_revenue
    return known or {inputs.anchored: inputs.years[inputs.anchored].unsmoothed}


def _outward(inputs: SmoothingInputs) -> list[int]:
    """The positions left to fill, each after the neighbour that it is built on."""
    anchor, count = inputs.anchored, len(inputs.years)
    return [*range(anchor + 1, count)] or [*range(anchor - 1, -1, -1)]


def _stepped_values(inputs: SmoothingInputs, solved: Decimal) -> list[Decimal]:
    given = {row.year: (1 + inputs.inflation.value) * (1 - row.x.value) for row in inputs.x_factors}
    growth = [given.get(row.year, solved) for row in inputs.years]
    path = {position: amount.value for position, amount in _known(inputs).items()}
    for k in _outward(inputs):
        path[k] = path[k - 1] * growth[k] if k > inputs.anchored else path[k + 1] / growth[k + 1]
    return [path[k] for k in range(len(growth))]


def solved_path(result: Result, inputs: SmoothingInputs) -> Path:
    rates = [inputs.discount_rate, *(row.wacc for row in inputs.years)]
    fixed = [] if inputs.is_steady else [*_known(inputs).values(), *(r.x for r in inputs.x_factors)]
    x = result.found(
        "X factor" if inputs.is_steady else f"X factor solved for {terms.listed(inputs.solved)}",
        solve_x(inputs),
        RATE,
        how="Solved by bisection so that smoothed and unsmoothed revenue have the same NPV.",
        # A link to `x_factor` is applied to every year, so only a steady path may have one.
        name="x_factor" if inputs.is_steady else "solved_x",
        symbol="X",
        rests_on=[
            *(rate for rate in rates if rate is not None),
            inputs.inflation,
            *(row.unsmoothed for row in inputs.years),
            *fixed,
        ],
    )
    return _steady(result, inputs, x) if inputs.is_steady else _stepped(result, inputs, x)


def _smoothed(result: Result, year: str, formula: Expr) -> Quantity:
    name, label = f"smoothed/{year}", f"Smoothed revenue, {year}"
    return result.figure(name, label, formula, DOLLARS, symbol="AR", year=year)


def _steady(result: Result, inputs: SmoothingInputs, x: Quantity) -> Path:
    growth = result.step("Yearly growth", (1 + inputs.inflation) * (1 - x), FACTOR, symbol="g")
    anchor = inputs.years[inputs.anchored].unsmoothed
    smoothed = []
    for index, row in enumerate(inputs.years):
        away = constant(abs(index - inputs.anchored), "(years from the anchor)")
        if index == inputs.anchored:
            formula: Expr = anchor
        else:
            formula = anchor * growth**away if index > inputs.anchored else anchor / growth**away
        smoothed.append(_smoothed(result, row.year, formula))
    return Path(x, smoothed, dict.fromkeys(inputs.moving, x))


def _stepped(result: Result, inputs: SmoothingInputs, solved: Quantity) -> Path:
    years, known, index = inputs.years.years, _known(inputs), 1 + inputs.inflation
    path = {
        k: _smoothed(result, years[k], amount) if k >= 0 else amount for k, amount in known.items()
    }
    formulas: dict[str, Expr] = {
        years[k]: 1 - path[k] / (path[k - 1] * index)
        for k in range(len(inputs.held))
        if k - 1 in path
    }
    given = {row.year: row.x for row in inputs.x_factors}
    formulas |= {year: given.get(Year(year), solved) for year in inputs.moving}
    x = {
        year: result.figure(f"x/{year}", f"X factor, {year}", formula, RATE, symbol="X", year=year)
        for year, formula in formulas.items()
    }
    for k in _outward(inputs):
        if k > inputs.anchored:
            formula = path[k - 1] * index * (1 - x[years[k]])
        else:
            formula = path[k + 1] / (index * (1 - x[years[k + 1]]))
        path[k] = _smoothed(result, years[k], formula)
    return Path(solved, [path[k] for k in range(len(years))], x)
