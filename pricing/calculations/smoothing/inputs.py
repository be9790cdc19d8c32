from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import period, terms
from pricing.calculations.series import REVENUES
from pricing.calculations.terms import RATE, XYear
from workings import Problem, Quantity
from workings.scope import NOMINAL, real
from workings.units import DOLLARS

ANCHORS = {
    "final-year": "Final year",
    "first-year": "First year",
    "previous-year": "Year before the period, with a P0",
}
BASES = {"nominal": "Nominal", "real": "Real"}
MOST_YEARS = 50


class SmoothingYear(Row):
    year: years.Year = fields.year("Year", "A year of the regulatory period, such as 2019-20.")
    unsmoothed: Quantity = fields.number(
        "Unsmoothed revenue", DOLLARS, "The year's building block costs.", ge=0, symbol="U"
    )
    volume_kwh: Quantity | None = terms.volume()
    wacc: Quantity | None = fields.number(
        "WACC", RATE, "The year's own, in place of one discount rate.", default=None, symbol="w"
    )


class HeldYear(Row):
    year: years.Year = fields.year("Year", "A year that is already decided.")
    smoothed: Quantity = fields.number(
        "Published revenue", DOLLARS, "Its smoothed revenue, as published.", gt=0, symbol="AR"
    )


class SmoothingInputs(Inputs):
    discount_rate: Quantity | None = fields.number(
        "Discount rate",
        RATE,
        "A real rate for real amounts, a nominal one for nominal. Or give each year a WACC.",
        default=None,
        symbol="r",
    )
    inflation: Quantity = fields.number(
        "Inflation", RATE, "Forecast inflation. Leave it blank for real amounts.",
        default="0", symbol="π",
    )  # fmt: skip
    anchor: str = fields.choice(
        "Anchor", "The year whose revenue the path is built on.", ANCHORS,
        default="final-year",
    )  # fmt: skip
    years: Yearly[SmoothingYear] = fields.yearly(
        SmoothingYear,
        "Years",
        "A row for each year of the period, in order, or from the building blocks.",
        takes=REVENUES,
    )
    basis: str | None = fields.choice(
        "Real or nominal", "Left blank, nominal if inflation is given and otherwise real.",
        BASES, default=None,
    )  # fmt: skip
    base_year: str | None = fields.year(
        "Base year", "For real amounts, the year of their dollars.", default=None
    )
    previous_revenue: Quantity | None = terms.optional_amount(
        "Revenue in the year before", "The last period's final year. P0 is the step from it.",
        "AR₀", gt=0,
    )  # fmt: skip
    x_factors: list[XYear] = fields.table(
        XYear, "X factors that are given", "All other years get the same solved X factor.",
        key=["year"], default=[],
    )  # fmt: skip
    annual_update: bool | None = terms.optional_flag(
        "Update X each year",
        "With Yes, rolling forward holds what was published and solves the new year's X. Left "
        "blank, Yes if the years are from building blocks.",
    )
    held: Yearly[HeldYear] = fields.yearly(
        HeldYear, "Years that are held", "Rolling forward fills this, for the annual update.",
        default=[],
    )  # fmt: skip
    charge_places: int | None = terms.charge_places()
    decision_year: str | None = period.decision_year("the first year")

    @property
    def anchored(self) -> int:
        """The position of the year that the others are built on. The year before is at −1."""
        if self.held:
            return len(self.held) - 1
        return {"first-year": 0, "previous-year": -1}.get(self.anchor, len(self.years) - 1)

    @property
    def moving(self) -> list[str]:
        """The years whose X factors shape the path."""
        # The first year has an X factor only if it follows a year before the period.
        first = 0 if self.anchor == "previous-year" else 1
        return [*self.years.years[len(self.held) or first :]]

    @property
    def solved(self) -> list[str]:
        given = {row.year for row in self.x_factors}
        return [year for year in self.moving if year not in given]

    @property
    def is_steady(self) -> bool:
        """Whether one X factor runs from an anchor in the period to every other year."""
        return not (self.x_factors or self.held or self.annual_update) and self.anchored >= 0

    @property
    def dollars(self) -> str:
        implied = "nominal" if "inflation" in self.model_fields_set else "real"
        if (self.basis or implied) == "nominal":
            return "nominal dollars"
        return f"real {self.base_year} dollars" if self.base_year else "real dollars"

    @property
    def decided(self) -> str:
        return self.decision_year or period.version_year(self, self.years) or self.years[0].year

    @property
    def stated_basis(self) -> str:
        """Real amounts that name neither a basis nor a base year are the first year's dollars."""
        if self.dollars == "nominal dollars":
            return NOMINAL
        return real(self.base_year) if self.basis or self.base_year else ""

    def rules(self) -> Iterator[Problem]:
        if not 2 <= len(self.years) <= MOST_YEARS:
            yield Problem("years", f"Smoothing needs from 2 to {MOST_YEARS} years.")
            return
        yield from self._rate_problems()
        faults = self.years.problems("years")
        faults += period.decision_problems(self.decision_year, self.years)
        yield from faults or self._path_problems()
        if self.basis == "real" and self.inflation.value:
            yield Problem(
                "inflation", "Real amounts do not inflate. Clear this, or choose nominal."
            )
        linked = (row for row in self.years if row.wacc is not None and row.unsmoothed.link)
        nominal = any(row.unsmoothed.scope.dollars == NOMINAL for row in linked)
        if nominal and "inflation" not in self.model_fields_set:
            message = "This is needed for nominal revenue, or a cap would add the CPI to it twice."
            yield Problem("inflation", message)
        if self.held or self.anchored < 0:
            return
        amounts = [row.unsmoothed.value for row in self.years]
        if not amounts.pop(self.anchored):
            message = "The anchor year needs revenue, since every other year is built on it."
            yield Problem(f"years/{self.anchored}/unsmoothed", message)
        elif not any(amounts):
            yield Problem("years", "Only the anchor year has revenue, so no X factor fits.")

    def _rate_problems(self) -> Iterator[Problem]:
        unrated = [index for index, row in enumerate(self.years) if row.wacc is None]
        if self.discount_rate is not None and len(unrated) < len(self.years):
            yield Problem("discount_rate", "Give this or a WACC for each year, and not both.")
        elif self.discount_rate is None and len(unrated) == len(self.years):
            yield Problem("discount_rate", NEEDED)
        elif self.discount_rate is None:
            yield from (Problem(f"years/{index}/wacc", NEEDED) for index in unrated)

    def _path_problems(self) -> Iterator[Problem]:
        listed, from_before = self.years.years, self.anchor == "previous-year"
        if from_before and self.previous_revenue is None:
            yield Problem("previous_revenue", "This is needed, since P0 is measured from it.")
        elif self.previous_revenue is not None and not from_before:
            yield Problem("anchor", "Choose the year before the period, or clear its revenue.")
        for index, row in enumerate(self.held):
            if [row.year] != listed[index : index + 1] or row.year >= self.decided:
                message = f"These run from {listed[0]} to the year before the one being decided."
                yield Problem(f"held/{index}/year", message)
                return
        if self.annual_update and len(self.held) < listed.index(years.Year(self.decided)):
            message = f"An update needs the published revenue of each year before {self.decided}."
            yield Problem("held", message)
        for index, given in enumerate(self.x_factors):
            if given.year not in self.moving:
                message = f"Only {terms.listed(self.moving)} can be given an X factor."
                yield Problem(f"x_factors/{index}/year", message)
        if not self.solved:
            yield Problem("x_factors", "Leave a year out, so that its X factor can be solved.")
