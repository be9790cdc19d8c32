"""A pass-through account, whose last year's revenue is set to clear it."""

from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import period, terms
from workings import Expr, Problem, Quantity, Result, Series, round_half_up, square_root
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

ACCOUNTS = {
    "distribution": "Distribution",
    "transmission": "Transmission",
    "scheme": "Jurisdictional scheme",
}


class AccountYear(Row):
    year: years.Year = fields.year("Year", "A regulatory year, such as 2019-20.")
    wacc: Quantity = fields.number("WACC", PERCENT, "Nominal, for interest.", symbol="w")
    cost: Quantity = fields.number(
        "Cost", DOLLARS, "What is to be passed through: actual, estimated or forecast.", symbol="C"
    )
    revenue: Quantity | None = fields.number(
        "Revenue", DOLLARS, "What was collected. Leave the last year's blank.",
        default=None, symbol="R",
    )  # fmt: skip


class PassThroughInputs(Inputs):
    account: str | None = fields.choice(
        "Account", "What is recovered. Each scheme has an account of its own.", ACCOUNTS,
        default=None,
    )  # fmt: skip
    opening_balance: Quantity = terms.amount(
        "Opening balance", "The account at the start. Over-recovery is positive.", "O"
    )
    years: Yearly[AccountYear] = fields.yearly(
        AccountYear,
        "Years",
        "In order, ending with the year being priced. Nominal dollars.",
    )

    def rules(self) -> Iterator[Problem]:
        if faults := self.years.problems("years"):
            yield from faults
            return
        *earlier, last = self.years
        for index, row in enumerate(earlier):
            if row.revenue is None:
                yield Problem(f"years/{index}/revenue", "This is needed in all but the last year.")
        if last.revenue is not None:
            message = "The last year's revenue is calculated. Clear this, or add the next year."
            yield Problem(f"years/{len(earlier)}/revenue", message)


def calculate(inputs: PassThroughInputs) -> Result:
    result = Result()
    *earlier, last = inputs.years
    result.applies_to(dollars=NOMINAL, year=last.year)
    balances, revenues = [inputs.opening_balance], []
    for row in earlier:
        assert row.revenue is not None
        revenues.append(row.revenue)
        balances.append(_closing(result, row, _balance(row, balances[-1], row.revenue)))
    adjustment = result.figure(
        "adjustment",
        "Adjustment to clear the account",
        -balances[-1] * square_root(1 + last.wacc),
        DOLLARS,
        symbol="A",
    )
    required = result.figure(
        "required_revenue", "Required revenue", last.cost + adjustment, DOLLARS, symbol="R"
    )
    revenues.append(required)
    # The square root leaves a residue far below a cent.
    balances.append(
        _closing(result, last, round_half_up(_balance(last, balances[-1], required), 2))
    )
    result.headline(required, adjustment)
    result.say(f"Prices for {last.year} must recover ", required, ", in nominal dollars.")
    result.say("That is a cost of ", last.cost, " and ", adjustment, " to clear the account.")
    _show(result, inputs, balances, revenues)
    result.reading(
        "Revenue and cost fall in the middle of the year and earn half a year's compound interest. "
        "This is the ordinary form of the account, and is not taken from a regulator's decision."
    )
    return result


def _balance(row: AccountYear, opening: Quantity, revenue: Quantity) -> Expr:
    return opening * (1 + row.wacc) + (revenue - row.cost) * square_root(1 + row.wacc)


def _closing(result: Result, row: AccountYear, formula: Expr) -> Quantity:
    name, label = f"closing_balance/{row.year}", f"Closing balance, {row.year}"
    return result.figure(name, label, formula, DOLLARS, symbol="K", year=row.year)


def _show(
    result: Result, inputs: PassThroughInputs, balances: list[Quantity], revenues: list[Quantity]
) -> None:
    years, rows = [row.year for row in inputs.years], []
    for row, opening, revenue, closing in zip(
        inputs.years, balances[:-1], revenues, balances[1:], strict=True
    ):
        earned = closing - opening - (revenue - row.cost)
        interest = result.step(f"Interest, {row.year}", earned, DOLLARS)
        status = period.status(row.year, years[-1])
        rows.append([row.year, status, opening, revenue, row.cost, interest, closing])
    name = f"{ACCOUNTS[inputs.account]} account" if inputs.account else "Account"
    result.table(
        f"{name}, in nominal dollars",
        ["Year", "Status", "Opening balance", "Revenue", "Cost", "Interest", "Closing balance"],
        rows,
        note="Over-recovery is positive. The last year's revenue is what prices must recover.",
    )
    result.chart(
        "Revenue against cost",
        "Year",
        "Amount (nominal dollars)",
        [
            Series("Cost", years, [row.cost for row in inputs.years], "bar"),
            Series("Revenue", years, revenues, "bar"),
        ],
    )
    result.chart(
        "The account's balance",
        "Year",
        "Over-recovery (nominal dollars)",
        [Series("Closing balance", years, balances[1:], "bar")],
    )
