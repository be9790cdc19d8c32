"""Revenue smoothing: the X factor at which a steady path has the NPV of the building blocks."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata import years
from pricing.calculations import period, terms
from pricing.calculations.terms import RATE
from workings import Expr, Problem, Quantity, Refusal, Result, Series, absolute, constant, total
from workings.scope import NOMINAL, real
from workings.units import DOLLARS, FACTOR

ANCHORS = {"final-year": "Final year", "first-year": "First year"}
BASES = {"nominal": "Nominal", "real": "Real"}
MOST_YEARS = 50
X_PLACES = 20
# The most that revenue may be multiplied or divided by in a year.
STEEPEST = Decimal(100)
# Wide enough for Excel's 15 digits, and under a cent on an NPV of ten billion dollars.
AGREEMENT = constant("1e-12", "(the tolerance)")


class SmoothingYear(Row):
    year: years.Year = fields.year("Year", "A year of the regulatory period, such as 2019-20.")
    unsmoothed: Quantity = fields.number(
        "Unsmoothed revenue", DOLLARS, "The year's building block costs.", ge=0, symbol="U"
    )
    volume_kwh: Quantity | None = terms.volume()


class SmoothingInputs(Inputs):
    discount_rate: Quantity = fields.number(
        "Discount rate",
        RATE,
        "A real rate for real amounts, a nominal one for nominal.",
        symbol="r",
    )
    inflation: Quantity = fields.number(
        "Inflation", RATE, "Forecast inflation. Leave it blank for real amounts.",
        default="0", symbol="π",
    )  # fmt: skip
    anchor: str = fields.choice(
        "Anchor", "The year in which smoothed revenue equals unsmoothed.", ANCHORS,
        default="final-year",
    )  # fmt: skip
    years: Yearly[SmoothingYear] = fields.yearly(
        SmoothingYear,
        "Years",
        "A row for each year of the period, in order.",
    )
    basis: str | None = fields.choice(
        "Real or nominal", "Left blank, nominal if inflation is given and otherwise real.",
        BASES, default=None,
    )  # fmt: skip
    base_year: str | None = fields.year(
        "Base year", "The year whose dollars real amounts are in.", default=None
    )
    decision_year: str | None = period.decision_year("the first year")

    @property
    def anchored(self) -> int:
        return 0 if self.anchor == "first-year" else len(self.years) - 1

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
        yield from self.years.problems("years")
        yield from period.decision_problems(self.decision_year, self.years)
        if self.basis == "real" and self.inflation.value:
            yield Problem(
                "inflation", "Real amounts do not inflate. Clear this, or choose nominal."
            )
        amounts = [row.unsmoothed.value for row in self.years]
        if not amounts.pop(self.anchored):
            message = "The anchor year needs revenue, since every other year is built on it."
            yield Problem(f"years/{self.anchored}/unsmoothed", message)
        elif not any(amounts):
            yield Problem("years", "Only the anchor year has revenue, so no X factor fits.")


def calculate(inputs: SmoothingInputs) -> Result:
    result = Result()
    result.applies_to(dollars=inputs.stated_basis, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    unsmoothed = [row.unsmoothed for row in inputs.years]
    x = result.found(
        "X factor",
        solve_x(inputs),
        RATE,
        how="Solved by bisection so that smoothed and unsmoothed revenue have the same NPV.",
        name="x_factor",
        symbol="X",
        rests_on=[inputs.discount_rate, inputs.inflation, *unsmoothed],
    )
    smoothed = _smoothed(result, inputs, x)
    npv = result.figure(
        "npv", "NPV of unsmoothed revenue", _npv(inputs, unsmoothed), DOLLARS, symbol="NPV"
    )
    smoothed_npv = result.figure(
        "smoothed_npv", "NPV of smoothed revenue", _npv(inputs, smoothed), DOLLARS, symbol="NPVs"
    )
    agree = result.check(
        "npvs_agree",
        "Smoothed and unsmoothed revenue have the same NPV",
        absolute(smoothed_npv - npv).at_most(npv * AGREEMENT),
        note="The X factor is solved. If an input is changed in the workbook, this fails until "
        "the X factor is solved again.",
    )
    divisor = result.figure(
        "x_factor_as_divisor", "X factor as a divisor", 1 / (1 - x) - 1, RATE, symbol="X′"
    )
    first = result.figure(
        "first_year_revenue",
        "First year's revenue",
        smoothed[0],
        DOLLARS,
        year=inputs.years[0].year,
    )
    result.headline(first, x)
    result.say(
        "Smoothed revenue starts at ", first, f" in {inputs.years[0].year}, in {inputs.dollars}, "
        "with an X factor of ", x, ".",
    )  # fmt: skip
    _show_years(result, inputs, smoothed)
    result.table(
        "X factor and net present value",
        ["Figure", "Value"],
        [
            ["X factor, for multiplying by (1 − X)", x],
            ["X factor, for dividing by (1 + X)", divisor],
            *([figure.label, figure] for figure in (first, npv, smoothed_npv, agree)),
        ],
        note="The two X factors give the same path. A revenue cap takes the first.",
    )
    result.reading(
        f"Smoothed revenue equals unsmoothed revenue in the {ANCHORS[inputs.anchor].lower()}."
    )
    result.reading("Each year's revenue is discounted from the end of that year.")
    return result


def solve_x(inputs: SmoothingInputs) -> Decimal:
    """Bisect on the yearly growth away from the anchor, with which the NPV only rises."""
    discount = 1 / (1 + inputs.discount_rate.value)
    amounts = [row.unsmoothed.value for row in inputs.years]
    anchor = inputs.anchored
    target = sum(amount * discount**k for k, amount in enumerate(amounts))

    def npv(growth: Decimal) -> Decimal:
        path = (growth ** abs(k - anchor) * discount**k for k in range(len(amounts)))
        return amounts[anchor] * sum(path)

    low, high = 1 / STEEPEST, STEEPEST
    if not npv(low) < target < npv(high):
        message = "The anchor year is too far from the others for any X factor to fit. "
        raise Refusal(message + "Check that all are in dollars.", f"years/{anchor}/unsmoothed")
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if npv(middle) < target else (low, middle)
    forward = 1 / high if anchor else high
    return round(1 - forward / (1 + inputs.inflation.value), X_PLACES)


def _smoothed(result: Result, inputs: SmoothingInputs, x: Quantity) -> list[Quantity]:
    growth = result.step("Yearly growth", (1 + inputs.inflation) * (1 - x), FACTOR, symbol="g")
    anchor = inputs.years[inputs.anchored].unsmoothed
    smoothed = []
    for index, row in enumerate(inputs.years):
        away = constant(abs(index - inputs.anchored), "(years from the anchor)")
        if index == inputs.anchored:
            formula: Expr = anchor
        else:
            formula = anchor * growth**away if index > inputs.anchored else anchor / growth**away
        name, label = f"smoothed/{row.year}", f"Smoothed revenue, {row.year}"
        smoothed.append(result.figure(name, label, formula, DOLLARS, symbol="AR", year=row.year))
    return smoothed


def _npv(inputs: SmoothingInputs, amounts: Sequence[Quantity]) -> Expr:
    return total(amount / (1 + inputs.discount_rate) ** k for k, amount in enumerate(amounts, 1))


def _show_years(result: Result, inputs: SmoothingInputs, smoothed: Sequence[Quantity]) -> None:
    decided = inputs.decided
    rows = [
        [row.year, period.status(row.year, decided), row.unsmoothed, revenue,
         terms.charge(result, row.year, revenue, row.volume_kwh)]
        for row, revenue in zip(inputs.years, smoothed, strict=True)
    ]  # fmt: skip
    headings = ["Year", "Status", "Unsmoothed revenue", "Smoothed revenue", "Charge"]
    terms.table(result, f"Revenue, in {inputs.dollars}", headings, rows)
    names = [period.chart_label(row.year, decided) for row in inputs.years]
    result.chart(
        "Revenue before and after smoothing",
        "Year",
        f"Revenue ({inputs.dollars})",
        [
            Series("Unsmoothed", names, [row.unsmoothed for row in inputs.years], "points"),
            Series("Smoothed", names, smoothed),
        ],
    )
