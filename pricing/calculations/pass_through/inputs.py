from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import carried, ledger, names, terms
from pricing.calculations.corrections import COUNTED_TWICE, in_force
from workings import Problem, Quantity
from workings.units import DOLLARS, PERCENT

ACCOUNTS = {
    "distribution": "Distribution",
    "transmission": "Transmission",
    "scheme": "Jurisdictional scheme",
}


class AccountYear(Row):
    year: years.Year = fields.year("Year", "A regulatory year, such as 2019-20.")
    wacc: Quantity | None = fields.number(
        "WACC", PERCENT, "Nominal, for interest.", default=None, symbol="w"
    )
    cost: Quantity | None = terms.optional_amount(
        "Cost", "What is to be passed through: actual, estimated or forecast.", "C"
    )
    revenue: Quantity | None = terms.optional_amount(
        "Revenue", "What was collected, or an estimate. Leave the final row's blank.", "R"
    )
    carried_true_up: Quantity | None = terms.optional_amount(
        "Carried true-up",
        "Unders and overs from before this account, recovered in this year with no more interest.",
        "T₀",
    )
    real_wacc: Quantity | None = ledger.real_wacc()
    cpi_change: Quantity | None = terms.cpi_change("The actual change, for a real WACC.", None)


class CostPart(Row):
    year: years.Year = fields.year("Year", "One of the account's years.")
    part: str = fields.text("Part", "Such as transmission charges or avoided charges.")
    amount: Quantity = fields.number("Amount", DOLLARS, "Negative for a receipt.")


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
    interest: str | None = fields.choice(
        "Interest",
        "Mid-year keeps one running balance. Two years returns each year's balance two years on, "
        "and needs only a WACC for the year before the one being priced. Left blank, mid-year.",
        ledger.INTEREST,
        default=None,
    )
    clears: bool | None = terms.optional_flag(
        "The last year clears the account",
        "Choose No to give the last year's revenue and carry a balance on. Left blank, Yes.",
    )
    cost_parts: list[CostPart] = fields.table(
        CostPart, "Parts of the cost", "They are added up for each year that has no cost above.",
        key=["year", "part"], default=[],
    )  # fmt: skip
    carried_over: list[carried.Carried] = carried.field()

    @property
    def closed(self) -> list[AccountYear]:
        """The years whose revenue reaches the last year's prices."""
        return self.years[: -2 if self.interest == "two-years" else -1]

    @property
    def is_stated(self) -> bool:
        """Whether this is one year with its unders and overs already worked out."""
        alone = len(self.years) == 1 and "opening_balance" not in self.model_fields_set
        return alone and self.years[0].carried_true_up is not None and self.clears is not False

    def parts_of(self, year: str) -> list[CostPart]:
        return [part for part in self.cost_parts if part.year == year]

    def rules(self) -> Iterator[Problem]:
        if faults := self.years.problems("years") or list(self._rates_and_costs()):
            yield from faults
            return
        for index, row in enumerate(self.closed):
            if row.revenue is None:
                yield Problem(f"years/{index}/revenue", "This is needed to close the year.")
        path, given = f"years/{len(self.years) - 1}/revenue", self.years[-1].revenue is not None
        if self.clears is False and not given:
            yield Problem(path, "This is needed, since the last year does not clear the account.")
        elif self.clears is not False and given:
            message = "The last year's revenue is calculated. Clear this, or add the next year."
            yield Problem(path, message)
        if self.interest == "two-years" and not self.closed and self.opening_balance.value:
            yield Problem(
                "opening_balance",
                "This earns two years' interest, so it needs two years before the last. Enter an "
                "amount that is due sooner as a carried true-up.",
            )

    def _rates_and_costs(self) -> Iterator[Problem]:
        last, closed = len(self.years) - 1, len(self.closed)
        earning = len(self.years)
        if self.interest == "two-years":
            # Interest is earned in each closed year and the one after it.
            earning = closed + 1 if closed else 0
        for index, row in enumerate(self.years):
            path = f"years/{index}"
            yield from ledger.wacc_problems(path, row)
            if row.real_wacc is not None and row.cpi_change is None:
                yield Problem(f"{path}/cpi_change", "This is needed with a real WACC.")
            if (
                row.wacc is None
                and row.real_wacc is None
                and index < earning
                and not self.is_stated
            ):
                yield Problem(f"{path}/wacc", NEEDED)
            if row.cost is not None and self.parts_of(row.year):
                yield Problem(f"{path}/cost", "Give the cost or its parts, and not both.")
            elif row.cost is None and not self.parts_of(row.year) and not closed <= index < last:
                yield Problem(f"{path}/cost", NEEDED)
        for index, part in enumerate(self.cost_parts):
            if part.year not in self.years.years:
                yield Problem(f"cost_parts/{index}/year", f"The account has no {part.year}.")
        parts = {f"cost_parts/{n}/part": row for n, row in enumerate(self.cost_parts)}
        yield from names.respelt((path, "", row.part) for path, row in parts.items())
        if in_force(COUNTED_TWICE, self):
            yield from names.repeated(
                (path, (row.year, names.name_key(row.part))) for path, row in parts.items()
            )
