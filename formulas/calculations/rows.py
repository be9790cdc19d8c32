"""The rows of each of a formula component's tables."""

from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.input_type import REQUIRED
from determinations.core.inputs.model import Row
from determinations.core.inputs.specs import Flag
from formulas.calculations.specs import AnyNumber, FormulaText, read_name, read_unit
from workings import Quantity
from workings.units import COUNT

LETTERS = "abcdefghij"
TOTALS = {"sum": "Total", "average": "Average"}


def _name() -> Any:
    return fields.text("Name", "What formulas call it, such as licence_fee.", read=read_name)


def _unit(help: str = "Such as $, $/MWh or %.") -> Any:
    return fields.text("Unit", help, default=None, read=read_unit)


def _label() -> Any:
    return fields.text("Label", "What readers see, if not the name.", default=None)


def _places() -> Any:
    return fields.whole("Places", "Decimal places to show. It rounds nothing.", 0, 10, default=None)


def _citation() -> Any:
    return fields.text("Citation", "The document and clause that it comes from.", default=None)


def _table() -> Any:
    return fields.text("Table", "Its table's title. Needed only if there are two.", default=None)


def _formula(label: str, help: str, default: Any = REQUIRED) -> Any:
    return fields.declare(FormulaText(label=label, help=help, default=default))


def _number(label: str, help: str, **options: Any) -> Any:
    return fields.declare(AnyNumber(label=label, help=help, unit=COUNT, **options))


def _typed(letter: str) -> Any:
    return _number(letter, f"The number for the column that is typed in {letter}.", default=None)


class Value(Row):
    name: str = _name()
    value: Quantity = _number(
        "Value", "A number, a rate with its % sign, or a link to a figure.", stands_alone=True
    )
    unit: str | None = _unit("Such as $, $/MWh or %. A linked figure is converted to it.")
    label: str | None = _label()


class Formula(Row):
    name: str = _name()
    formula: str = _formula("Formula", "As in Excel, with names for cells.")
    unit: str | None = _unit()
    label: str | None = _label()
    places: int | None = _places()
    headline: bool | None = fields.declare(
        Flag(label="Headline", help="Whether it is the answer that leads the result.", default=None)
    )
    citation: str | None = _citation()


class Check(Row):
    name: str = _name()
    test: str = _formula("Test", "A comparison that must hold, such as levy <= ceiling.")
    label: str | None = _label()
    citation: str | None = _citation()


class Column(Row):
    name: str = _name()
    typed_in: str | None = fields.choice(
        "Typed in", "For a column of inputs: where its numbers stand under Rows.",
        {letter: letter.upper() for letter in LETTERS}, default=None,
    )  # fmt: skip
    formula: str | None = _formula(
        "Formula", "For a calculated column. Another column's name gives this row's value.", None
    )
    unit: str | None = _unit()
    label: str | None = _label()
    places: int | None = _places()
    total: str | None = fields.choice(
        "Total", "A figure at its foot.", {"sum": "Sum", "average": "Average"}, default=None
    )
    table: str | None = _table()
    citation: str | None = _citation()


class TableRow(Row):
    row: str = fields.text("Row", "Such as a year or a tariff.")
    a: Quantity | None = _typed("A")
    b: Quantity | None = _typed("B")
    c: Quantity | None = _typed("C")
    d: Quantity | None = _typed("D")
    e: Quantity | None = _typed("E")
    f: Quantity | None = _typed("F")
    g: Quantity | None = _typed("G")
    h: Quantity | None = _typed("H")
    i: Quantity | None = _typed("I")
    j: Quantity | None = _typed("J")
    table: str | None = _table()


Named = Value | Formula | Check | Column


def label_of(row: Named) -> str:
    words = " ".join(row.name.replace("_", " ").split()) or row.name
    return row.label or words[0].upper() + words[1:]


def folded(text: str | None) -> str:
    """A row's or a table's name, the same whatever its case and spacing."""
    return " ".join((text or "").split()).casefold()
