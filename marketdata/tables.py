"""The one table reader. Every upload, pasted block and `files` input comes through here."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from python_calamine import CalamineError, CalamineWorkbook

from marketdata.errors import ReadError
from marketdata.files import File, is_workbook, unpack
from marketdata.spelling import parse_decimal, parse_stamp

Options = Mapping[str, str]


def heading_key(heading: str) -> str:
    """A heading without its case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", heading).casefold()


@dataclass
class Table:
    """Text cells under a header. The index of `cells` is each row's line in the file."""

    name: str
    header: list[str]
    cells: pd.DataFrame
    decimal_comma: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def find(self, *headings: str) -> int | None:
        """The position of the first of these headings that the table has."""
        keys = [heading_key(heading) for heading in self.header]
        return next((keys.index(k) for k in map(heading_key, headings) if k in keys), None)

    def column(self, *headings: str) -> int:
        position = self.find(*headings)
        if position is None:
            raise ReadError(f"{self.name} has no {headings[0]} column.")
        return position

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and trimmed cells."""
        for line, *cells in self.cells.itertuples():
            yield line, [cell.strip() for cell in cells]

    def text(self, column: int) -> "pd.Series[str]":
        return self.cells[column].str.strip()

    def decimal(self, text: str) -> Decimal:
        """One cell as an exact number, in this table's spelling."""
        return parse_decimal(text, decimal_comma=self.decimal_comma)

    def stamp(self, text: str) -> datetime:
        """One cell as a date and time, in this table's spelling."""
        return parse_stamp(text)

    def numbers(self, column: int) -> NDArray[np.float64]:
        """A column as floats. A blank is NaN, never zero."""
        text = self.text(column)
        values = np.array(pd.to_numeric(text, errors="coerce"), dtype=np.float64)
        odd = (text != "").to_numpy() & (self.decimal_comma | ~np.isfinite(values))
        for row in np.flatnonzero(odd):
            try:
                values[row] = float(self.decimal(text.iloc[row]))
            except ReadError as error:
                raise self.fault(int(row), column, str(error)) from None
        return values

    def stamps(self, column: int) -> NDArray[np.datetime64]:
        text = self.text(column)
        parsed = pd.to_datetime(text.str.replace("/", "-"), format="ISO8601", errors="coerce")
        values = np.array(parsed, dtype="datetime64[s]")
        for row in np.flatnonzero(np.isnat(values)):
            try:
                values[row] = self.stamp(text.iloc[row])
            except ReadError as error:
                raise self.fault(int(row), column, str(error)) from None
        return values

    def fault(self, row: int, column: int, message: str) -> ReadError:
        where = f"{self.name}, line {self.cells.index[row]}, column {self.header[column]}"
        return ReadError(f"{where}: {message}")


def read_tables(files: Iterable[File], options: Options | None = None) -> list[Table]:
    """Every table in the files: one for a text file, one for each sheet of a workbook."""
    tables = []
    for file in unpack(files):
        if not file.content.strip():
            raise ReadError(f"{file.name} is empty.")
        if file.content.startswith(b"%PDF"):
            raise ReadError(f"{file.name} is a PDF. Upload the CSV file or workbook instead.")
        tables += _sheets(file) if is_workbook(file) else [_delimited(file.name, decode(file))]
    return tables


def read_pasted(text: str, headings: Iterable[str], columns: list[str]) -> Table:
    """A pasted block. If its first row has none of `headings`, its columns are `columns`."""
    known = {heading_key(heading) for heading in headings}
    return _delimited("The pasted block", text, known, columns)


def decode(file: File) -> str:
    content = file.content
    try:
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return content.decode("utf-16")
        if b"\0" not in content:
            try:
                return content.decode("utf-8-sig")
            except UnicodeDecodeError:
                return content.decode("cp1252")
    except UnicodeDecodeError:
        pass
    raise ReadError(f"{file.name} is not a text file or a workbook.")


def _delimited(
    name: str, text: str, known: set[str] | None = None, columns: list[str] | None = None
) -> Table:
    sample = text[:20_000]
    separator = "\t" if "\t" in sample else max(",;", key=sample.count)
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error as error:
        raise ReadError(f"{name} cannot be read as a table: {error}.") from None
    if known and columns and not any(heading_key(c) in known for row in rows[:1] for c in row):
        return _table(name, [columns[: max(map(len, rows))], *rows], first_line=0)
    table = _table(name, rows)
    table.decimal_comma = separator == ";" and bool(re.search(r"\d,\d", sample))
    return table


def _sheets(file: File) -> list[Table]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = {
            name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names
        }
    except CalamineError as error:
        raise ReadError(f"{file.name} is a damaged or password-protected workbook.") from error
    return [
        _table(f"{file.name}, sheet {name}", [[str(cell) for cell in row] for row in rows])
        for name, rows in sheets.items()
        if rows
    ]


def _table(name: str, rows: list[list[str]], first_line: int = 1) -> Table:
    numbered = {line: row for line, row in enumerate(rows, first_line) if any(map(str.strip, row))}
    if len(numbered) < 2:
        raise ReadError(f"{name} has no rows of data.")
    header = [heading.strip() for heading in numbered.pop(next(iter(numbered)))]
    for line, row in numbered.items():
        if len(row) != len(header):
            raise ReadError(
                f"{name}, line {line} has {len(row)} cells under {len(header)} headings. "
                "The file may be cut off."
            )
    return Table(name, header, pd.DataFrame(list(numbered.values()), index=list(numbered)))
