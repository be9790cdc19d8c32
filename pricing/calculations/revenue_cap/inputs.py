from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import period, terms
from pricing.calculations.cpi import METHODS, Index, IndexNumber, base_problems, named, read_files
from workings import Problem, Quantity
from workings.units import DOLLARS, PERCENT

# A year's balance is known during the next, and so reaches prices in the one after.
TRUE_UP_LAG = 2


class CapYear(Row):
    year: years.Year = fields.year("Year", "A year of the regulatory period, such as 2019-20.")
    actual_revenue: Quantity | None = fields.number(
        "Actual revenue", DOLLARS, "What was collected, once the year is over.",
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
        "Adjustment", "Other adjustments, which the side constraint leaves out.", "B"
    )
    pass_through: Quantity = terms.amount("Pass-through", "Approved cost pass-throughs.", "C")
    cpi_change: Quantity | None = terms.cpi_change(
        "A forecast, which overrides the index.", None, "Own CPI change"
    )
    carried_true_up: Quantity | None = fields.number(
        "Carried true-up", DOLLARS, "A true-up from the previous period that falls in this year.",
        default=None, symbol="T₀",
    )  # fmt: skip


class OpenYear(Row):
    """A year of the previous period whose account was still open when that period was decided."""

    year: years.Year = fields.year("Year", "One of the previous period's last years.")
    allowed_revenue: Quantity = fields.number(
        "Allowed revenue", DOLLARS, "Its total allowable revenue, as decided.", symbol="TAR"
    )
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
    cpi: list[IndexNumber] = fields.table(
        IndexNumber,
        "Consumer price index",
        "Quarterly index numbers: typed, or the ABS workbook or RBA table G1 as published.",
        key=["quarter"],
        default=[],
        reader=read_files,
        formats=("cpi",),
    )
    cpi_method: str = fields.choice(
        "CPI method", "December on December, or a calendar year's quarters on the year before's.",
        METHODS, default="december-quarter",
    )  # fmt: skip
    forecast_cpi: Quantity | None = terms.cpi_change(
        "Stands in for indicative years until their index is added.", None, "Forecast CPI change"
    )
    threshold: Quantity = fields.number(
        "Materiality threshold", PERCENT,
        "A balance beyond this share of the year's allowed revenue is trued up.",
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
    decision_year: str | None = period.decision_year(
        "the last year that rests on no forecast CPI and awaits no true-up"
    )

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
        for position, (before, row) in enumerate(pairwise(self.years), 1):
            forecast = row.cpi_change is not None or self.index.missing(row.year)
            if forecast or self.awaits_true_up(position):
                return before.year
        return self.years[-1].year

    def awaits_true_up(self, position: int) -> bool:
        year = self.years[position].year
        source = self.years.at(year, TRUE_UP_LAG) or self.open_years.at(year, TRUE_UP_LAG)
        return source is not None and source.actual_revenue is None

    def takes_forecast(self, year: str) -> bool:
        indicative = year > self.decided
        return self.forecast_cpi is not None and indicative and self.index.is_unpublished(year)

    def rules(self) -> Iterator[Problem]:
        if faults := self.years.problems("years") + self.open_years.problems("open_years"):
            yield from faults
            return
        yield from period.decision_problems(self.decision_year, self.years)
        if self.open_years and (last := self.years[0].year.later(-1)) != self.open_years[-1].year:
            yield Problem("open_years", f"These must end with {last}, the year before the period.")
        yield from self._account_problems()
        yield from self._missing_quarters()
        yield from base_problems(self.cpi)

    def _account_problems(self) -> Iterator[Problem]:
        tables: dict[str, list[Any]] = {"open_years": self.open_years, "years": self.years}
        last = max(
            (
                row.year
                for rows in tables.values()
                for row in rows
                if row.actual_revenue is not None
            ),
            default="",
        )
        for name, rows in tables.items() if last else ():
            for position, row in enumerate(rows):
                if row.actual_revenue is None and row.year < last:
                    message = f"This is needed, since the account runs on to {last}."
                    yield Problem(f"{name}/{position}/actual_revenue", message)
                # A period's final year earns interest at its own WACC, and not at the next one's.
                if row.wacc is None and (
                    row.year <= last or (position and rows[position - 1].year == last)
                ):
                    message = (
                        f"This is needed for interest on the balance of {min(row.year, last)}."
                    )
                    yield Problem(f"{name}/{position}/wacc", message)

    def _missing_quarters(self) -> Iterator[Problem]:
        for position, row in enumerate(self.years[1:], 1):
            missing = self.index.missing(row.year)
            if missing and row.cpi_change is None and not self.takes_forecast(row.year):
                yield Problem(
                    f"years/{position}/year",
                    f"{row.year} needs the index for "
                    f"{terms.listed([named(q) for q in missing], 8)}. "
                    "Add to the consumer price index, or give a forecast CPI change.",
                )
