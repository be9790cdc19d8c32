"""The revenue that a pass-through account needs in its last year."""

from collections.abc import Sequence

from marketdata.years import Year
from pricing.calculations import carried, documents, ledger, terms
from pricing.calculations.corrections import CAUTIONS, FULLER_WORKINGS, in_force
from pricing.calculations.ledger import Flows, Posted
from pricing.calculations.names import name_key
from pricing.calculations.pass_through import in_brief
from pricing.calculations.pass_through.inputs import ACCOUNTS, AccountYear, PassThroughInputs
from workings import Expr, Quantity, Result, constant, total
from workings.scope import NOMINAL
from workings.units import DOLLARS


def calculate(inputs: PassThroughInputs) -> Result:
    result = Result()
    last = inputs.years[-1]
    result.applies_to(dollars=NOMINAL, year=last.year)
    title = f"{ACCOUNTS[inputs.account]} account" if inputs.account else "Account"
    if not in_force(FULLER_WORKINGS, inputs):
        return in_brief.calculate(result, inputs, title)
    account = _Account(result, inputs)
    required = account.two_years() if inputs.interest == "two-years" else account.mid_year()
    years = [row.year for row in (*inputs.closed, last)]
    revenues = [*(row.revenue for row in inputs.closed), required]
    in_brief.chart_revenue(result, years, [account.costs[year] for year in years], revenues)
    if account.posted:
        note = "The last year's revenue is what prices must recover."
        if inputs.interest == "two-years":
            note = "A cost includes its year's true-up. A closing balance has two years' interest."
        ledger.show(result, title, account.posted, last.year, "Cost", note)
    result.table(
        f"Revenue for {last.year}, in nominal dollars",
        ["Item", "Amount"],
        ([label, amount] for label, amount in account.summary.items()),
    )
    _show_parts(result, inputs, account.costs)
    carried.doubt_unchanged(result, inputs, inputs.carried_over)
    result.reading(
        "The unders and overs are as stated, with their interest."
        if inputs.is_stated
        else ledger.READINGS[inputs.interest or "mid-year"]
    )
    return result


