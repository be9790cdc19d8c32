"""One cell as the raw value of an input."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from determinations.core.inputs.flat import Item
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.specs import Number
from determinations.core.inputs.typed_text import BLANK, read_text
from formulas.calculations.specs import FormulaText, ambiguous_rate, with_percent_sign
from marketdata.errors import ReadError
from workbench.workbook.cells import Cell
from workings.units import plain


def raw_of(spec: Spec, cell: Cell, row: Mapping[str, str] | None = None) -> Any:
    """`BLANK` for an empty cell. `row` is the text that stands beside it. Raises `ReadError`."""
    value = cell.value
    if cell.formula and isinstance(spec, FormulaText):
        return spec.from_text(cell.formula)
    if cell.formula:
        raise ReadError(
            "This holds a formula, whose working would be lost. Type the value, or give the "
            "working a Formulas component and link to it."
        )
    if cell.is_error:
        raise ReadError(f"This holds the error {value}.")
    if spec.widget == "source" and not cell.is_blank:
        raise ReadError("Files are chosen in the form, and not in a workbook.")
    if isinstance(value, date | time | timedelta):
        return _dated(spec, value)
    if isinstance(value, Decimal) and isinstance(spec, Number):
        return _number(spec, value, cell.is_percentage, row)
    if isinstance(value, Decimal):
        return read_text(spec, plain(value))
    raw = read_text(spec, cell.text, row=row)
    if isinstance(spec, Number) and spec.unit.is_percent and isinstance(raw, str):
        # As text, a rate without its sign is in the same doubt.
        return raw if "%" in cell.text else _number(spec, Decimal(raw).scaleb(2), False, row)
    return raw


def _dated(spec: Spec, value: date | time | timedelta) -> Any:
    if not (isinstance(value, date) and getattr(spec, "item", spec).is_date):
        raise ReadError("Excel has made this a date. Format the cell as text, and type it again.")
    whole_day = isinstance(value, datetime) and value.time() == time()
    return spec.from_text(f"{value:%Y-%m-%d}" if whole_day else f"{value:%Y-%m-%d %H:%M:%S}")


def _number(
    spec: Number, value: Decimal, is_percentage: bool, row: Mapping[str, str] | None
) -> Any:
    if not spec.unit.is_percent:
        return read_text(spec, with_percent_sign(value) if is_percentage else plain(value), row=row)
    if value and not is_percentage:
        raise ReadError(ambiguous_rate(value))
    return plain(value)


def readable(spec: Spec, cell: Cell) -> Any:
    """As `raw_of`, but `BLANK` for what does not read."""
    try:
        return raw_of(spec, cell)
    except ReadError:
        return BLANK


def respelt(spec: Spec, before: Cell, raw: Any) -> bool:
    """Whether a new value is only another way to write what the cell held."""
    was = readable(spec, before)
    return (
        BLANK not in (was, raw)
        and Item("", "", spec, was).canonical() == Item("", "", spec, raw).canonical()
    )
