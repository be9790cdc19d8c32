"""The one table reader. Every upload, pasted block and `files` input comes through here."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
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
    # The rows above the header, and the name of an MMS table, such as "DISPATCH PRICE".
    preamble: list[list[str]] = field(default_factory=list)
    report: str = ""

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

    def regions(self, column: int) -> NDArray[np.object_]:
        return self.text(column).str.upper().to_numpy()

    def stamps(self, column: int, *, allow_blank: bool = False) -> NDArray[np.datetime64]:
        text = self.text(column)
        iso = text.where(text.str.match(r"\d{4}")).str.replace("/", "-")
        parsed = pd.to_datetime(iso, format="ISO8601", errors="coerce")
        values = np.array(parsed, dtype="datetime64[s]")
        for row in np.flatnonzero(np.isnat(values) & ((text != "").to_numpy() | (not allow_blank))):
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
    reports: dict[str, list[str]] = {}
    for file in unpack(files):
        if not file.content.strip():
            raise ReadError(f"{file.name} is empty.")
        if file.content.startswith(b"%PDF"):
            raise ReadError(f"{file.name} is a PDF. Upload the CSV file or workbook instead.")
        if is_workbook(file):
            tables += _sheets(file)
        elif (text := decode(file)).startswith("C,"):
            for section in text.split("\nI,")[1:]:
                heading, *rows = ("I," + section).splitlines()
                if ",REGIONID," in heading:
                    reports.setdefault(heading, []).extend(r for r in rows if r.startswith("D,"))
        else:
            tables.append(_delimited(file.name, text))
    for heading, rows in reports.items():
        report = " ".join(heading.split(",")[1:3]).strip()
        tables.append(_table(f"The {report} table", list(csv.reader([heading, *rows]))))
        tables[-1].report = report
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
    start = next((line for line, row in numbered.items() if row[0] == "Series ID"), 0)
    preamble = [numbered.pop(line) for line in list(numbered) if line < start]
    header = [heading.strip() for heading in numbered.pop(next(iter(numbered)))]
    for line, row in numbered.items():
        if len(row) != len(header):
            raise ReadError(
                f"{name}, line {line} has {len(row)} cells under {len(header)} headings. "
                "The file may be cut off."
            )
    return Table(
        name, header, pd.DataFrame(list(numbered.values()), index=list(numbered)), preamble=preamble
    )
