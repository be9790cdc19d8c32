"""Telling a table's header from the titles above it and the values below."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

Row = tuple[int, list[str]]
# How many rows are looked at, and how many cells of each.
FEW_ROWS, HEAD_ROWS, HEAD_COLUMNS = 6, 60, 24

_VALUE = re.compile(
    r"[-+−(]* ?\$? ?[-(]?(\d[\d.,\s]*|[.,]\d+)([eE][-+]?\d+)? ?[%)]*"
    r"|\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{1,4}([ T,][\d:.+\- A-Za-z]*)?"
    r"|\d{1,2}:\d\d[\d: APMapm]*"
)
_UNIT = re.compile(
    r"[(\[]?([kMG]Wh?|\$(/\w+| ?[mMkK]|['’]?000)?|%|c/\w+|°C|A[ECW][SD]T|UTC|GMT|-)?[)\]]?"
)


_HEADING = re.compile("date|time|interval|year|quarter|mw|kw|rrp", re.IGNORECASE)
# What stands where a value should be. It is no heading.
_NO_VALUE = re.compile(r"nan|-?inf|n/?a|null|#[\w/]+[!?]?", re.IGNORECASE)


class Layout(NamedTuple):
    preamble: list[list[str]]
    header: list[str]
    # The line at which the rows of data begin.
    start: int


@lru_cache(maxsize=1024)
def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return _VALUE.fullmatch(cell) is not None


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def starts_plainly(head: Sequence[Row]) -> bool:
    """Whether a full row of words stands over full rows of values, so that no more need be seen."""
    rows = [cells for _, cells in head]
    if len(rows) < FEW_ROWS or any(filled(cells) != len(rows[0]) for cells in rows):
        return False
    shapes = [_shape(cells) for cells in rows]
    return not shapes[0] and len(shapes[1]) > 1 and len(set(shapes[1:])) == 1


def _shape(cells: list[str]) -> tuple[int, ...]:
    return tuple(n for n, cell in enumerate(cells[:HEAD_COLUMNS]) if is_value(cell))


def find_layout(head: Sequence[Row]) -> Layout:
    """`head` is the first rows that are not empty. With no header, columns are numbered."""
    at = _header_row([cells for _, cells in head])
    if at is None:
        width = max(len(cells) for _, cells in head)
        first = next(n for n, (_, cells) in enumerate(head) if not _is_title(cells, head))
        header = [f"Column {number}" for number in range(1, width + 1)]
        return Layout([cells for _, cells in head[:first]], header, head[first][0])
    header, below = head[at][1], list(head[at + 1 :])
    if below and len(below[0][1]) == len(header) and all(map(_UNIT.fullmatch, below[0][1])):
        units = [unit.strip("()[]-") for unit in below.pop(0)[1]]
        header = [f"{h} ({u})" if u else h for h, u in zip(header, units, strict=True)]
    start = below[0][0] if below else head[-1][0] + 1
    return Layout([cells for _, cells in head[:at]], header, start)


def _is_title(cells: list[str], head: Sequence[Row]) -> bool:
    return not any(map(is_value, cells)) and any(any(map(is_value, row)) for _, row in head)


def _header_row(rows: Sequence[list[str]]) -> int | None:
    """The widest row of words above the first row that has values where most rows do."""
    for number, cells in enumerate(rows):
        # The ABS and the RBA describe each series in rows above this one.
        if "series id" in map(str.casefold, cells):
            return number
    shapes = [_shape(cells) for cells in rows]
    usual = Counter(filter(None, shapes)).most_common(1)
    if not usual:
        return max(range(len(rows)), key=lambda number: filled(rows[number]))
    data = len(shapes) - 1 - shapes[::-1].index(usual[0][0])
    first = next(
        n for n, shape in enumerate(shapes) if shape == shapes[data] and _fits(rows[n], rows[data])
    )
    named = [n for n in range(first) if _names_columns(rows[n], shapes[n], shapes[data])]
    if not named:
        return None
    # A title with a comma in it can be as wide as the header, and so can a first row of rubbish.
    best = max(named, key=lambda n: (not shapes[n], filled(rows[n]), _heading_words(rows[n]), n))
    return rows.index(rows[best])


def _heading_words(cells: list[str]) -> int:
    return sum(_HEADING.search(cell) is not None for cell in cells)


def _fits(cells: list[str], data: list[str]) -> bool:
    """Whether a row with values in the usual places is data, and not a title such as a date."""
    return 2 * filled(cells) > filled(data) or len(cells) == len(data) > filled(cells) > 1


def _names_columns(cells: list[str], shape: tuple[int, ...], data: tuple[int, ...]) -> bool:
    """Whether a row has words over the values, or numbers over them and a word over their dates."""
    words = [n for n in data if n < len(cells) and cells[n] and n not in shape]
    words = [n for n in words if not _NO_VALUE.fullmatch(cells[n])]
    if (all(map(_UNIT.fullmatch, cells)) and len(cells) > 1) or cells == ["-"]:
        return False
    return bool(words) and 2 * filled(cells) >= len(data) and len(cells) > data[-1] // 2
