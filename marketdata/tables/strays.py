"""Rows and columns that are not data: blanks, repeated headers, notes and totals."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables.cut_off import check_last_cell
from marketdata.tables.layout import filled, is_value
from marketdata.tables.table import Table

_NOTE = re.compile(
    r"(sources?|notes?|generated|exported|extracted|downloaded|printed|prepared|copyright|end of"
    r"|disclaimer|data (from|provided|sourced?)|all (amounts|figures|prices|times|values))\b"
    r"|#+ |\*|©|```|\(?\d+ rows",
    re.IGNORECASE,
)
TOTAL = r"(?i)^((grand |sub-? ?)?totals?|sum):?$"
# Among names, which may be anything, a total is more than the bare word.
NAMED_TOTAL = r"(?i)^((grand |sub-? ?)?totals?|sum)\b|\b(sub)?totals?:?$|^(average|mean):?$"
_CLOCK = re.compile(r"\d:\d\d")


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
        check_last_cell(table)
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
    """A last row of totals. In a series, one anywhere else is refused for having no time."""
    last = len(table) - 1
    if re.match(TOTAL, next(filter(None, table.row(last)), "")):
        # A workbook's other sheets may never be used, and are not worth a question.
        in_use = not table.sheet or "totals" in table.options
        if in_use or any(map(_CLOCK.search, table.row(0))) or _sums_the_rest(table):
            _settle_totals(table, np.array([last]))


def drop_named_totals(table: Table, columns: Iterable[int]) -> None:
    """Totals anywhere in a table whose rows are named in these columns."""
    marked = [pc.match_substring_regex(table.cells(n), NAMED_TOTAL).to_numpy() for n in columns]
    _settle_totals(table, np.flatnonzero(np.any(marked, axis=0)), fewest=2)


def _settle_totals(table: Table, rows: NDArray[np.intp], fewest: int = 1) -> None:
    """Leave out a last row that plainly sums `fewest` or more, and ask about any other so named."""
    if not len(rows) or len(rows) == len(table):
        return
    choices = {"leave-out": "They are totals: leave them out", "keep": "They are data: keep them"}
    message = f"line {table.lines[rows[0]]} is marked as a total. What are such rows?"
    last = rows.tolist() == [len(table) - 1] and len(table) > fewest
    plain = last and "totals" not in table.options and _sums_the_rest(table)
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
