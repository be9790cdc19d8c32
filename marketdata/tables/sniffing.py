"""Finding the separator of delimited text, and splitting it into rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from marketdata import limits
from marketdata.errors import ReadError
from marketdata.tables import layout
from marketdata.tables.layout import Row

SEPARATORS = "\t;|,"
HEAD_BYTES = 256 * 1024
_DECLARED = re.compile(rb'"?sep=([\t;|,])"?[\t;|,]*(?=\r?\n)', re.IGNORECASE)
_LONE_NUMBER = re.compile(r"-?\d+(,\d+)?|-?\d{1,3}(,\d{3})+\.\d+|-?\d*\.\d+|-?[\d.]+,\d+")


@dataclass
class Text:
    """UTF-8 text, its separator, its first rows that are not empty, and how many lines it has."""

    name: str
    content: bytes
    separator: str
    head: list[Row]
    lines: int

    def rows(self, start: int = 1) -> Iterator[Row]:
        every = split(self.name, self.content, self.separator, strict=True)
        return (row for row in every if row[0] >= start)

    @property
    def ends_abruptly(self) -> bool:
        return not self.content.endswith(b"\n")


def sniff(name: str, content: bytes) -> Text:
    breaks = count_of(content, b"\n")
    # Windows' line ends can stay, but not a carriage return on its own.
    if b"\r" in content and (
        count_of(content, b"\r") != breaks or b"\r\n" not in content[:HEAD_BYTES]
    ):
        content = re.sub(rb"\r+\n|\r", b"\n", content)
        breaks = count_of(content, b"\n")
    if declared := _DECLARED.match(content):
        content = content[declared.end() :]
    opening = content[:HEAD_BYTES]
    present = "".join(s for s in SEPARATORS if s.encode() in opening)
    separators = declared[1].decode() if declared else present or "\t"
    heads = {separator: _head(name, opening, separator) for separator in separators}
    separator = _best_separator(heads)
    head = heads[separator]
    if not head:
        raise ReadError(f"{name} is empty.")
    if separator == "," and _is_one_column(head):
        separator, head = ";", _head(name, opening, ";")
    if max(len(cells) for _, cells in head) > limits.MOST_COLUMNS:
        raise ReadError(f"{name} goes past the limit of {limits.MOST_COLUMNS:,} columns.")
    return Text(name, content, separator, head, breaks + (not content.endswith(b"\n")))


def count_of(content: bytes, byte: bytes) -> int:
    """Several times faster than `bytes.count`."""
    codes, block = np.frombuffer(content, np.uint8), 1024**2
    starts = range(0, len(codes), block)
    return sum(int(np.count_nonzero(codes[at : at + block] == ord(byte))) for at in starts)


def _head(name: str, opening: bytes, separator: str) -> list[Row]:
    rows = split(name, opening, separator)
    head = list(islice(rows, layout.FEW_ROWS))
    return head if layout.starts_plainly(head) else head + list(islice(rows, layout.HEAD_ROWS))


def split(name: str, content: bytes, separator: str, *, strict: bool = False) -> Iterator[Row]:
    """Each row that is not empty, with the line on which it starts."""
    text: Iterable[str] = io.TextIOWrapper(io.BytesIO(content), "utf-8", "ignore", newline="\n")
    if b'"' in content:
        padding = re.compile(rf'" +(?={re.escape(separator)}|\r?$)')
        text = (padding.sub('"', line) for line in text)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ReadError(
            f"{name}, line {line} has a quotation mark that is not closed, or a cell too long to "
            "be a value. The file may be cut off or damaged."
        ) from None


def _best_separator(heads: dict[str, list[Row]]) -> str:
    """Commas also stand inside numbers and names, so any other that splits as many rows wins."""
    if len(heads) == 1:
        return next(iter(heads))
    if plain := [separator for separator, head in heads.items() if layout.starts_plainly(head)]:
        return plain[0]
    split_rows = {s: [cells for _, cells in head if len(cells) > 1] for s, head in heads.items()}
    if 2 * len(split_rows.get("\t", ())) > len(heads.get("\t", ())):
        return "\t"
    most = max(map(len, split_rows.values()))
    leaders = [separator for separator, rows in split_rows.items() if len(rows) == most]
    if leaders != [","]:
        return leaders[0]
    # Titles may have tipped the count. The right one leaves values that look whole.
    return max(heads, key=lambda s: (_share_of_values(split_rows[s], most), s == ","))


def _share_of_values(rows: list[list[str]], most: int) -> float:
    cells = [cell for row in rows for cell in row[: layout.HEAD_COLUMNS]]
    return sum(map(layout.is_value, cells)) / len(cells) if 2 * len(rows) > most else -1


def _is_one_column(head: Sequence[Row]) -> bool:
    """Whether every comma is inside a number, as in one column saved with decimal commas."""
    numbers = [_LONE_NUMBER.fullmatch(",".join(cells)) is not None for _, cells in head]
    first = numbers.index(True) if True in numbers else 0
    if not first or len(head[first - 1][1]) > 1 or not all(numbers[first:-1]):
        return False
    return any(len(cells) > 1 for _, cells in head[first:])
