"""A price list's sheets as bare rows of text. Their headings can span rows, so none is assumed."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from marketdata.errors import ReadError
from marketdata.files import OLE, ZIP, File, unpack
from marketdata.options import Options
from marketdata.spelling import tidy
from marketdata.tables import Table, workbooks
from marketdata.tables.encoding import table_text
from marketdata.tables.layout import Row
from marketdata.tables.sniffing import sniff

MOST_ROWS = 25_000
_BRACKETS = str.maketrans("\uff08\uff09", "()")


class Grid(NamedTuple):
    # The file, and its sheet if it has one, as messages name them.
    name: str
    sheet: str
    # The rows that are not empty, each with its line.
    rows: list[Row]
    separator: str = ""
    ends_abruptly: bool = False


def from_files(files: Sequence[File], options: Options) -> list[Grid]:
    return _read(tuple(files), options.get("encoding", ""), options.get("sheet", ""))


# One workbook may feed several inputs, and each is read on saving and again on calculating.
@lru_cache(maxsize=4)
def _read(files: tuple[File, ...], encoding: str, sheet: str) -> list[Grid]:
    grids = []
    for file in unpack(files):
        if file.content.startswith((OLE, *ZIP)):
            for each in workbooks.sheets_of(file, {"sheet": sheet} if sheet else {}):
                name = f"{file.name}, sheet {each.name}"
                grids.append(Grid(name, each.name, _filled(name, list(enumerate(each.rows, 1)))))
        else:
            text = sniff(file.name, table_text(file, encoding))
            _check_length(file.name, text.lines)
            rows = _filled(file.name, list(text.rows()))
            grids.append(Grid(file.name, "", rows, text.separator, text.ends_abruptly))
    return grids


def from_table(table: Table) -> Grid:
    """What the table reader made of a sheet, put back together."""
    above = [(0, cells) for cells in (*table.preamble, table.header)]
    below = [(0, cells) for cells in reversed(table.footnotes)]
    rows = _filled(table.name, [*above, *table.rows(), *below])
    return Grid(table.name, table.sheet, rows, table.separator)


def _filled(name: str, rows: Sequence[Row]) -> list[Row]:
    filled = [(line, cells) for line, cells in rows if any(cell.strip() for cell in cells)]
    _check_length(name, len(filled))
    return [(line, [_cell(cell) for cell in cells]) for line, cells in filled]


def _cell(text: str) -> str:
    """Line breaks stay, since they part the footnotes in a cell of notes."""
    plain = unicodedata.normalize("NFC", text).translate(_BRACKETS)
    return "\n".join(filter(None, map(tidy, plain.splitlines())))


def _check_length(name: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise ReadError(f"{name} has {rows:,} rows, and a price list may have {MOST_ROWS:,}.")
