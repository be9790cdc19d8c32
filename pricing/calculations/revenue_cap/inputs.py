from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Self

from pydantic import model_validator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import indexation, ledger, period, terms
from pricing.calculations.cpi import Index, IndexNumber, base_problems
from pricing.calculations.indexation import Indexation
from pricing.calculations.revenue_cap.account_rules import account_problems
from pricing.calculations.series import X_FACTORS
from pricing.calculations.terms import XYear
from workings import Expr, Problem, Quantity, constant
from workings.units import DOLLARS, PERCENT

# A year's balance is known during the next, and so reaches prices in the one after.
TRUE_UP_LAG = 2
ACCOUNTS = {"banded": "Banded"} | ledger.INTEREST | {"none": "No account"}


class CapYear(Row):
    year: years.Year = fields.year("Year", "A year of the regulatory period, such as 2019-20.")
    actual_revenue: Quantity | None = fields.number(
        "Actual revenue", DOLLARS,
        "What was collected. The mid-year account takes an estimate for last year.",
        default=None, ge=0, symbol="R",
    )  # fmt: skip
    wacc: Quantity | None = fields.number(
        "WACC", PERCENT, "Nominal. Needed for a year with actual revenue, and for the next.",
        default=None, symbol="w",
    )  # fmt: skip
    volume_kwh: Quantity | None = terms.volume()
    x: Quantity | None = terms.x_factor("Replaces the period's. The first year uses none.", None)
    s: Quantity = terms.s_factor()
    incentive: Quantity = terms.amount("Incentive", "Incentive scheme amounts.", "I")
    adjustment: Quantity = terms.amount(
        "Adjustment", "Other yearly adjustments, such as a licence fee.", "B"
    )
    pass_through: Quantity = terms.amount("Pass-through", "Approved cost pass-throughs.", "C")
    cpi_change: Quantity | None = terms.cpi_change(
        "A forecast, which overrides the index.", None, "Own CPI change"
    )
    carried_true_up: Quantity | None = fields.number(
        "Carried true-up", DOLLARS, "A true-up from the previous period that falls in this year.",
        default=None, symbol="T₀",
    )  # fmt: skip
    carryover: Quantity | None = terms.optional_amount(
        "Carryover", "A scheme's carryover from an earlier period. It is not unders and overs.", "F"
    )
    real_wacc: Quantity | None = ledger.real_wacc()
    decided_true_up: Quantity | None = terms.optional_amount(
        "True-up as decided",
        "Keeps an earlier year of a mid-year account as published. Rolling forward fills it.",
        "T",
    )
    set_charge: Quantity | None = fields.number(
        "Charge as set", terms.PER_KWH, "A charge to test, in place of the calculated one.",
        default=None, ge=0, symbol="p",
    )  # fmt: skip


class OpenYear(Row):
    """A year of the previous period whose account was still open when that period was decided."""

    year: years.Year = fields.year("Year", "One of the previous period's last years.")
    allowed_revenue: Quantity = fields.number(
        "Allowed revenue", DOLLARS,
        "Its total allowable revenue, as decided. For a mid-year account, leave out its true-up.",
        symbol="TAR",
    )  # fmt: skip
    actual_revenue: Quantity | None = fields.number(
        "Actual revenue", DOLLARS, "What was collected, once that is known.",
        default=None, ge=0, symbol="R",
    )  # fmt: skip
    wacc: Quantity | None = fields.number(
        "WACC", PERCENT, "Nominal. Needed for a year with actual revenue, and for the next.",
        default=None, symbol="w",
    )  # fmt: skip