class _Account:
    def __init__(self, result: Result, inputs: PassThroughInputs) -> None:
        self._result, self._inputs, self._last = result, inputs, inputs.years[-1]
        self._cited = documents.ACCOUNTS[inputs.interest or "mid-year"]
        self._waccs = {row.year: self._wacc(row) for row in inputs.years}
        costs = ((row.year, self._cost(row)) for row in inputs.years)
        self.costs: dict[str, Quantity] = {year: cost for year, cost in costs if cost is not None}
        self.posted: list[Posted] = []
        self.summary: dict[str, Quantity] = {}

    def _wacc(self, row: AccountYear) -> Quantity | None:
        if row.real_wacc is None or row.cpi_change is None:
            return row.wacc
        return ledger.derived_wacc(self._result, row.year, row.real_wacc, row.cpi_change)

    def _rate(self, year: str) -> Quantity:
        wacc = self._waccs[Year(year)]
        assert wacc is not None
        return wacc

    def _cost(self, row: AccountYear) -> Quantity | None:
        if not (parts := self._inputs.parts_of(row.year)):
            return row.cost
        return self._result.figure(
            f"cost/{row.year}", f"Cost, {row.year}", total(part.amount for part in parts), DOLLARS,
            symbol="C", year=row.year,
        )  # fmt: skip

    def _flows(
        self, row: AccountYear, opening: Quantity | None, revenue: Quantity | None, *due: Expr
    ) -> Flows:
        assert revenue is not None
        cost = self.costs[row.year]
        if due or row.carried_true_up is not None:
            formula = terms.plus(cost, row.carried_true_up, *due)
            cost = self._result.step(f"Cost with its true-up, {row.year}", formula, DOLLARS)
        return Flows(row.year, self._rate(row.year), opening, revenue, cost)

    def mid_year(self) -> Quantity:
        balance, last = self._inputs.opening_balance, self._last
        if self._inputs.is_stated:
            return self._require(None)
        for row in self._inputs.closed:
            flows = self._flows(row, balance, row.revenue)
            self.posted.append(ledger.post_mid_year(self._result, flows))
            balance = self.posted[-1].closing
        required = self._require(ledger.mid_year_true_up(balance, self._rate(last.year)))
        flows, cleared = self._flows(last, balance, required), last.revenue is None
        self.posted.append(ledger.post_mid_year(self._result, flows, cleared=cleared))
        if not cleared:
            self._result.say(
                f"The account would close {last.year} at ", self.posted[-1].closing, "."
            )
        return required

    def two_years(self) -> Quantity:
        due: dict[str, Expr] = {}
        for row in self._inputs.closed:
            opening = None if self.posted else self._inputs.opening_balance
            flows = self._flows(
                row, opening, row.revenue, *([due[row.year]] if row.year in due else [])
            )
            next_wacc = self._rate(row.year.later())
            self.posted.append(ledger.post_two_years(self._result, flows, next_wacc))
            due[row.year.later(2)] = -self.posted[-1].closing
        if (before := self._inputs.years.at(self._last.year, 1)) and before.revenue is not None:
            self._result.note(f"The revenue of {before.year} reaches prices only next year.")
        if self._last.year not in due and self._last.carried_true_up is None:
            self._result.warn(f"There is no true-up without {self._last.year.later(-2)}.")
        if in_force(CAUTIONS, self._inputs):
            self._doubt_second_true_up()
        return self._require(due.get(self._last.year))

    def _doubt_second_true_up(self) -> None:
        """The first two years both return balances from before the account's rows."""
        if len(closed := self._inputs.closed) < 2:
            return
        first, second = closed[:2]
        if first.carried_true_up is not None and second.carried_true_up is None:
            self._result.record.doubts["year/carried_true_up"] = (
                f"{first.year} has a carried true-up and {second.year} has none. Any that its "
                "prices recovered would be returned again. Enter it, or 0."
            )

    def _require(self, true_up: Expr | None) -> Quantity:
        """The last year's revenue: what clears the account, unless it is given."""
        result, last, cost = self._result, self._last, self.costs[self._last.year]
        given = [term for term in (true_up, last.carried_true_up) if term is not None]
        owed = terms.plus(*given) if given else constant(0, "(no balance)")
        label, revenue = "Adjustment to clear the account", None
        if last.revenue is not None:
            revenue = result.figure(
                "clearing_revenue", "Revenue that would clear the account", cost + owed, DOLLARS
            )
            label, owed = "Adjustment to the cost", last.revenue - cost
        adjustment = result.figure("adjustment", label, owed, DOLLARS, symbol="A")
        required = result.figure(
            "required_revenue", "Required revenue", cost + adjustment, DOLLARS, symbol="R",
            citation=self._cited,
        )  # fmt: skip
        self.summary = {"Cost": cost, label: adjustment, required.label: required}
        purpose = "to clear the account" if revenue is None else "beyond it"
        in_brief.say(result, last.year, required, cost, adjustment, purpose)
        if revenue is not None:
            self.summary[revenue.label] = revenue
        return required


def _show_parts(result: Result, inputs: PassThroughInputs, costs: dict[str, Quantity]) -> None:
    if not inputs.cost_parts:
        return
    years: Sequence[str] = sorted({part.year for part in inputs.cost_parts})
    labels = {name_key(part.part): part.part for part in inputs.cost_parts}
    amounts = {(name_key(part.part), str(part.year)): part.amount for part in inputs.cost_parts}
    rows = [[label, *(amounts.get((key, year)) for year in years)] for key, label in labels.items()]
    result.table(
        "Parts of the cost, in nominal dollars",
        ["Part", *years],
        [*rows, ["Cost", *(costs[year] for year in years)]],
    )
