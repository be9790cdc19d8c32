"""Columns of numbers, and whether a table writes them with a decimal point or comma."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.spelling import LARGEST_EXPONENT, quoted
from marketdata.tables.cells import Cells

# In these, D is the decimal mark and G the mark between thousands.
_DRESSED = r"^[-+−–($ ]*(?:{})(?:[eE][-+]?\d+)?[ %)]*$"
_PROOF = (
    r"[1-9]\d{0,2}(?:[G \x{a0}\x{202f}]\d{3})+[D]\d*|[1-9]\d{0,2}(?:[G]\d{3}){2,}"
    r"|(?:0\d*|\d{4,})?[D]\d+|\d+[D](?:\d{1,2}|\d{4,})"
)
PROVES = {
    "point": _DRESSED.format(_PROOF.replace("D", ".").replace("G", ",")),
    "comma": _DRESSED.format(_PROOF.replace("D", ",").replace("G", ".")),
}
EITHER = _DRESSED.format(r"[1-9]\d{0,2}[.,]\d{3}")
THOUSANDS = _DRESSED.format(r"[1-9]\d{0,2},\d{3}")
SAMPLE = 2_000


def has_decimal_comma(table: Cells) -> bool:
    """Settled by any number that reads only one way. `1,234` and `1.234` read both ways."""
    if "decimal" not in table.options:
        proven = _proven(table, SAMPLE) or (
            _proven(table, len(table)) if len(table) > SAMPLE else []
        )
        if proven == ["point"] or (proven == ["comma"] and not _may_be_a_slip(table)):
            return proven == ["comma"]
        # Semicolons are the mark of a locale that may use either. Elsewhere, Australian use holds.
        if not proven and table.separator != ";":
            _note_assumption(table)
            return False
    row, example = _first(table, EITHER, len(table)) or (0, "")
    if not example and "decimal" not in table.options:
        return False
    choices = {
        "point": "A point: 1,234 is over a thousand, and 1.234 is under two",
        "comma": "A comma: 1.234 is over a thousand, and 1,234 is under two",
    }
    message = f"{quoted(example or '1,234')} can be read two ways. Which is the decimal mark?"
    return table.choose("decimal", message, choices, near=row) == "comma"


def _may_be_a_slip(table: Cells) -> bool:
    """Whether `12,50`, among amounts such as `13,100`, is more likely a typo than a decimal."""
    if table.separator == ";":
        return False
    return _count(table, THOUSANDS) >= _count(table, PROVES["comma"])


def _note_assumption(table: Cells) -> None:
    # A pasted block is shown back as it was read. Between commas, a bare point is in no doubt.
    pattern = THOUSANDS if table.separator == "," else EITHER
    if not table.pasted and (found := _first(table, pattern, len(table))):
        mark = "comma" if "," in found[1] else "point"
        meaning = "marking thousands" if mark == "comma" else "the decimal point"
        table.note(f"The {mark} in numbers such as {quoted(found[1])} is read as {meaning}")


def _count(table: Cells, pattern: str) -> int:
    cells = (pc.utf8_trim_whitespace(column) for column in table.columns)
    return sum(pc.sum(pc.match_substring_regex(each, pattern)).as_py() for each in cells)


def _proven(table: Cells, rows: int) -> list[str]:
    return [mark for mark, pattern in PROVES.items() if _first(table, pattern, rows)]


def _first(table: Cells, pattern: str, rows: int) -> tuple[int, str] | None:
    for column in table.columns:
        cells = pc.utf8_trim_whitespace(column[:rows])
        if (row := pc.index(pc.match_substring_regex(cells, pattern), True).as_py()) >= 0:
            return row, cells[row].as_py()
    return None


def read(table: Cells, column: int) -> NDArray[np.float64]:
    if not table.decimal_comma:
        try:
            values = pc.cast(table.columns[column], pa.float64()).to_numpy()
            if -(10**LARGEST_EXPONENT) < values.min() <= values.max() < 10**LARGEST_EXPONENT:
                return np.asarray(values)
        except pa.ArrowInvalid:
            pass
    cells = table.cells(column)
    mark = "," if table.decimal_comma else "."
    plain = pc.match_substring_regex(cells, rf"^-?\d{{1,17}}([{mark}]\d+)?$")
    pointed = pc.replace_substring(pc.if_else(plain, cells, None), ",", ".")
    values = np.array(pc.cast(pointed, pa.float64()).to_numpy())
    rest = np.flatnonzero(pc.and_not(pc.not_equal(cells, ""), plain).to_numpy())
    known: dict[str, float] = {}
    for row, cell in zip(rest, cells.take(rest).to_pylist(), strict=True):
        if cell not in known:
            try:
                known[cell] = float(table.decimal(cell))
            except ReadError as error:
                raise table.fault(int(row), column, str(error)) from None
        values[row] = known[cell]
    return values
