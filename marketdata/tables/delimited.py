"""Text with cells between commas, semicolons, tabs or bars."""

from collections.abc import Iterable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.tables import layout, strays
from marketdata.tables.layout import Layout, Row
from marketdata.tables.sniffing import HEAD_BYTES, Text, count_of, split
from marketdata.tables.table import Lines, Table, heading_key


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
        found = Layout([cells for _, cells in text.head[:at]], text.head[at][1], below)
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
    if b'"' in content and (count_of(content, b'"') % 2 or b' "' in content[:HEAD_BYTES]):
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
    if count == 1:
        cause += " A note under the table must start with “Note” or “Source”."
    return ReadError(f"{name}, line {line} has {count} cells under {width} headings. {cause}")
