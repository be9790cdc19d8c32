"""The kinds of this app."""

from determinations.core.calculating.kinds import Kind
from formulas.calculations import report, rolling
from formulas.calculations.aids import aids
from formulas.calculations.inputs import FormulaInputs

FORMULA = Kind(
    name="formula",
    title="Formulas",
    description="A step of your own, written as in Excel with names for cells, with any tables "
    "and checks that it needs.",
    subject="Other calculations",
    inputs=FormulaInputs,
    calculate=report.calculate,
    aids=aids,
    essentials=["values", "formulas", "checks"],
    hold=rolling.hold,
    roll_forward=rolling.roll_forward,
)
