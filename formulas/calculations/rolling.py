"""Next year's inputs from this year's."""

from determinations.core.inputs.links import Raw
from formulas.calculations.names import year_in
from formulas.calculations.rows import folded
from marketdata.years import Year


def roll_forward(raw: Raw) -> Raw:
    """A table whose last row is the year just decided gains a row, with its numbers to fill in."""
    if not raw.get("year"):
        return raw
    year = Year.parse(raw["year"])
    rolled = raw | {"year": str(year.later())}
    if isinstance(rows := raw.get("rows"), list):
        last = {folded(row.get("table")): row for row in rows}
        rolled["rows"] = rows + [
            {"row": str(year.later())} | ({"table": row["table"]} if table else {})
            for table, row in last.items()
            if year_in(str(row["row"])) == year
        ]
    return rolled
