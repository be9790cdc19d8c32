"""Next year's inputs from this year's."""

from determinations.core.inputs.links import Raw
from formulas.calculations.names import year_in
from formulas.calculations.rows import LETTERS, folded
from marketdata.years import Year
from workings.record import Record, Ref


def hold(raw: Raw, record: Record) -> Raw:
    """In the rows of years that are decided, a link that would move on becomes its number.

    The row that is added for next year takes the link.
    """
    if not (raw.get("year") and isinstance(raw.get("rows"), list)):
        return raw
    year = Year.parse(raw["year"])
    held = [
        row | {letter: Ref(record.input_node(f"rows/{index}/{letter}")) for letter in _moving(row)}
        if "" < year_in(str(row["row"])) <= year
        else row
        for index, row in enumerate(raw["rows"])
    ]
    added = [_next_row(row, year) | _moving(row) for row in _rows_ending_in(raw["rows"], year)]
    return raw | {"rows": held + added}


def roll_forward(raw: Raw) -> Raw:
    """A table whose last row is the year just decided gains a row, with its numbers to fill in."""
    if not raw.get("year"):
        return raw
    year = Year.parse(raw["year"])
    rolled = raw | {"year": str(year.later())}
    if isinstance(rows := raw.get("rows"), list):
        rolled["rows"] = rows + [_next_row(row, year) for row in _rows_ending_in(rows, year)]
    return rolled


def _rows_ending_in(rows: list[Raw], year: Year) -> list[Raw]:
    """The last row of each table that ends with this year."""
    last = {folded(row.get("table")): row for row in rows}
    return [row for row in last.values() if year_in(str(row["row"])) == year]


def _next_row(last: Raw, year: Year) -> Raw:
    return {"row": str(year.later())} | ({"table": last["table"]} if last.get("table") else {})


def _moving(row: Raw) -> Raw:
    """A row's links to figures that are not named for a year, and so follow the version's."""
    links = {letter: row[letter] for letter in LETTERS if isinstance(row.get(letter), dict)}
    return {
        letter: link
        for letter, link in links.items()
        if not any(map(year_in, link["figure"].split("/")))
    }
