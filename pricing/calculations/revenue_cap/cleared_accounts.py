"""The two accounts that distributors use, which return every balance however small."""

from typing import Any

from pricing.calculations import ledger, period, terms
from pricing.calculations.ledger import Flows, Posted
from pricing.calculations.revenue_cap.account import Account, Waccs
from pricing.calculations.revenue_cap.inputs import TRUE_UP_LAG, CapYear, RevenueCapInputs
from workings import Expr, Quantity, Result
from workings.units import DOLLARS

TITLE = "Unders and overs account"


class _Cleared(Account):
    def __init__(self, result: Result, inputs: RevenueCapInputs, wacc: Waccs) -> None:
        super().__init__(result, inputs, wacc)
        self._posted: list[Posted] = []

    def _closed(self, year: str) -> str:
        if ledger.standing(year, self._inputs.decided) == "actual":
            return super()._closed(year)
        return f"The account is estimated to close {year} at "


class MidYearAccount(_Cleared):
    """One running balance. Revenue is set against the allowance without its true-up."""

    def __init__(self, result: Result, inputs: RevenueCapInputs, wacc: Waccs) -> None:
        super().__init__(result, inputs, wacc)
        self._costs: dict[str, Quantity] = {}
        self._has_balance = "opening_balance" in inputs.model_fields_set

    def true_up(self, row: CapYear, aar: Quantity) -> tuple[Expr | int, str]:
        # A true-up from a previous period is not in the balance, so it must be in the cost.
        cost = terms.plus(
            aar, row.incentive, row.carryover, row.adjustment, row.carried_true_up, row.pass_through
        )
        if self._has_balance or row.actual_revenue is not None or row.year == self._inputs.decided:
            self._costs[row.year] = self._result.figure(
                f"cost/{row.year}", f"Allowed revenue before the true-up, {row.year}", cost,
                DOLLARS, symbol="C", year=row.year,
            )  # fmt: skip
        if row.decided_true_up is not None:
            return row.decided_true_up, "As it was decided, on the estimates of the time."
        if self._has_balance:
            self.true_ups[row.year] = ledger.mid_year_true_up(self._opening, self._wacc(row))
        owed, note = super().true_up(row, aar)
        if self._has_balance and row.year < self._inputs.decided:
            note = "Restated on the revenue known today. It does not affect the balance."
        return owed, note

    def _close(self, years: list[Any], position: int, allowed: Quantity) -> None:
        row = years[position]
        cleared = row.actual_revenue is None
        if cleared and not self._has_balance:
            return
        revenue, cost = (
            allowed if cleared else row.actual_revenue,
            self._costs.get(row.year, allowed),
        )
        flows = Flows(row.year, self._wacc(row), self._opening, revenue, cost)
        self._posted.append(ledger.post_mid_year(self._result, flows, cleared=cleared))
        self._has_balance = not cleared
        if not cleared:
            self.closings[row.year] = self._opening = self._posted[-1].closing

    def show(self) -> None:
        self._result.reading(ledger.READINGS["mid-year"])
        if self._posted:
            note = "Forecast revenue is the total allowable revenue, which clears the account."
            cost = "Allowed revenue before the true-up"
            ledger.show(self._result, TITLE, self._posted, self._inputs.decided, cost, note)
            self._show_carried(self._opening)


class TwoYearAccount(_Cleared):
    """Each year is settled on its own, against its allowance with its true-up."""

    def _close(self, years: list[Any], position: int, allowed: Quantity) -> None:
        row, inputs = years[position], self._inputs
        if row.actual_revenue is None:
            return
        following = inputs.open_years.at(row.year, -1) or inputs.years.at(row.year, -1) or row
        opening = None if self._posted else inputs.opening_balance
        flows = Flows(row.year, self._wacc(row), opening, row.actual_revenue, allowed)
        self._posted.append(ledger.post_two_years(self._result, flows, self._wacc(following)))
        closing = self.closings[row.year] = self._posted[-1].closing
        self.true_ups[period.later(row.year, TRUE_UP_LAG)] = -closing

    def show(self) -> None:
        self._result.reading(ledger.READINGS["two-years"])
        if self._posted:
            note = "Each closing balance has two years' interest, and is trued up two years on."
            cost = "Total allowable revenue"
            ledger.show(self._result, TITLE, self._posted, self._inputs.decided, cost, note)
            self._show_carried(None)
        if self._inputs.years[-1].year in self.closings:
            self._result.reading("The period's final year earns its own WACC for both years.")
