"""Formulas and number formats as Excel writes them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from workings.formulas import Notation
from workings.operations import Operation
from workings.record import Formula
from workings.units import Unit, plain

# Excel allows 255 arguments and 8,192 characters. A formula near either is unreadable anyway.
MOST_ARGUMENTS = 24
LONGEST_LIST = 600


class Place(NamedTuple):
    """A cell, or with `rows` a column of them. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    rows: int = 0
    is_check: bool = False


class ExcelNotation(Notation):
    """Writes for one sheet. `spill` lays terms out in a spare column, and says where."""

    def __init__(
        self, sheet: str, find: Callable[[str], Place], spill: Callable[[Sequence[Formula]], Place]
    ) -> None:
        self._sheet, self._find, self._spill = sheet, find, spill
        # The row being written, for a formula that runs down a column.
        self.offset = 0

    def cell(self, place: Place) -> str:
        row = place.row + (self.offset if place.rows else 0)
        return self._prefix(place) + xl_rowcol_to_cell(row, place.column)

    def node(self, node: str) -> str:
        place = self._find(node)
        return f'({self.cell(place)}="Pass")' if place.is_check else self.cell(place)

    def constant(self, value: Decimal, label: str) -> str:
        return plain(value)

    def template(self, operation: Operation) -> str:
        return operation.excel

    def write(self, formula: Formula) -> str:
        if (
            not isinstance(formula, str)
            and formula[0] in ("total", "net")
            and (pair := self._products(formula[1:]))
        ):
            return f"SUMPRODUCT({pair})"
        return super().write(formula)

    def pool(self, name: str, arguments: Sequence[Formula]) -> str:
        if name == "percentile":
            assert isinstance(arguments[0], str)
            return f"{self._spans([self._find(arguments[0])])[0]},{self.write(arguments[1])}"
        if name == "npv":
            return f"{self.write(arguments[0])},{self._in_order(arguments[1:])}"
        cells = [a for a in arguments if isinstance(a, str) and not self._find(a).is_check]
        others = [a for a in arguments if not isinstance(a, str) or self._find(a).is_check]
        places = sorted(
            map(self._find, cells), key=lambda place: (place.sheet, place.column, place.row)
        )
        if len(others) <= MOST_ARGUMENTS:
            written = self._spans(places) + [self.write(other) for other in others]
            if len(written) <= MOST_ARGUMENTS and len(listed := ",".join(written)) <= LONGEST_LIST:
                return listed
        return self._spans([self._spill(arguments)])[0]

    def _in_order(self, terms: Sequence[Formula]) -> str:
        cells = [self._find(term) for term in terms if isinstance(term, str)]
        if len(cells) == len(terms) and len(spans := self._spans(cells)) == 1:
            return spans[0]
        if (
            len(terms) <= MOST_ARGUMENTS
            and len(listed := ",".join(map(self.write, terms))) <= LONGEST_LIST
        ):
            return listed
        return self._spans([self._spill(terms)])[0]

    def _products(self, terms: Sequence[Formula]) -> str:
        """Two ranges, where the terms multiply two columns row by row."""
        simple = all(
            t[0] == "multiply" and isinstance(t[1], str) and isinstance(t[2], str) for t in terms
        )
        if len(terms) < 3 or any(isinstance(term, str) for term in terms) or not simple:
            return ""
        sides = [[self._find(term[side]) for term in terms] for side in (1, 2)]
        spans = [self._spans(side) for side in sides]
        plain_cells = not any(place.rows or place.is_check for side in sides for place in side)
        return (
            f"{spans[0][0]},{spans[1][0]}"
            if plain_cells and len(spans[0]) == len(spans[1]) == 1
            else ""
        )

    def _spans(self, places: Sequence[Place]) -> list[str]:
        """Cells that follow one another down a column, joined into ranges."""
        runs: list[Place] = []
        for place in places:
            last = runs[-1] if runs else None
            if last and (last.sheet, last.column, last.row + last.rows) == (
                place.sheet,
                place.column,
                place.row,
            ):
                runs[-1] = last._replace(rows=last.rows + (place.rows or 1))
            else:
                runs.append(place._replace(rows=place.rows or 1))
        return [
            self._prefix(r) + xl_range(r.row, r.column, r.row + r.rows - 1, r.column) for r in runs
        ]

    def _prefix(self, place: Place) -> str:
        return "" if place.sheet == self._sheet else "'" + place.sheet.replace("'", "''") + "'!"


def number_format(unit: Unit, *, with_unit: bool = False) -> str:
    digits = "#,##0" + ("." + "0" * unit.places if unit.places else "")
    if unit.is_percent:
        return digits + "%"
    if not with_unit or not unit.symbol:
        return digits
    symbol = unit.symbol.replace('"', "")
    if symbol.startswith("$"):
        return f'"$"{digits}' + (f'"{symbol[1:]}"' if symbol[1:] else "")
    return f'{digits}" {symbol}"'
