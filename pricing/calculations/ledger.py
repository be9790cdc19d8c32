"""A year of an unders and overs account, row by row, as pricing proposals print it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from determinations.core.inputs import fields
from pricing.calculations import documents, period
from workings import Expr, Problem, Quantity, Result, Series, round_half_up, square_root
from workings.units import DOLLARS, PERCENT

INTEREST = {"mid-year": "Mid-year", "two-years": "Two years"}
READINGS = {
    "mid-year": "Revenue and cost fall in the middle of the year and earn half a year's compound "
    "interest. The year before the one being decided is an estimate, and the account is set to "
    "close at zero.",
    "two-years": "A year's over-recovery earns a whole year's interest at its own WACC and another "
    "at the next year's. It is returned in the year after that, with no more interest.",
}
LABELS = {
    "over_recovery": "Over-recovery",
    "interest_on_opening": "Interest on the opening balance",
    "interest_on_recovery": "Interest on the over-recovery",
    "closing_balance": "Closing balance",
}


class Flows(NamedTuple):
    """What a year brings to the account. `opening` is None where no balance is brought in."""

    year: str
    wacc: Quantity
    opening: Quantity | None
    revenue: Quantity
    cost: Quantity


class Posted(NamedTuple):
    flows: Flows
    over_recovery: Quantity
    interest_on_opening: Quantity
    interest_on_recovery: Quantity
    closing: Quantity
    half_year_rate: Quantity | None = None


def real_wacc() -> Any:
    help = "In place of the nominal WACC, which is then (1 + this)(1 + the year's CPI change) − 1."
    return fields.number("Real WACC", PERCENT, help, default=None, symbol="r")


def wacc_problems(path: str, row: Any) -> Iterator[Problem]:
    if row.wacc is not None and row.real_wacc is not None:
        yield Problem(f"{path}/real_wacc", "Give the nominal WACC or the real one, and not both.")


def derived_wacc(result: Result, year: str, real: Quantity, change: Quantity) -> Quantity:
    formula = (1 + real) * (1 + change) - 1
    return result.figure(
        f"wacc/{year}", f"Nominal WACC, {year}", formula, PERCENT, symbol="w", year=year
    )


def row(result: Result, name: str, year: str, formula: Expr | int, cited: str = "") -> Quantity:
    """One of a year's rows. `cited` is the account whose document gives its formula."""
    return result.figure(
        f"{name}/{year}",
        f"{LABELS[name]}, {year}",
        formula,
        DOLLARS,
        symbol={"closing_balance": "K", "over_recovery": "V"}.get(name, ""),
        year=year,
        citation=documents.ACCOUNTS.get(cited, ""),
    )


def mid_year_balance(flows: Flows, *, cleared: bool = False) -> Expr:
    _, wacc, opening, revenue, cost = flows
    assert opening is not None
    balance = opening * (1 + wacc) + (revenue - cost) * square_root(1 + wacc)
    # The square root leaves a residue far below a cent.
    return round_half_up(balance, 2) if cleared else balance


def mid_year_true_up(opening: Quantity, wacc: Quantity) -> Expr:
    return -opening * square_root(1 + wacc)


def post_mid_year(result: Result, flows: Flows, *, cleared: bool = False) -> Posted:
    year, wacc, opening, revenue, cost = flows
    assert opening is not None
    over = row(result, "over_recovery", year, revenue - cost, "mid-year")
    half = result.figure(
        f"half_year_rate/{year}", f"Half a year's interest, {year}", square_root(1 + wacc) - 1,
        PERCENT, year=year,
    )  # fmt: skip
    return Posted(
        flows,
        over,
        row(result, "interest_on_opening", year, opening * wacc, "mid-year"),
        row(result, "interest_on_recovery", year, over * half, "mid-year"),
        row(result, "closing_balance", year, mid_year_balance(flows, cleared=cleared), "mid-year"),
        half,
    )


def post_two_years(result: Result, flows: Flows, next_wacc: Quantity) -> Posted:
    year, wacc, opening, revenue, cost = flows
    rate = (1 + wacc) * (1 + next_wacc) - 1
    over = row(result, "over_recovery", year, revenue - cost, "two-years")
    earned = 0 if opening is None else opening * rate
    on_opening = row(result, "interest_on_opening", year, earned, "two-years")
    on_recovery = row(result, "interest_on_recovery", year, over * rate, "two-years")
    balance = over + on_recovery if opening is None else opening + on_opening + over + on_recovery
    closing = row(result, "closing_balance", year, balance, "two-years")
    return Posted(flows, over, on_opening, on_recovery, closing)


def standing(year: str, decided: str) -> str:
    """Prices are set before the previous year ends, so that year can only be estimated."""
    if year >= decided:
        return "forecast"
    return "estimate" if period.later(year) == decided else "actual"


def show(
    result: Result, title: str, years: Sequence[Posted], decided: str, cost: str, note: str
) -> None:
    """`cost` is the name of what revenue is set against."""
    names = [f"{p.flows.year} ({standing(p.flows.year, decided)})" for p in years]
    lines: dict[str, list[Any]] = {
        "WACC": [p.flows.wacc for p in years],
        "Half a year's interest": [p.half_year_rate for p in years],
        "Revenue": [p.flows.revenue for p in years],
        cost: [p.flows.cost for p in years],
        "Opening balance": [p.flows.opening for p in years],
        LABELS["interest_on_opening"]: [p.interest_on_opening for p in years],
        LABELS["over_recovery"]: [p.over_recovery for p in years],
        LABELS["interest_on_recovery"]: [p.interest_on_recovery for p in years],
        LABELS["closing_balance"]: [p.closing for p in years],
    }
    result.table(
        f"{title}, in nominal dollars",
        ["Item", *names],
        ([label, *cells] for label, cells in lines.items() if cells[0] is not None),
        note=f"Over-recovery is positive. {note}",
    )
    result.chart(
        "The account's balance",
        "Year",
        "Over-recovery (nominal dollars)",
        [Series("Closing balance", names, [p.closing for p in years], "bar")],
    )
