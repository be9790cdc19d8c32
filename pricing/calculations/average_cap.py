"""A cap on average revenue: dollars a kWh, indexed each year, times the energy of two years ago."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import indexation, period, terms
from pricing.calculations.cpi import Index, IndexNumber, base_problems
from pricing.calculations.indexation import Indexation
from workings import Expr, Problem, Quantity, Result, Series
from workings.scope import NOMINAL
from workings.units import DOLLARS

HEADINGS = [
    "Year", "Status", "CPI change", "X factor", "Average cap", "Energy two years before",
    "Pass-through", "Allowed revenue",
]  # fmt: skip


class AverageYear(Row):
    year: years.Year = fields.year("Year", "A year of the regulatory period, such as 2017-18.")
    x: Quantity = terms.x_factor("Positive lowers the cap. The first year uses none.", "0")
    energy_kwh: Quantity | None = fields.number(
        "Energy two years before", terms.KWH,
        "What was delivered two years before this one. The year being decided needs it.",
        default=None, gt=0, symbol="q",
    )  # fmt: skip
    pass_through: Quantity | None = terms.optional_amount(
        "Pass-through", "Approved cost pass-throughs, added to the year's revenue.", "C"
    )
    cpi_change: Quantity | None = terms.cpi_change("Overrides the index.", None, "Own CPI change")


class AverageCapInputs(Inputs):
    first_year_cap: Quantity = fields.number(
        "First year's cap", terms.PER_KWH, "The most average revenue allowed in the first year.",
        gt=0, symbol="a",
    )  # fmt: skip
    years: Yearly[AverageYear] = fields.yearly(
        AverageYear, "Years", "A row for each year of the period, in order."
    )
    cpi: list[IndexNumber] = indexation.index_field()
    cpi_method: str = indexation.method_field()
    forecast_cpi: Quantity | None = indexation.forecast_field()
    decision_year: str | None = period.decision_year("the last year that has its energy")

    @cached_property
    def decided(self) -> str:
        known = [row.year for row in self.years if row.energy_kwh is not None]
        chosen = self.decision_year or period.version_year(self, self.years)
        return chosen or max(known, default=self.years[0].year)

    @cached_property
    def indexation(self) -> Indexation:
        return Indexation(Index(self.cpi, self.cpi_method), self.forecast_cpi, self.decided)

    def rules(self) -> Iterator[Problem]:
        if faults := self.years.problems("years"):
            yield from faults
            return
        yield from period.decision_problems(self.decision_year, self.years)
        for position, row in enumerate(self.years):
            if position and row.cpi_change is None:
                yield from self.indexation.problems(f"years/{position}/year", row.year)
            if row.year == self.decided and row.energy_kwh is None:
                message = f"The energy of {row.year.later(-2)} is needed to set {row.year}."
                yield Problem(f"years/{position}/energy_kwh", message)
        yield from base_problems(self.cpi)


def calculate(inputs: AverageCapInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    rows: list[list[Any]] = []
    caps: list[Quantity] = []
    changes: dict[str, Quantity | None] = {}
    for row in inputs.years:
        year, change, tar = row.year, None, None
        formula: Expr = inputs.first_year_cap
        if caps:
            change = changes[year] = inputs.indexation.change(result, year, row.cpi_change)
            assert change is not None
            formula = caps[-1] * (1 + change) * (1 - row.x)
            inputs.indexation.warn_if_overridden(result, year, row.cpi_change)
        name, label = f"average_cap/{year}", f"Average cap, {year}"
        caps.append(result.figure(name, label, formula, terms.PER_KWH, symbol="a", year=year))
        if row.energy_kwh is not None:
            allowed = terms.plus(caps[-1] * row.energy_kwh, row.pass_through)
            name, label = f"tar/{year}", f"Allowed revenue, {year}"
            tar = result.figure(name, label, allowed, DOLLARS, symbol="TAR", year=year)
        x, status = None if change is None else row.x, period.status(year, inputs.decided)
        rows.append([year, status, change, x, caps[-1], row.energy_kwh, row.pass_through, tar])
        if year == inputs.decided:
            _decide(result, row, caps[-1], tar, change)
    terms.table(result, "The average cap, in nominal dollars", HEADINGS, rows)
    names = [period.chart_label(year, inputs.decided) for year in inputs.years.years]
    series = [Series("Average cap", names, caps, "bar")]
    result.chart("The average cap", "Year", "Cap ($/kWh)", series, places=terms.PER_KWH.places)
    inputs.indexation.warn_if_a_forecast(result, {r.year: r.cpi_change for r in inputs.years[1:]})
    result.reading(inputs.indexation.numbers.reading)
    result.reading("Neither the CPI change nor the cap is rounded.")
    result.offer("cpi_changes", ({"year": y, "cpi_change": c} for y, c in changes.items()))
    return result


def _decide(
    result: Result, row: AverageYear, cap: Quantity, tar: Quantity | None, change: Quantity | None
) -> None:
    """The decided year again, under the names that a revenue cap gives it."""
    assert tar is not None
    allowed = result.figure("allowed_revenue", "Allowed revenue this year", tar, DOLLARS)
    average = result.figure("average_cap", "Average cap this year", cap, cap.unit)
    shown = [allowed, average, result.figure("x", "X factor this year", row.x, terms.RATE)]
    if change is not None:
        shown.append(result.figure("cpi_change", "CPI change this year", change, terms.RATE))
    result.table(
        f"Decision for {row.year}, in nominal dollars",
        ["Figure", "Value"],
        ([figure.label.removesuffix(" this year"), figure] for figure in shown),
    )
    result.headline(allowed, average)
    result.say(
        f"Prices for {row.year} may raise ", allowed,
        f" on the quantities of {row.year.later(-2)}, at an average cap of ", average, ".",
    )  # fmt: skip