class RevenueCapInputs(Inputs):
    first_year_revenue: Quantity = fields.number(
        "First year's revenue", DOLLARS, "Smoothed revenue in the first year.", gt=0, symbol="AR"
    )
    x: Quantity = fields.number(
        "X factor for the period", terms.RATE, "Applies to each year that has none of its own.",
        default="0", symbol="X",
    )  # fmt: skip
    years: Yearly[CapYear] = fields.yearly(
        CapYear,
        "Years",
        "A row for each year of the period, in order.",
    )
    cpi: list[IndexNumber] = indexation.index_field()
    cpi_method: str = indexation.method_field()
    forecast_cpi: Quantity | None = indexation.forecast_field()
    account: str | None = fields.choice(
        "Account",
        "How unders and overs earn interest and are returned. Distributors use mid-year or two "
        "years. Left blank, banded, as in the Northern Territory.",
        ACCOUNTS,
        default=None,
    )
    threshold: Quantity | None = fields.number(
        "Materiality threshold", PERCENT,
        "A banded account trues up a balance beyond this share of the year's allowed revenue.",
        default="0.05", ge=0, le=1, symbol="m",
    )  # fmt: skip
    opening_balance: Quantity = terms.amount(
        "Opening balance", "The account at the start. Over-recovery is positive.", "O"
    )
    open_years: Yearly[OpenYear] = fields.yearly(
        OpenYear,
        "Open years of the previous period",
        "The account runs through these first, so that their true-ups reach this period.",
        default=[],
    )
    x_factors: Yearly[XYear] = fields.yearly(
        XYear, "X factors by year", "From smoothing, where X differs from year to year.",
        default=[], takes=X_FACTORS,
    )  # fmt: skip
    base_year: str | None = fields.year(
        "Base year", "Only for a first year's revenue that is typed in real dollars.",
        default=None,
    )  # fmt: skip
    charge_places: int | None = terms.charge_places()
    decision_year: str | None = period.decision_year(
        "the last year that rests on no forecast CPI and awaits no true-up"
    )

    @model_validator(mode="after")
    def _without_an_unused_threshold(self) -> Self:
        if not self.is_banded and "threshold" not in self.model_fields_set:
            self.__dict__["threshold"] = None
        return self

    @property
    def is_banded(self) -> bool:
        return self.account in (None, "banded")

    @property
    def lag(self) -> int:
        """How many years after its own a year's revenue first reaches prices."""
        return 1 if self.account == "mid-year" else TRUE_UP_LAG

    @property
    def indexation(self) -> Indexation:
        return Indexation(self.index, self.forecast_cpi, self.decided)

    @cached_property
    def index(self) -> Index:
        return Index(self.cpi, self.cpi_method)

    @cached_property
    def decided(self) -> str:
        if self.decision_year:
            return self.decision_year
        # A forecast for the period cannot stand in for the CPI of the year being decided.
        if (year := period.version_year(self, self.years)) and not any(
            row.year <= year and row.cpi_change is None and self.index.missing(row.year)
            for row in self.years[1:]
        ):
            return year
        # These accounts cannot have a year's revenue until the year that it reaches is decided.
        known = [row.year for row in self.years if row.actual_revenue is not None]
        if known and not self.is_banded:
            return min(known[-1].later(self.lag), self.years[-1].year)
        for position, (before, row) in enumerate(pairwise(self.years), 1):
            forecast = row.cpi_change is not None or self.index.missing(row.year)
            if forecast or self.awaits_true_up(position):
                return before.year
        return self.years[-1].year

    def awaits_true_up(self, position: int) -> bool:
        year = self.years[position].year
        source = self.years.at(year, self.lag) or self.open_years.at(year, self.lag)
        return self.account != "none" and source is not None and source.actual_revenue is None

    def takes_forecast(self, year: str) -> bool:
        return self.indexation.takes_forecast(year)

    def x_of(self, row: CapYear) -> Quantity:
        listed = self.x_factors.at(row.year)
        return row.x if row.x is not None else listed.x if listed else self.x

    def growth_from(self, base: str) -> Expr | None:
        """From a base year's dollars to the first year's, if the CPI allows."""
        first = self.years[0]
        if period.start_of(base) == first.year.start:
            return constant(1, "(the same year's dollars)")
        if first.cpi_change is not None and period.start_of(base) == first.year.start - 1:
            return 1 + first.cpi_change
        return self.index.growth(base, first.year)

    def rules(self) -> Iterator[Problem]:
        if faults := self.years.problems("years") + self.open_years.problems("open_years"):
            yield from faults
            return
        yield from period.decision_problems(self.decision_year, self.years)
        if self.open_years and (last := self.years[0].year.later(-1)) != self.open_years[-1].year:
            yield Problem("open_years", f"These must end with {last}, the year before the period.")
        yield from self._option_problems()
        yield from account_problems(self)
        for position, row in enumerate(self.years):
            if row.cpi_change is None and (position or row.real_wacc is not None):
                yield from self.indexation.problems(f"years/{position}/year", row.year)
        yield from base_problems(self.cpi)

    def _option_problems(self) -> Iterator[Problem]:
        for position, row in enumerate(self.years):
            path = f"years/{position}"
            yield from ledger.wacc_problems(path, row)
            if row.set_charge is not None and row.volume_kwh is None:
                yield Problem(f"{path}/volume_kwh", "This is needed to test the charge.")
            if self.x_factors and position and row.x is None and not self.x_factors.at(row.year):
                yield Problem(f"{path}/x", f"The X factors have none for {row.year}.")
        if self.x_factors and "x" in self.model_fields_set:
            yield Problem("x", "Give one X factor for the period or one for each year, not both.")
        if self.base_year and self.first_year_revenue.scope.dollars:
            yield Problem("base_year", "A linked revenue brings its own dollars. Clear this.")
        elif self.base_year and self.growth_from(self.base_year) is None:
            yield Problem(
                "base_year",
                f"The consumer price index must cover {self.base_year} and {self.years[0].year}, "
                "to bring the first year's revenue to that year's dollars.",
            )
