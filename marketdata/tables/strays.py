"""Rows and columns that are not data: blanks, repeated headers, notes, totals, a cut-off end."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables.layout import filled, is_value
from marketdata.tables.table import Table

_NOTE = re.compile(
    r"(sources?|notes?|generated|exported|printed|copyright|end of)\b|[#*]+ |©|```|\(?\d+ rows",
    re.IGNORECASE,
)
TOTAL = r"(?i)^((grand |sub-? ?)?totals?|sum):?$"
_CLOCK = re.compile(r"\d:\d\d")
# A last value is doubted if fewer than this share of those above it are as short.
RARE, FEWEST_TO_JUDGE, MOST_JUDGED = 0.05, 8, 2_000
MANY, MOST_PLACES_DOUBTED = 40, 3


def is_note(cells: list[str]) -> bool:
    """Whether a row is a remark, such as a source under the table."""
    return bool(_NOTE.match(cells[0])) and not any(map(is_value, cells[1:]))


def clear(table: Table, *, ends_abruptly: bool = False) -> Table:
    last_line = table.lines[-1] if len(table) else 0
    _drop_blanks_and_headers(table)
    _drop_unnamed_columns(table)
    if not len(table) or not table.header:
        raise ReadError(f"{table.name} has no rows of data.")
    _drop_notes(table)
    _drop_totals(table)
    if ends_abruptly and table.lines[-1] == last_line:
        _check_last_cell(table)
    return table


def _drop_blanks_and_headers(table: Table) -> None:
    # Stamps and regions are all of one length, which rules out both without comparing text.
    shortest, longest = pc.min_max(pc.binary_length(table.columns[0])).as_py().values()
    if shortest == longest != len(table.header[0].encode()) and shortest:
        return
    first = table.cells(0)
    suspect = pc.is_in(first, pa.array(["", table.header[0], f"\ufeff{table.header[0]}"]))
    if not pc.any(suspect).as_py():
        return
    blank = pc.equal(first, "").to_numpy()
    repeated = suspect.to_numpy() & (~blank | (not table.header[0]))
    for column, heading in enumerate(table.header[1:], 1):
        blank = blank & pc.equal(table.cells(column), "").to_numpy()
        repeated = repeated & pc.equal(table.cells(column), heading).to_numpy()
    table.drop(np.flatnonzero(blank | repeated))


def _drop_unnamed_columns(table: Table) -> None:
    for column in reversed([n for n, heading in enumerate(table.header) if not heading]):
        cells = table.cells(column)
        rows = np.flatnonzero(pc.not_equal(cells, "").to_numpy())
        first = cells[int(rows[0])].as_py() if len(rows) else ""
        if is_value(first) and re.search(r"\d[-/ ]\w|\..*\.", first):
            table.header[column] = f"Column {column + 1}"
            continue
        if table.separator and column and is_value(first):
            raise ReadError(
                f"{table.where(int(rows[0]))} has {quoted(first)} under no heading. A number "
                "with a comma in it needs quotation marks round it."
            )
        if first:
            table.notes.append(f"Column {column + 1} has no heading, and is not used")
        for cells in [table.header, table.columns, *table.preamble]:
            del cells[column : column + 1]


def _drop_notes(table: Table) -> None:
    notes = 0
    while notes < min(len(table) - 1, 20):
        cells = table.row(len(table) - 1 - notes)
        if not (is_note(cells) and filled(cells) <= max(1, len(cells) // 2)):
            break
        table.footnotes.append(cells)
        notes += 1
    table.drop(np.arange(len(table) - notes, len(table)), "of notes under the table")


def _drop_totals(table: Table) -> None:
    """Leave out a last row that plainly sums the rest, and ask about any other so named."""
    last = len(table) - 1
    rows = np.arange(0)
    # Among intervals, a total anywhere but at the end is refused for having no time.
    if not any(_CLOCK.search(cell) for cell in table.row(0)):
        rows = np.flatnonzero(pc.match_substring_regex(table.cells(0), TOTAL).to_numpy())
    if re.match(TOTAL, next(filter(None, table.row(last)), "")):
        rows = np.union1d(rows, [last])
    if not len(rows) or len(rows) == len(table):
        return
    choices = {"leave-out": "They are totals: leave them out", "keep": "They are data: keep them"}
    message = f"line {table.lines[rows[0]]} is marked as a total. What are such rows?"
    plain = rows.tolist() == [last] and "totals" not in table.options and _sums_the_rest(table)
    if plain or table.choose("totals", message, choices, near=int(rows[0])) == "leave-out":
        table.drop(rows, "of totals")


def _sums_the_rest(table: Table) -> bool:
    for column, cell in enumerate(table.row(len(table) - 1)):
        with suppress(ReadError):
            if is_value(cell):
                values = table.numbers(column)
                if values[-1] and np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-4):
                    return True
    return False


def _check_last_cell(table: Table) -> None:
    """With no line break after it, a last cell may have lost its end: ask if it looks so."""
    *above, last = table.cells(len(table.header) - 1)[-MOST_JUDGED:].to_pylist()
    if "last_row" not in table.options and not _looks_cut(last, above):
        if is_value(last) and len(above) >= FEWEST_TO_JUDGE:
            table.notes.append(f"No line break follows the last value, {last}: check it is whole")
        return
    ending = f"stops at {quoted(last)}" if last else "has no last value"
    message = (
        f"the file looks cut off. Its last row, on line {table.lines[-1]}, {ending}, unlike "
        "those above it. If you cannot get the whole file, what should be done with that row?"
    )
    choices = {"leave-out": "Leave it out", "keep": "It is whole: keep it"}
    if table.choose("last_row", message, choices, near=len(table) - 1) == "leave-out" and above:
        table.drop(np.array([len(table) - 1]), "cut off at the end of the file")


def _looks_cut(last: str, above: list[str]) -> bool:
    if re.fullmatch(r"-?[\d,.]*\d[.,]", last):
        return True
    if len(above) < FEWEST_TO_JUDGE or last in above:
        return False
    if not last:
        return True
    if not re.fullmatch(r"-?[\d,.]+", last):
        return any(cell.startswith(last) for cell in above)
    lengths, length = [_length(cell) for cell in above if cell], _length(last)
    # Among a few numbers of uneven length, one is bound to be the shortest.
    if length[0] > MOST_PLACES_DOUBTED or (len(lengths) < MANY and len(set(lengths)) > 1):
        return False
    return sum(other <= length for other in lengths) < RARE * len(lengths)


def _length(number: str) -> tuple[int, int]:
    """Digits after the last point or comma, or with neither, digits in all."""
    match = re.search(r"[.,](\d*)$", number)
    return (len(match[1]), 0) if match else (0, len(number.lstrip("-")))
