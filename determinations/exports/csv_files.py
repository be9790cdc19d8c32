"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

from determinations.core.editions.located import united
from workings.record import Cell, Record, Ref, Table

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def write(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def table_csv(record: Record, table: Table) -> str:
    """Numbers have the places that the page shows, and no separators."""
    units = record.column_units(table)

    def cell(cell: Cell, unit: str | None) -> str:
        if not isinstance(cell, Ref):
            return as_text(cell)
        node = record.nodes[cell.node]
        if node.value is None or node.kind == "check":
            return node.show()
        number = node.shown_unit.number(Decimal(node.value)).replace(",", "").replace("−", "-")
        return number + "%" if unit is None and node.unit.is_percent else number

    def measure(cell: Cell) -> str:
        return as_text(united(record.nodes[cell.node]).unit.symbol) if isinstance(cell, Ref) else ""

    # Units that no heading or cell gives go in further columns, so that the numbers stay numbers.
    headings = record.headings(table)
    unstated = [
        index
        for index, unit in enumerate(units)
        if (unit is None or (not unit and "Unit" not in headings))
        and any(measure(row[index]) for row in table.rows)
    ]
    headings += [f"Unit of {table.headings[index]}" for index in unstated]
    rows = (
        [*map(cell, row, units), *(measure(row[index]) for index in unstated)] for row in table.rows
    )
    return write([[*map(as_text, headings)], *rows])
