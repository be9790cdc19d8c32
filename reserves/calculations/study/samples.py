"""A study's outcome as the periods and samples that margin values are worked out from."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from optimiser.linear import Floats
from reserves.calculations.margins.inputs import Period, Sample
from reserves.calculations.margins.margins import UNITS
from reserves.calculations.study.outcome import Outcome
from reserves.calculations.study.study import PERIODS
from reserves.calculations.study.totals import Totals, provider_cost
from reserves.calculations.units import PART_HOURS
from workings import Quantity, Result, Unit, mean
from workings.units import MW, PER_MWH, WHOLE_DOLLARS

PROVIDER_COST = (
    "The provider's running and start costs in this case less those with neither reserve, plus "
    "the output that it forgoes at this case's prices, summed over the period's half-hours."
)
CORRECTION = (
    "The mean over the exact days of the exact result less the relaxed, times the days studied."
)
CORRECTION_ERROR = "From the spread over the exact days of the exact result less the relaxed."
IN_BOTH = "over the period's half-hours in the case with both reserves."


class Measure(NamedTuple):
    label: str
    unit: Unit
    symbol: str
    how: str
    # The sum, by period, that it is taken from; and whether to divide that by the hours.
    of: Callable[[Totals], Floats]
    hourly: bool = False


def _cost(label: str, symbol: str, case: str) -> Measure:
    return Measure(label, WHOLE_DOLLARS, symbol, PROVIDER_COST, partial(provider_cost, case=case))


MEASURES = {
    "cost_rejection_only": _cost("Cost of load rejection only", "C_LRR", "rejection"),
    "cost_spinning_only": _cost("Cost of spinning reserve only", "C_SR", "spinning"),
    "cost_both": _cost("Cost of both reserves", "C_both", "both"),
    "price": Measure(
        "Price", PER_MWH, "P", f"The mean dual of the energy balance {IN_BOTH}",
        itemgetter("price"), hourly=True,
    ),
    "capacity_mw": Measure(
        "Reserve capacity", MW, "Q", f"The mean required share of the largest contingency "
        f"{IN_BOTH}",
        itemgetter("capacity"), hourly=True,
    ),
    "deduction_mw": Measure(
        "Deduction", MW, "D",
        f"The mean of fast load-following raise, contracted reserve and interruptible load "
        f"{IN_BOTH}",
        itemgetter("deduction"), hourly=True,
    ),
    "reserve_value": Measure(
        "Value of reserve", WHOLE_DOLLARS, "V",
        f"The sum of price × (capacity − deduction) × ½ h {IN_BOTH}", itemgetter("reserve_value"),
    ),
}  # fmt: skip
DEDUCTED = Measure(
    "Value of deductions", WHOLE_DOLLARS, "W", f"The sum of price × deduction × ½ h {IN_BOTH}",
    itemgetter("deducted_value"),
)  # fmt: skip


def as_margin_inputs(
    result: Result, outcome: Outcome, rejection_mw: float
) -> tuple[list[Period], list[Sample]]:
    periods, samples = [], []
    errors = _correction_errors(result, outcome, rejection_mw)
    for index, period in enumerate(PERIODS):
        if not (hours := outcome.sums["hours"][0, index]):
            result.reading(f"The study has no {period} half-hours, so it has no {period} margin.")
            continue
        measures = MEASURES | ({"reserve_value": DEDUCTED} if outcome.mean_capacity else {})
        columns = {name: _by_sample(result, outcome, m, index) for name, m in measures.items()}
        counted = result.found(
            f"Hours, {period}",
            hours,
            PART_HOURS,
            how="Counted from the load.",
            name=f"hours/{period}",
        )
        for number, values in enumerate(zip(*columns.values(), strict=True)):
            cells: dict[str, Any] = dict(zip(columns, values, strict=True)) | errors.get(period, {})
            if outcome.mean_capacity:
                cells["reserve_value"] = result.step(
                    f"Value of reserve, {period}, {_name(number)}",
                    cells["price"] * counted * cells["capacity_mw"] - cells["reserve_value"],
                    WHOLE_DOLLARS,
                    symbol="V",
                    note="The sum of price × (mean capacity − that half-hour's deduction) × ½ h.",
                )
            samples.append(Sample.model_construct(sample=_name(number), period=period, **cells))
        deduction = result.figure(
            f"deduction/{period}", f"Deduction, {period}", mean(columns["deduction_mw"]), MW
        )
        periods.append(Period.model_construct(period=period, hours=counted, deduction_mw=deduction))
    return periods, samples


def _name(sample: int) -> str:
    return f"S{sample + 1:02}"


def _by_sample(result: Result, outcome: Outcome, measure: Measure, period: int) -> list[Quantity]:
    label, unit, symbol, how, of, hourly = measure
    divisor = outcome.sums["hours"][0, period] if hourly else 1
    label = f"{label}, {PERIODS[period]}"
    solved = {
        f"{label}, {_name(n)}": v for n, v in enumerate(of(outcome.sums)[:, period] / divisor)
    }
    if not outcome.differences:
        return [result.found(name, v, unit, how=how, symbol=symbol) for name, v in solved.items()]
    shift = outcome.days * of(outcome.differences)[:, period].mean() / divisor
    correction = result.found(f"{label}, correction", shift, unit, how=CORRECTION)
    return [
        result.step(
            name, result.found(f"{name}, relaxed", value, unit, how=how) + correction, unit,
            symbol=symbol,
        )
        for name, value in solved.items()
    ]  # fmt: skip


def _correction_errors(
    result: Result, outcome: Outcome, rejection_mw: float
) -> dict[str, dict[str, Quantity]]:
    """By period, the columns that carry a sampled study's errors."""
    if not outcome.differences:
        return {}
    by_period, in_cost = outcome.correction_errors(rejection_mw)
    found = partial(result.found, how=CORRECTION_ERROR)
    cost = found("Correction's error in cost", in_cost, WHOLE_DOLLARS, name="cost_correction_error")
    errors = {period: {"cost_correction_error": cost} for period in PERIODS}
    for index in np.flatnonzero(outcome.sums["hours"][0]):
        period = PERIODS[index]
        for what, values in by_period.items():
            column, label = f"{what}_correction_error", f"Correction's error in {what}, {period}"
            errors[period][column] = found(
                label, values[index], UNITS[what], name=f"{column}/{period}"
            )
    return errors
