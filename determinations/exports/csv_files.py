"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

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

    rows = ([cell(c, unit) for c, unit in zip(row, units, strict=True)] for row in table.rows)
    return write([[as_text(heading) for heading in record.headings(table)], *rows])
