"""An uploaded workbook as cells, each with its value or its formula."""

import io
import math
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import get_column_letter

from determinations.exports.workbook_stamp import Stamp, read_stamp
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.tables import xlsx

MEGABYTE = 1024**2
MOST_UNPACKED_BYTES = 200 * MEGABYTE
MOST_ROWS, MOST_COLUMNS = 1_048_576, 100
# A quoted or escaped % in a number format does not scale the number.
DECORATION = re.compile(r'"[^"]*"|[\\_*].')


class Cell(NamedTuple):
    # Text, a number, a date or time, True or False, or None.
    value: Any = None
    formula: str = ""
    is_percentage: bool = False
    is_error: bool = False

    @property
    def is_blank(self) -> bool:
        return self.value is None and not self.formula

    @property
    def text(self) -> str:
        return "" if self.value is None else " ".join(str(self.value).split())

    def holds_the_same_as(self, other: "Cell") -> bool:
        """For constants. Programs differ in the last of the digits that they save."""
        if isinstance(self.value, Decimal) and isinstance(other.value, Decimal):
            return math.isclose(self.value, other.value, rel_tol=2e-14)
        return (self.text, self.formula) == (other.text, other.formula)


BLANK = Cell()
# Filled cells by column, and rows that have any by row. Both count from 0.
Row = dict[int, Cell]
Sheet = dict[int, Row]


class Book(NamedTuple):
    stamp: Stamp | None
    sheets: dict[str, Sheet]


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row + 1}"


def text_at(sheet: Sheet, row: int, column: int = 0) -> str:
    return sheet.get(row, {}).get(column, BLANK).text


def read_book(file: File) -> Book:
    """Raises `ReadError`. The sheets of a workbook with no stamp are not read."""
    if not xlsx.is_xlsx(file):
        raise ReadError(f"{file.name} is not an .xlsx workbook. Save it as one, with no password.")
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > MOST_UNPACKED_BYTES:
            raise ReadError(
                f"{file.name} unpacks past the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB."
            )
        # It warns of features that it would drop on saving.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(file.content), read_only=True, keep_links=False
            )
            stamp = read_stamp({p.name: str(p.value) for p in book.custom_doc_props.props})
            return Book(stamp, {s.title: _sheet(s) for s in book.worksheets} if stamp else {})
    except ReadError:
        raise
    except (*xlsx.DAMAGE, TypeError, SyntaxError) as error:
        raise ReadError(f"{file.name} is a damaged workbook. Open it and save it again.") from error


def _sheet(sheet: Any) -> Sheet:
    rows: Sheet = {}
    sheet.reset_dimensions()
    for index, cells in enumerate(sheet.iter_rows()):
        if index > MOST_ROWS:
            raise ValueError("more rows than a sheet can have")
        read = ((n, _cell(c)) for n, c in enumerate(cells[:MOST_COLUMNS]) if c.value is not None)
        if row := {column: cell for column, cell in read if not cell.is_blank}:
            rows[index] = row
    return rows


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "f":
        return Cell(formula=str(getattr(value, "text", value)))
    if isinstance(value, int | float) and not isinstance(value, bool):
        # The 15 digits that Excel shows, without the binary noise beyond them.
        return Cell(
            Decimal(f"{value:.15g}"),
            is_percentage="%" in DECORATION.sub("", cell.number_format or ""),
        )
    if isinstance(value, str) and not value.strip():
        return BLANK
    return Cell(value, is_error=cell.data_type == "e")
