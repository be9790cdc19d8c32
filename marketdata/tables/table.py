"""Text cells under a header, read as numbers and times in the table's own spelling."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from marketdata.calendar import REGION_NAMES, REGIONS, Times
from marketdata.errors import Question, ReadError
from marketdata.options import Options
from marketdata.spelling import count_rows, parse_decimal, parse_stamp, quoted
from marketdata.tables import numbers, stamps
from marketdata.tables.layout import is_value

if TYPE_CHECKING:
    import pandas as pd

Lines = NDArray[np.int32]
PREVIEW_ROWS, PREVIEW_COLUMNS = 6, 10


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """A heading without its case, spacing or punctuation."""
    return re.sub(r"[^\w¢€£]|_", "", heading).casefold()


@dataclass(eq=False)
class Table:
    name: str
    header: list[str]
    columns: list[pa.ChunkedArray]
    # Each row's line in its file.
    lines: Lines
    options: Options
    preamble: list[list[str]] = field(default_factory=list)
    footnotes: list[list[str]] = field(default_factory=list)
    # "" for a sheet of a workbook.
    separator: str = ""
    # Set when no number can have a decimal comma, which saves looking.
    decimal_point: bool = True
    pasted: bool = False
    # The file's bytes, if they are not Unicode and no answer has named their code page.
    undeclared: bytes = b""
    # The names of a sheet and its workbook.
    sheet: str = ""
    workbook: str = ""
    # Set for a workbook in which a cell shown as 5% cannot be told from one shown as 0.05.
    hides_percentages: bool = False
    # An MMS table's name, such as "DISPATCH PRICE", and the row at which each of its files starts.
    report: str = ""
    sources: list[tuple[int, str]] = field(default_factory=list)
    # What the reader decided, and how many rows it left out for each reason.
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *headings: str) -> int | None:
        """The position of the first of these headings that the table has."""
        keys = [heading_key(heading) for heading in self.header]
        return next((keys.index(k) for k in map(heading_key, headings) if k in keys), None)

    def column(self, *headings: str) -> int:
        position = self.find(*headings)
        if position is None:
            raise ReadError(f"{self.name} has no {headings[0]} column.")
        if list(map(heading_key, self.header)).count(heading_key(self.header[position])) > 1:
            raise ReadError(f"{self.name} has two {self.header[position]} columns.")
        return position

    def cells(self, column: int) -> pa.ChunkedArray:
        return pc.utf8_trim_whitespace(self.columns[column])

    def row(self, row: int) -> list[str]:
        return [column[row].as_py().strip() for column in self.columns]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and trimmed cells."""
        columns = (self.cells(column).to_pylist() for column in range(len(self.header)))
        for line, *cells in zip(self.lines.tolist(), *columns, strict=True):
            yield line, cells

    def asides(self) -> list[str]:
        """The titles above the table and the notes under it."""
        return [" ".join(filter(None, cells)) for cells in (*self.preamble, *self.footnotes)]

    def holds_values(self, column: int) -> bool:
        """Whether a column starts with numbers or dates, as opposed to words or nothing."""
        return any(is_value(cell.strip()) for cell in self.columns[column][:50].to_pylist())

    def text(self, column: int) -> "pd.Series[str]":
        return self.cells(column).to_pandas()

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.int32]]:
        """A column's different values, and which of them each row has."""
        cells = self.columns[column]
        if pc.all(pc.equal(cells, cells[0])).as_py():
            return [cells[0].as_py().strip()], np.zeros(len(self), np.int32)
        encoded = cells.dictionary_encode().combine_chunks()
        return [text.strip() for text in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()

    def regions(self, column: int, also: str = "SNOWY1") -> "pd.Series[str]":
        """A column of regions as AEMO names them: `QLD1` for `qld`, `QLD 1` or `Queensland`.

        `also` is a pattern for the names to accept beside today's five.
        """
        written, rows = self.distinct(column)
        names = ["".join(text.upper().split()) for text in written]
        names = [REGION_NAMES.get(name, name) for name in names]
        for number, name in enumerate(names):
            if name not in REGIONS and not re.fullmatch(also, name):
                message = f"{quoted(written[number])} is not a region: {', '.join(REGIONS)}."
                raise self.fault(int((rows == number).argmax()), column, message)
        return pa.array(names, pa.large_string()).take(rows).to_pandas()

    @cached_property
    def decimal_comma(self) -> bool:
        return not self.decimal_point and numbers.has_decimal_comma(self)

    @cached_property
    def date_order(self) -> str:
        return stamps.order_of_cells(self)

    def decimal(self, text: str) -> Decimal:
        """One cell as an exact number, in this table's spelling."""
        return parse_decimal(text, decimal_comma=self.decimal_comma)

    def stamp(self, text: str) -> datetime:
        """One cell as a date and time, in this table's spelling."""
        return parse_stamp(text, self.date_order)

    def numbers(self, column: int) -> NDArray[np.float64]:
        """A column as floats. A blank is NaN, never zero."""
        return numbers.read(self, column)

    def stamps(self, column: int, *, allow_blank: bool = False, clock: int | None = None) -> Times:
        """A series' times, in market time. `clock` is a column that holds the times of day."""
        return stamps.read(self, column, clock, allow_blank)

    def drop(self, rows: NDArray[np.intp], reason: str = "") -> None:
        if len(rows):
            kept = np.ones(len(self), bool)
            kept[rows] = False
            self.columns = [column.filter(kept) for column in self.columns]
            self.lines = self.lines[kept]
            if reason:
                self.left_out[reason] = self.left_out.get(reason, 0) + len(rows)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def remarks(self) -> list[str]:
        """What the reader decided or left out, as sentences."""
        left_out = (f"Left out {count_rows(n)} {reason}" for reason, n in self.left_out.items())
        return [f"{self.name}: {remark}." for remark in (*left_out, *self.notes)]

    def where(self, row: int) -> str:
        source = bisect_right(self.sources, row, key=lambda source: source[0])
        name = self.sources[source - 1][1] if source else self.name
        return f"{name}, {'row' if self.sheet else 'line'} {self.lines[row]}"

    def fault(self, row: int, column: int, message: str) -> ReadError:
        return ReadError(f"{self.where(row)}, column {self.header[column]}: {message}")

    def preview(self, near: int = 0) -> list[list[str]]:
        first = max(0, min(near - 2, len(self) - PREVIEW_ROWS))
        rows = map(self.row, range(first, min(first + PREVIEW_ROWS, len(self))))
        return [[cell[:60] for cell in row[:PREVIEW_COLUMNS]] for row in [self.header, *rows]]

    def choose(self, option: str, message: str, choices: Mapping[str, str], near: int = 0) -> str:
        """The user's answer to a question, which is raised if it has none that fits."""
        answer = self.options.get(option, "").strip()
        for choice in choices:
            if choice.casefold() == answer.casefold():
                return choice
        refused = f" The answer cannot be {quoted(answer)}." if answer else ""
        raise Question(f"{self.name}: {message}{refused}", option, choices, self.preview(near))
