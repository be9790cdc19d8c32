"""A revenue cap's decision, and its tables and chart of years."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from marketdata.years import Year
from pricing.calculations import period, terms
from pricing.calculations.corrections import FULLER_WORKINGS, in_force
from pricing.calculations.revenue_cap.inputs import CapYear, RevenueCapInputs
from workings import Quantity, Result, Series, constant
from workings.units import COUNT, DOLLARS


class Allowance(NamedTuple):
    row: CapYear
    cpi_change: Quantity | None
    x: Quantity
    aar: Quantity
    true_up: Quantity
    tar: Quantity
    charge: Quantity | None


def show_decision(
    result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]
) -> None:
    """The decided year again, under names with no year, so that links to it last the period."""
    position = [each.row.year for each in allowances].index(Year(inputs.decided))
    decided = allowances[position]
    row = decided.row
    parts = {
        "allowed_revenue": ("Allowed revenue", decided.tar),
        "charge": ("Charge", decided.charge),
        "cpi_change": ("CPI change", decided.cpi_change),
        "x": ("X factor", decided.x),
        "s": ("S factor", row.s),
        "pass_through": ("Pass-through", row.pass_through),
        "true_up": ("True-up", decided.true_up),
    }
    figures = {
        name: result.figure(name, f"{label} this year", part, part.unit, symbol=part.symbol)
        for name, (label, part) in parts.items()
        if part is not None
    }
    rows: list[list[Any]] = [[parts[name][0], figure] for name, figure in figures.items()]
    if in_force(FULLER_WORKINGS, inputs):
        rows += _side_constraint_terms(result, row, allowances[position - 1] if position else None)
        counted = constant(position + 1, f"(from {inputs.years[0].year})")
        label = "Year of the period"
        rows.append([label, result.figure("period_year", label, counted, COUNT)])
    result.table(f"Decision for {row.year}, in nominal dollars", ["Figure", "Value"], rows)
    allowed = figures["allowed_revenue"]
    result.headline(allowed)
    result.say(f"Allowed revenue for {row.year} is ", allowed, ", in nominal dollars.")
    if "charge" in figures:
        result.headline(figures["charge"])
        result.say("The charge is ", figures["charge"], ", excluding GST.")


def _side_constraint_terms(
    result: Result, row: CapYear, before: Allowance | None
) -> list[list[Any]]:
    parts: dict[str, tuple[str, Quantity | int]] = {
        "incentive": ("Incentive this year", row.incentive),
        "carryover": ("Carryover this year", 0 if row.carryover is None else row.carryover),
        "adjustment": ("Other adjustments this year", row.adjustment),
    }
    if before:
        parts["previous_aar"] = ("Adjusted annual revenue last year", before.aar)
        parts["previous_tar"] = ("Total allowable revenue last year", before.tar)
    return [
        [label.removesuffix(" this year"), result.figure(name, label, part, DOLLARS)]
        for name, (label, part) in parts.items()
    ]


def show_years(result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]) -> None:
    def dated(allowance: Allowance) -> list[str]:
        return [allowance.row.year, period.status(allowance.row.year, inputs.decided)]

    terms.table(
        result,
        "Allowed revenue, in nominal dollars",
        ["Year", "Status", "Adjusted annual revenue", "Incentive", "Carryover", "Adjustment",
         "True-up", "Pass-through", "Total allowable revenue", "Charge"],
        [
            [*dated(a), a.aar, a.row.incentive, a.row.carryover, a.row.adjustment, a.true_up,
             a.row.pass_through, a.tar, a.charge]
            for a in allowances
        ],
        note="An indicative year will change with the CPI and the account.",
    )  # fmt: skip
    terms.table(
        result,
        "Escalation",
        ["Year", "Status", "CPI change", "X factor", "S factor"],
        [[*dated(a), a.cpi_change, a.x if i else None, a.row.s] for i, a in enumerate(allowances)],
        note="The first year's revenue moves only with its S factor.",
    )
    names = [period.chart_label(a.row.year, inputs.decided) for a in allowances]
    series = [Series("Total allowable revenue", names, [a.tar for a in allowances], "bar")]
    if allowances[0].row.actual_revenue is not None:
        actual = [a.row.actual_revenue for a in allowances]
        label = "Actual revenue" if inputs.is_banded else "Actual or estimated revenue"
        series.append(Series(label, names, actual, "bar"))
    series.append(Series("Adjusted annual revenue", names, [a.aar for a in allowances]))
    result.chart("Allowed revenue", "Year", "Revenue (nominal dollars)", series)
