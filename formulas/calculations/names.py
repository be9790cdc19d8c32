"""What each name stands for, and the tables that columns and rows make up."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from formulas.calculations.rows import LETTERS, TOTALS, Column, Named, TableRow, folded
from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.years import Year
from workings import Problem


class Defined(NamedTuple):
    # The path of its row, such as `formulas/3`.
    path: str
    row: Named

    @property
    def key(self) -> str:
        return self.row.name.casefold()


@dataclass(eq=False)
class Table:
    title: str
    columns: list[Defined] = field(default_factory=list)
    rows: list[TableRow] = field(default_factory=list)
    # Each row's path, and each row's index by its folded name.
    paths: list[str] = field(default_factory=list)
    places: dict[str, int] = field(default_factory=dict)

    @property
    def called(self) -> str:
        return f"the table {quoted(self.title)}" if self.title else "the table"

    @cached_property
    def year_steps(self) -> set[int]:
        """The years from each row to the next, if every row is named for one."""
        years = [year_in(row.row) for row in self.rows]
        starts = [int(year[:4]) for year in years] if all(years) else []
        return {later - earlier for earlier, later in pairwise(starts)}

    def place_of_year(self, year: str) -> int | None:
        return next((n for n, row in enumerate(self.rows) if year_in(row.row) == year), None)


def year_in(name: str) -> str:
    """The year that a row is named for, or nothing."""
    with suppress(ReadError):
        return Year.parse(name)
    return ""


class Names:
    def __init__(self, named: dict[str, Sequence[Named]], rows: Sequence[TableRow]) -> None:
        self.defined: dict[str, Defined] = {}
        self.tables: dict[str, Table] = {}
        self.problems: list[Problem] = []
        # Set when a row fits no table, since no total can then be trusted.
        self.lacks_rows = False
        for group, members in named.items():
            for index, member in enumerate(members):
                self._define(Defined(f"{group}/{index}", member))
        for index, row in enumerate(rows):
            self._place(f"rows/{index}", row)
        for table in self.tables.values():
            self.problems += _table_problems(table)

    def is_usable(self, defined: Defined) -> bool:
        table = self.table_of(defined)
        return table is None or bool(table.rows and not self.lacks_rows)

    def table_of(self, defined: Defined) -> Table | None:
        return self.tables[folded(defined.row.table)] if isinstance(defined.row, Column) else None

    def _define(self, defined: Defined) -> None:
        first, row = self.defined.setdefault(defined.key, defined), defined.row
        if first is not defined:
            message = f"{row.name} is already the name of a {type(first.row).__name__.lower()}."
            self.problems.append(Problem(f"{defined.path}/name", message))
        elif isinstance(row, Column):
            table = self.tables.setdefault(folded(row.table), Table(row.table or ""))
            table.columns.append(defined)

    def _place(self, path: str, row: TableRow) -> None:
        table, name = self.tables.get(folded(row.table)), folded(row.row)
        if table is None and self.tables:
            titles = " or ".join(
                quoted(t.title) if t.title else "blank" for t in self.tables.values()
            )
            self.problems.append(
                Problem(f"{path}/table", f"As for its columns, this must be {titles}.")
            )
        elif table is None:
            if not self.lacks_rows:
                self.problems.append(Problem("columns", "Name the columns of the rows."))
        elif name in map(folded, TOTALS.values()):
            message = "A row cannot have this name. For a total, choose one under Columns."
            self.problems.append(Problem(f"{path}/row", message))
        elif name in table.places:
            self.problems.append(Problem(f"{path}/row", "Another row has this name."))
        else:
            table.places[name] = len(table.rows)
            table.rows.append(row)
            table.paths.append(path)
            return
        self.lacks_rows = True


def _table_problems(table: Table) -> Iterator[Problem]:
    typed: dict[str, str] = {}
    for path, column in table.columns:
        assert isinstance(column, Column)
        if (column.typed_in is None) == (column.formula is None):
            message = "Give a column either a formula, or the letter that it is typed in."
            yield Problem(f"{path}/formula", message)
        if column.typed_in in typed:
            yield Problem(f"{path}/typed_in", f"{typed[column.typed_in]} is typed in this already.")
        elif column.typed_in:
            typed[column.typed_in] = column.name
    if not table.rows:
        yield Problem("rows", f"Add a row to {table.called}.")
    for path, row in zip(table.paths, table.rows, strict=True):
        for letter in LETTERS:
            if letter in typed and getattr(row, letter) is None:
                yield Problem(f"{path}/{letter}", f"This is needed, for {typed[letter]}.")
            elif letter not in typed and getattr(row, letter) is not None:
                message = f"No column is typed in {letter.upper()}. Add one under Columns."
                yield Problem(f"{path}/{letter}", message)
