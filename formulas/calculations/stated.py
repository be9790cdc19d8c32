"""The name and unit that a number is given, found in raw inputs that may be half typed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from determinations.core.inputs.links import Raw
from formulas.calculations.rows import folded
from formulas.calculations.specs import tidy_unit


class Stated(NamedTuple):
    name: str
    unit: str


def stated_for(raw: Raw, row: Mapping[str, Any], column: str) -> Stated:
    """A value's are in its own row. Those of a number under Rows are under Columns."""
    holder = row if column == "value" else _column_typed_in(raw, row.get("table"), column)
    return Stated(str(holder.get("name") or ""), tidy_unit(str(holder.get("unit") or "")))


def _column_typed_in(raw: Raw, table: object, letter: str) -> Raw:
    columns = raw.get("columns")
    for column in columns if isinstance(columns, list) else ():
        in_letter = str(column.get("typed_in")).strip().casefold() == letter
        if in_letter and folded(str(column.get("table") or "")) == folded(str(table or "")):
            return dict(column)
    return {}
