"""The sheets of a workbook, as text."""

import csv
import io
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from marketdata.errors import Question, ReadError
from marketdata.files import OLE, File
from marketdata.options import Options
from marketdata.spelling import quoted
from marketdata.tables import delimited, error_cells, layout, nem12, parser, strays, xlsx
from marketdata.tables.mms import Reports
from marketdata.tables.sniffing import Text, sniff
from marketdata.tables.table import Table

ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
MERGED = "#MERGED_WITH_CELL_ABOVE"


def read(file: File, options: Options, reports: Reports) -> list[Table]:
    """A table for each sheet that has one. Sheets in the MMS layout go to `reports`."""
    tables: list[Table] = []
    fault, found = ReadError(f"{file.name} is an empty workbook."), False
    for sheet in sheets_of(file, options):
        name, rows = f"{file.name}, sheet {sheet.name}", sheet.rows
        if _is_mms(rows) and reports.take(_as_text(name, rows)):
            found = True
            continue
        if _is_nem12(rows) and (meters := nem12.read(name, _as_text(name, rows).content, options)):
            meters.sheet, meters.workbook = sheet.name, file.name
            tables.append(meters)
            continue
        filled = [(line, cells) for line, cells in enumerate(rows, 1) if any(cells)]
        if len(filled) < 2:
            fault = ReadError(f"{name} has no rows of data.") if filled else fault
            continue
        above = layout.find_layout(filled[: layout.HEAD_ROWS])
        if body := [row for row in filled if row[0] >= above.start]:
            _unmerge(sheet, above.start - 1)
            columns, lines = delimited.gather(name, body, above.header)
            table = Table(name, above.header, columns, lines, options, above.preamble)
            table.sheet, table.workbook = sheet.name, file.name
            table.hides_percentages = not xlsx.is_xlsx(file)
            tables.append(strays.clear(table))
    if not tables and not found:
        raise fault
    return tables


def _unmerge(sheet: parser.Sheet, first_row: int) -> None:
    """A name or date merged down some rows belongs to each. A number may be their total."""
    for (top, column), (bottom, _) in sheet.merged:
        inside = first_row <= top < len(sheet.rows) and column < len(sheet.rows[top])
        if inside and (cell := sheet.rows[top][column]):
            is_number = re.fullmatch(r"-?[\d.]+%?", cell)
            for cells in filter(any, sheet.rows[top + 1 : bottom + 1]):
                cells[column] = MERGED if is_number else cell


def _is_mms(rows: list[list[str]]) -> bool:
    return any(cells[:1] == ["I"] for cells in rows[:10])


def _is_nem12(rows: list[list[str]]) -> bool:
    return any(cells[:1] == ["300"] for cells in rows[:10])


def _as_text(name: str, rows: list[list[str]]) -> Text:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return sniff(name, text.getvalue().encode())


def sheets_of(file: File, options: Options) -> list[parser.Sheet]:
    """The sheets that are wanted, with their cells as text."""
    protected = ReadError(
        f"{file.name} is a password-protected workbook. Save it with no password."
    )
    if file.content.startswith(OLE) and ENCRYPTED in file.content:
        raise protected
    try:
        flags = xlsx.survey(file) if xlsx.is_xlsx(file) else {}
        sheets = (parser.parse if flags else parser.parse_apart)(file.content)
        if not flags:
            flags = dict(zip((s.name for s in sheets), error_cells.find(file), strict=False))
    except ReadError:
        raise
    except (parser.Unparsed, *xlsx.DAMAGE) as error:
        if "password" in str(error).lower():
            raise protected from error
        raise ReadError(f"{file.name} is a damaged workbook, or not a workbook at all.") from error
    wanted = _wanted(file, sheets, options)
    return [s._replace(rows=_text(s.rows, flags.get(s.name, {}))) for s in wanted]


def _wanted(file: File, sheets: list[parser.Sheet], options: Options) -> list[parser.Sheet]:
    if "sheet" not in options:
        return [sheet for sheet in sheets if sheet.visible]
    if named := [s for s in sheets if s.name.casefold() == options["sheet"].casefold()]:
        return named
    message = f"{file.name} has no sheet {quoted(options['sheet'])}. Which is wanted?"
    raise Question(message, "sheet", {sheet.name: sheet.name for sheet in sheets})


def _text(rows: list[list[Any]], flags: xlsx.CellFlags) -> list[list[str]]:
    text = [[_cell(value) for value in row] for row in rows]
    for (row, column), flag in flags.items():
        if row >= len(rows) or column >= len(rows[row]):
            continue
        if flag != "%":
            text[row][column] = text[row][column] or flag
        elif isinstance(rows[row][column], float | int):
            text[row][column] = f"{Decimal(text[row][column]).scaleb(2):f}%"
    return text


def _cell(value: Any) -> str:
    if isinstance(value, float):
        # The 15 digits that Excel shows, without the binary noise beyond them.
        return f"{value:.15g}"
    if isinstance(value, datetime):
        return str((value + timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat() if isinstance(value, date) else str(value).strip()
