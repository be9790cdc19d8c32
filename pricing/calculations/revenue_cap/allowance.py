"""Each year's allowed revenue, built on the year before."""

from collections.abc import Sequence
from typing import Any

from marketdata.years import Year
from pricing.calculations import documents, ledger, period, terms
from pricing.calculations.corrections import (
    FULLER_WORKINGS,
    INDEXED_REVENUE,
    REBASED_INDEX,
    in_force,
)
from pricing.calculations.cpi import LOWEST_RATIO
from pricing.calculations.revenue_cap import charges
from pricing.calculations.revenue_cap.account import Account
from pricing.calculations.revenue_cap.cleared_accounts import MidYearAccount, TwoYearAccount
from pricing.calculations.revenue_cap.inputs import TRUE_UP_LAG, CapYear, RevenueCapInputs
from pricing.calculations.revenue_cap.showing import Allowance, show_decision, show_years
from workings import Expr, Quantity, Refusal, Result
from workings.scope import NOMINAL
from workings.units import DOLLARS

ACCOUNTS = {"mid-year": MidYearAccount, "two-years": TwoYearAccount}


def calculate(inputs: RevenueCapInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    rates = _Rates(result, inputs)
    account = ACCOUNTS.get(inputs.account or "", Account)(result, inputs, rates.wacc)
    account.close_open_years()
    allowances: list[Allowance] = []
    for position, row in enumerate(inputs.years):
        before = allowances[-1].aar if allowances else None
        allowances.append(_allowance(result, inputs, row, before, account, rates.change(row)))
        account.close(position, allowances[-1].tar)
    show_decision(result, inputs, allowances)
    account.say()
    show_years(result, inputs, allowances)
    result.reading(inputs.index.reading)
    account.show()
    charges.test(result, inputs, allowances)
    _warn(result, inputs, allowances)
    result.offer(
        "cpi_changes", ({"year": a.row.year, "cpi_change": a.cpi_change} for a in allowances[1:])
    )
    return result


class _Rates:
    """Each year's CPI change and WACC, worked out once, when first asked for."""

    def __init__(self, result: Result, inputs: RevenueCapInputs) -> None:
        self._result, self._indexation = result, inputs.indexation
        self._changes: dict[str, Quantity | None] = {}
        self._waccs: dict[str, Quantity] = {}

    def change(self, row: CapYear) -> Quantity | None:
        """None only in the first year, whose revenue needs none."""
        if row.year not in self._changes:
            self._changes[row.year] = self._indexation.change(
                self._result, row.year, row.cpi_change
            )
        return self._changes[row.year]

    def wacc(self, row: Any) -> Quantity:
        if row.wacc is None and row.year not in self._waccs:
            change = self.change(row)
            assert change is not None
            derived = ledger.derived_wacc(self._result, row.year, row.real_wacc, change)
            self._waccs[row.year] = derived
        return self._waccs.get(row.year, row.wacc)


def _allowance(
    result: Result,
    inputs: RevenueCapInputs,
    row: CapYear,
    before: Quantity | None,
    account: Account,
    change: Quantity | None,
) -> Allowance:
    def figure(name: str, label: str, formula: Expr | int, symbol: str, **more: str) -> Quantity:
        name, label = f"{name}/{row.year}", f"{label}, {row.year}"
        return result.figure(name, label, formula, DOLLARS, symbol=symbol, year=row.year, **more)

    x = inputs.x_of(row)
    if before is None:
        base = _first_revenue(result, inputs)
    else:
        assert change is not None
        base = before * (1 + change) * (1 - x)
    aar = figure("aar", "Adjusted annual revenue", base * (1 + row.s), "AAR")
    owed, note = account.true_up(row, aar)
    cited = documents.ACCOUNTS.get(inputs.account or "", "")
    true_up = figure("true_up", "True-up", owed, "T", note=note, citation=cited)
    allowed = terms.plus(
        aar, row.incentive, row.carryover, row.adjustment, true_up, row.pass_through
    )
    tar = figure("tar", "Total allowable revenue", allowed, "TAR")
    charge = charges.charge(result, row, tar, inputs.charge_places)
    return Allowance(row, change, x, aar, true_up, tar, charge)


def _first_revenue(result: Result, inputs: RevenueCapInputs) -> Expr:
    """In the first year's own dollars, if it is given in another's and the CPI allows."""
    revenue, first = inputs.first_year_revenue, inputs.years[0]
    if revenue.scope.year not in ("", first.year):
        result.record.doubts["year/first_year_revenue"] = (
            f"The first year's revenue is linked to a figure for {revenue.scope.year}, and the "
            f"period starts in {first.year}."
        )
    if not (base := Year(inputs.base_year or revenue.scope.base_year)):
        return revenue
    if base.start == first.year.start:
        result.rebased.add(revenue.id)
        return revenue
    growth = inputs.growth_from(base)
    if growth is None or not in_force(INDEXED_REVENUE, inputs):
        return revenue
    over_time = growth.value if base < first.year else 1 / growth.value
    if over_time < LOWEST_RATIO and in_force(REBASED_INDEX, inputs):
        raise Refusal(
            f"The index numbers for {base} and {first.year} seem to be on two reference bases. "
            "Take them all from one release.",
            "cpi",
        )
    result.rebased.add(revenue.id)
    reading = (
        f"The first year's revenue is in real {base} dollars, and is indexed to {first.year} by "
        "the CPI that the cap uses for each of those years."
    )
    result.reading(reading)
    label = f"First year's revenue, in {first.year} dollars"
    return result.step(label, revenue * growth, DOLLARS, symbol="AR", note=reading)


def _warn(result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]) -> None:
    for position, allowance in enumerate(allowances):
        year = allowance.row.year
        inputs.indexation.warn_if_overridden(result, year, allowance.row.cpi_change)
        if year <= inputs.decided and inputs.awaits_true_up(position):
            source = period.later(year, -TRUE_UP_LAG)
            result.warn(f"{year} has no true-up, because {source} has no actual revenue.")
        if allowance.tar.value <= 0:
            result.warn(f"Allowed revenue for {year} is not positive. Check its adjustments.")
    if in_force(FULLER_WORKINGS, inputs):
        typed = {row.year: row.cpi_change for row in inputs.years[1:]}
        inputs.indexation.warn_if_a_forecast(result, typed)
    if not inputs.is_banded and inputs.threshold is not None:
        result.warn("The materiality threshold is not used: only a banded account has one.")
