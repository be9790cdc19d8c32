"""An account's sentences and chart, and its result as the first release gave it.

Only `verify` needs `calculate`, to repeat a result from before an account's rows were figures.
"""

from collections.abc import Sequence
from typing import Any

from pricing.calculations import ledger, period
from pricing.calculations.pass_through.inputs import PassThroughInputs
from workings import Quantity, Result, Series
from workings.units import DOLLARS


def say(
    result: Result, year: str, required: Quantity, cost: Quantity, adjustment: Quantity, why: str
) -> None:
    result.headline(required, adjustment)
    result.say(f"Prices for {year} must recover ", required, ", in nominal dollars.")
    result.say("That is a cost of ", cost, " and ", adjustment, f" {why}.")


def chart_revenue(
    result: Result, years: Sequence[str], costs: Sequence[Any], revenues: Sequence[Any]
) -> None:
    series = [Series("Cost", years, costs, "bar"), Series("Revenue", years, revenues, "bar")]
    result.chart("Revenue against cost", "Year", "Amount (nominal dollars)", series)


def calculate(result: Result, inputs: PassThroughInputs, title: str) -> Result:
    rows: list[Any] = inputs.years
    last, balances = rows[-1], [inputs.opening_balance]
    revenues = [row.revenue for row in rows[:-1]]

    def close(row: Any, revenue: Quantity) -> None:
        flows = ledger.Flows(row.year, row.wacc, balances[-1], revenue, row.cost)
        balance = ledger.mid_year_balance(flows, cleared=row is last)
        balances.append(ledger.row(result, "closing_balance", row.year, balance))

    for row in rows[:-1]:
        close(row, row.revenue)
    owed = ledger.mid_year_true_up(balances[-1], last.wacc)
    label = "Adjustment to clear the account"
    adjustment = result.figure("adjustment", label, owed, DOLLARS, symbol="A")
    required = result.figure(
        "required_revenue", "Required revenue", last.cost + adjustment, DOLLARS, symbol="R"
    )
    revenues.append(required)
    close(last, required)
    say(result, last.year, required, last.cost, adjustment, "to clear the account")
    table = []
    for row, opening, revenue, closing in zip(rows, balances, revenues, balances[1:], strict=False):
        earned = closing - opening - (revenue - row.cost)
        interest = result.step(f"Interest, {row.year}", earned, DOLLARS)
        status = period.status(row.year, last.year)
        table.append([row.year, status, opening, revenue, row.cost, interest, closing])
    result.table(
        f"{title}, in nominal dollars",
        ["Year", "Status", "Opening balance", "Revenue", "Cost", "Interest", "Closing balance"],
        table,
        note="Over-recovery is positive. The last year's revenue is what prices must recover.",
    )
    years = [row.year for row in rows]
    chart_revenue(result, years, [row.cost for row in rows], revenues)
    series = [Series("Closing balance", years, balances[1:], "bar")]
    result.chart("The account's balance", "Year", "Over-recovery (nominal dollars)", series)
    result.reading(
        "Revenue and cost fall in the middle of the year and earn half a year's compound interest. "
        "This is the ordinary form of the account, and is not taken from a regulator's decision."
    )
    return result
