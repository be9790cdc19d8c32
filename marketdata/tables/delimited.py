"""Text with cells between commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from marketdata import limits
from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.tables import layout, strays
from marketdata.tables.layout import Layout, Row
from marketdata.tables.table import Lines, Table, heading_key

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
    breaks = _count(content, b"\n")
    # Windows' line ends can stay, but not a carriage return on its own.
    if b"\r" in content and (
        _count(content, b"\r") != breaks or b"\r\n" not in content[:HEAD_BYTES]
    ):
        content = re.sub(rb"\r+\n|\r", b"\n", content)
        breaks = _count(content, b"\n")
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


def _count(content: bytes, byte: bytes) -> int:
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


def read(text: Text, options: Options) -> Table:
    found = layout.find_layout(text.head)
    start = 0
    for _ in range(found.start - 1):
        start = text.content.find(b"\n", start) + 1 or len(text.content)
    width, count = len(found.header), text.lines - found.start + 1
    if text.ends_abruptly:
        _check_last_line(text, width)
    if columns := parse_quickly(text.content, start, text.separator, range(width), width, count):
        lines = np.arange(found.start, text.lines + 1, dtype=np.int32)
    else:
        columns, lines = gather(text.name, text.rows(found.start), found.header)
    table = _table(text, found, columns, lines, options)
    return strays.clear(table, ends_abruptly=text.ends_abruptly)


def read_block(text: Text, known: set[str], columns: list[str], options: Options) -> Table:
    """A pasted block, which may have no header and whose rows may stop short."""
    matches = [sum(heading_key(cell) in known for cell in cells) for _, cells in text.head[:10]]
    at = matches.index(max(matches))
    if matches[at] and not any(map(layout.is_value, text.head[at][1])):
        below = text.head[at + 1][0] if text.head[at + 1 :] else text.lines + 1
        found = Layout([], text.head[at][1], below)
    else:
        found = Layout([], columns[: max(len(cells) for _, cells in text.rows())], 1)
    cells, lines = gather(text.name, text.rows(found.start), found.header, ragged=True)
    table = _table(text, found, cells, lines, options)
    table.pasted = True
    return strays.clear(table)


def _table(
    text: Text, found: Layout, columns: list[pa.ChunkedArray], lines: Lines, options: Options
) -> Table:
    plain = text.separator == "," and b'"' not in text.content
    return Table(
        text.name,
        found.header,
        columns,
        lines,
        options,
        preamble=found.preamble,
        separator=text.separator,
        decimal_point=plain,
    )


def _check_last_line(text: Text, width: int) -> None:
    last = text.content[text.content.rfind(b"\n") + 1 :]
    rows = [cells for _, cells in split(text.name, last, text.separator)]
    usual = min(width, *(len(cells) for _, cells in text.head[-3:-1] or text.head))
    if rows and len(rows[0]) < usual and b'"' not in last and not strays.is_note(rows[0]):
        raise ReadError(
            f"{text.name} is cut off: its last row, on line {text.lines}, has {len(rows[0])} of "
            f"{width} cells."
        )


def parse_quickly(
    content: bytes, start: int, separator: str, kept: Iterable[int], width: int, count: int
) -> list[pa.ChunkedArray]:
    """The kept columns by Arrow, if the text from `start` is `count` lines of `width` cells."""
    if b'"' in content and (_count(content, b'"') % 2 or b' "' in content[:HEAD_BYTES]):
        return []
    names = [str(column) for column in range(width)]
    try:
        parsed = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[start:]),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[column] for column in kept],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return []
    return list(parsed.columns) if parsed.num_rows == count else []


def gather(
    name: str, rows: Iterable[Row], header: list[str], *, ragged: bool = False
) -> tuple[list[pa.ChunkedArray], Lines]:
    """Columns from rows one at a time, refusing a row whose cells may have shifted.

    Rows may stop short if `ragged`, or if their writer evidently leaves off blank last cells.
    """
    width, lines, short, keeps_blanks = len(header), [], [], False
    chunks: list[list[pa.Array]] = [[] for _ in header]
    remaining = iter(rows)
    while batch := list(islice(remaining, 50_000)):
        for line, cells in batch:
            if any(cells[width:]):
                if not strays.is_note(cells):
                    raise _misfit(name, line, len(cells), width)
                cells[:] = [" ".join(cells)]
            elif len(cells) < width and not strays.is_note(cells):
                short.append((line, len(cells)))
            keeps_blanks = keeps_blanks or (len(cells) == width and not cells[-1])
            cells[:] = cells[:width] + [""] * (width - len(cells))
            lines.append(line)
        for chunk, column in zip(chunks, zip(*(c for _, c in batch), strict=True), strict=True):
            chunk.append(pa.array(column, pa.string()))
    named = max((n for n, heading in enumerate(header, 1) if heading), default=0)
    short = [(line, count) for line, count in short if count < named]
    if short and not ragged and (len(short) == 1 or keeps_blanks):
        raise _misfit(name, *short[0], width)
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks], np.array(lines, np.int32)


def _misfit(name: str, line: int, count: int, width: int) -> ReadError:
    cause = (
        "A cell is missing, or the file is cut off."
        if count < width
        else "A number or a name with a comma in it needs quotation marks round it."
    )
    return ReadError(f"{name}, line {line} has {count} cells under {width} headings. {cause}")
