"""Every cell of a component with its term, in an order in which they can be worked out."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from formulas.calculations.names import Defined, Names, Table, year_in
from formulas.calculations.resolving import (
    MOST_OPERATIONS,
    TOO_LARGE,
    Here,
    Key,
    Resolver,
    Term,
    Unusable,
)
from formulas.calculations.rows import TOTALS, Check, Column, Value, label_of
from formulas.calculations.syntax import Fault, parse
from workings import Quantity

MOST_CELLS = 20_000
# After this many faults, the rest are not looked for.
MOST_PROBLEMS = 25


@dataclass
class Cell:
    """One named number. It has neither `given` nor `term` if a fault left it undefined."""

    defined: Defined
    # The input that a fault in it is shown at.
    path: str
    # Its node's id, where it is calculated.
    id: str
    label: str
    # The name of its row, if it is in a table.
    row: str = ""
    given: Quantity | None = None
    term: Term | None = None

    @property
    def is_part(self) -> bool:
        """Whether it is a SUM or the like inside a formula, and has no name of its own."""
        return self.id.startswith("step/")

    @property
    def year(self) -> str:
        return year_in(self.row) if self.row[:1].isdecimal() or self.row[:2] == "FY" else ""


class Plan:
    def __init__(self, names: Names, year: str) -> None:
        self.names, self._year, self._spent = names, year, 0
        self.cells: dict[Key, Cell] = {}
        # The first fault at each path.
        self.problems: dict[str, str] = dict(reversed(names.problems))
        # For each formula or typed cell, the paths of the names that it would give away.
        self.mentions: dict[str, list[str]] = {}
        count = sum(len(table.rows) * len(table.columns) for table in names.tables.values())
        if count + len(names.defined) > MOST_CELLS:
            self.problems["rows" if count else "formulas"] = (
                f"This comes to {count + len(names.defined):,} numbers, and the limit is "
                f"{MOST_CELLS:,}."
            )
        else:
            for defined in filter(names.is_usable, names.defined.values()):
                self._add(defined)
        self.order = self._in_order()

    def spend(self, at: int, count: int = 1) -> None:
        """Count operations against the limit. `at` is the character to blame if it is passed."""
        self._spent += count
        if self._spent > MOST_OPERATIONS:
            raise Fault(TOO_LARGE, at)

    def _add(self, defined: Defined) -> None:
        row, label, key = defined.row, label_of(defined.row), defined.key
        if isinstance(row, Value):
            self.cells[key, None] = Cell(
                defined, f"{defined.path}/value", "", label, given=row.value
            )
        elif isinstance(row, Check):
            cell = Cell(defined, f"{defined.path}/test", f"check/{row.name}", label)
            self._resolve(row.test, {(key, None): (cell, None)})
        elif not isinstance(row, Column):
            cell = Cell(defined, f"{defined.path}/formula", f"figure/{row.name}", label)
            self._resolve(row.formula, {(key, None): (cell, None)})
        elif table := self.names.table_of(defined):
            self._column(defined, row, table)

    def _column(self, defined: Defined, column: Column, table: Table) -> None:
        label, figure = label_of(column), f"figure/{column.name}"
        cells: dict[Key, tuple[Cell, Here | None]] = {}
        described = [f"{defined.path}/{part}" for part in ("name", "label", "unit")]
        for index, row in enumerate(table.rows):
            cell = Cell(
                defined,
                f"{defined.path}/formula",
                f"{figure}/{row.row}",
                f"{label}, {row.row}",
                row.row,
            )
            if column.typed_in:
                cell.given = getattr(row, column.typed_in)
                self.cells[defined.key, index] = cell
                self.mentions[f"{table.paths[index]}/{column.typed_in}"] = described
            cells[defined.key, index] = cell, Here(table, index)
        if not column.typed_in:
            self._resolve(column.formula or "", cells)
        if column.total:
            word = TOTALS[column.total].lower()
            terms = tuple(Term("cell", 0, key=key) for key in cells)
            self.cells[defined.key, "total"] = Cell(
                defined, f"{defined.path}/total", f"{figure}/{word}", f"{label}, {word}",
                term=Term("net" if column.total == "sum" else "mean", 0, terms),
            )  # fmt: skip

    def _resolve(self, text: str, cells: dict[Key, tuple[Cell, Here | None]]) -> None:
        self.cells |= {key: cell for key, (cell, _) in cells.items()}
        first = next(iter(cells.values()))[0]
        if self._spent > MOST_OPERATIONS or len(self.problems) > MOST_PROBLEMS:
            return
        try:
            self.spend(0, len(text) // 2)
            resolver = Resolver(self.names, first.defined, parse(text), self._year, self.spend)
            terms = [resolver.term(resolver.syntax, here) for _, here in cells.values()]
        except Unusable:
            return
        except Fault as fault:
            self.problems.setdefault(first.path, str(fault))
            return
        for (cell, _), term in zip(cells.values(), terms, strict=True):
            cell.term = term
        for key, (call, term) in resolver.parts.items():
            label, node = text[call.at : call.end], f"step/{len(self.cells)}"
            self.cells[key] = Cell(first.defined, first.path, node, label, term=term)
        if resolver.mentions:
            self.mentions[first.path] = list(resolver.mentions)

    def _in_order(self) -> list[Key]:
        """What lies in a circle, or rests on one, is left out."""
        uses = {key: dict(c.term.keys()) if c.term else {} for key, c in self.cells.items()}
        sorter, order = TopologicalSorter(uses), list[Key]()
        try:
            sorter.prepare()
        except CycleError as error:
            self._refuse_circle(error.args[1][:0:-1], uses)
        while ready := sorter.get_ready():
            order += ready
            sorter.done(*ready)
        return order

    def _refuse_circle(self, circle: list[Key], uses: dict[Key, dict[Key, int]]) -> None:
        """Each formula in the circle is told of it, where it names the next."""
        named = [key for key in circle if not self.cells[key].is_part]
        for key, following in zip(circle, [*circle[1:], circle[0]], strict=True):
            cell = self.cells[key]
            if cell.path not in self.problems and not self.cells[following].is_part:
                start = named.index(following) - 1
                shown = [
                    self._written(named[(start + n) % len(named)])
                    for n in range(min(len(named), 6))
                ]
                route = " → ".join([*shown, *["…"] * (len(named) > 6), shown[0]])
                fault = Fault(f"This goes round in a circle: {route}", uses[key][following])
                self.problems[cell.path] = str(fault)
            if len(self.problems) > MOST_PROBLEMS:
                return

    def _written(self, key: Key) -> str:
        cell = self.cells[key]
        return f"{cell.defined.row.name}[{cell.row}]" if cell.row else cell.defined.row.name
