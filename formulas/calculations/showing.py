"""How many decimal places a calculated number is shown to."""

from decimal import Decimal

from formulas.calculations.measures import Measure
from formulas.calculations.plan import Cell
from formulas.calculations.resolving import Term
from workings import Unit
from workings.operations import Value
from workings.units import MOST_PLACES

# A small number is shown to this many digits.
DIGITS = 4


def unit_for(cell: Cell, term: Term, value: Value | None, measure: Measure | None) -> Unit:
    row = cell.defined.row
    symbol, places = getattr(row, "unit", None) or "", getattr(row, "places", None)
    if cell.is_part:
        derived = not measure or "×" in measure.shown or "÷" in measure.shown
        symbol, places = "" if derived or not measure else measure.shown, None
    if (
        places is None
        and term.operation.startswith("round")
        and term.parts[1].operation == "number"
    ):
        places = min(max(int(term.parts[1].number) - 2 * (symbol == "%"), 0), MOST_PLACES)
    if places is None and isinstance(value, Decimal) and not cell.row:
        places = _fitted(symbol, value)
    # A column's places are never fitted, since one cell's would tell of another's size.
    return Unit(symbol, (4 if not symbol or "/" in symbol else 2) if places is None else places)


def _fitted(symbol: str, value: Decimal) -> int:
    bare = Unit(symbol, 0)
    enough = max(DIGITS - 1 - bare.scale(value).adjusted(), 2 if symbol else 4)
    places = min(bare.fitted(value).places, enough)
    return max(places, 2) if symbol.startswith(("$", "%")) else places
