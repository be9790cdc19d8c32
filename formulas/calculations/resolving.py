"""From a formula's syntax to terms over cells. Nothing here depends on any number's value."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from formulas.calculations.functions import FUNCTIONS, TRUTHS, called, unknown
from formulas.calculations.names import Defined, Names, Table
from formulas.calculations.rows import folded
from formulas.calculations.syntax import Fault, Syntax
from marketdata.spelling import quoted

MOST_OPERATIONS = 150_000
TOO_LARGE = f"With this, the formulas come to more than {MOST_OPERATIONS:,} operations"
# A cell's name in lower case, and which of that name's cells it is: a row's index, "total", None
# for a single value, or "@N" for the part of its formula that starts at character N.
Key = tuple[str, int | str | None]


class Unusable(Exception):
    """A formula uses a table whose own fault has already been reported."""


class Term(NamedTuple):
    """`operation` is number, truth, cell, or the name of an operation in `workings`."""

    operation: str
    at: int
    parts: tuple["Term", ...] = ()
    number: Decimal = Decimal(0)
    key: Key = ("", None)

    def keys(self) -> Iterator[tuple[Key, int]]:
        """The cells that this uses, and where it names each."""
        waiting = [self]
        while waiting:
            term = waiting.pop()
            waiting += reversed(term.parts)
            if term.operation == "cell":
                yield term.key, term.at


class Here(NamedTuple):
    """The row that a column's name stands for."""

    table: Table
    row: int
    # It is one of the rows that SUM or the like is running down, and not a calculated column's.
    pooled: bool = False


@dataclass
class Resolver:
    """Resolves one formula, once or for each row of its column."""

    names: Names
    owner: Defined
    syntax: Syntax
    year: str
    # Called with each term's place in the text. It refuses a formula that is too large.
    spend: Callable[[int], None]
    # Sums and the like over whole columns. Each is worked out once, and has workings of its own.
    parts: dict[Key, tuple[Syntax, Term]] = field(default_factory=dict)
    # The paths of the inputs whose names appear in the formula's text.
    mentions: dict[str, None] = field(default_factory=dict)

    def term(self, syntax: Syntax, here: Here | None) -> Term:
        self.spend(syntax.at)
        name = syntax.name.upper()
        if syntax.kind == "number":
            return Term("number", syntax.at, number=syntax.number)
        if syntax.kind in ("name", "call") and name in TRUTHS and not syntax.parts:
            return Term("truth", syntax.at, number=Decimal(TRUTHS[name]))
        if syntax.kind == "name":
            return self._named(syntax, here)
        if syntax.kind == "cell":
            return self._in_row(syntax)
        operation = syntax.kind
        if syntax.kind == "call":
            function = called(syntax)
            if not (operation := function.operation):
                return self._picked(syntax, here)
            if function.pools and self._takes_whole_columns(syntax, here):
                return self._pooled(syntax, operation, here)
        parts = [self.term(part, here) for part in syntax.parts]
        if name == "SUMPRODUCT":
            parts = [_multiplied(parts, syntax.at)]
        if operation == "when" and len(parts) == 2:
            parts.append(Term("truth", syntax.at))
        return Term(operation, syntax.at, tuple(parts))

    def _defined(self, syntax: Syntax) -> Defined:
        if (found := self.names.defined.get(syntax.name.casefold())) is None:
            message = f"Nothing is named {quoted(syntax.name)}"
            if syntax.name.upper() in FUNCTIONS:
                raise Fault(f"{message}. A function needs brackets after it", syntax.at)
            known = [defined.row.name for defined in self.names.defined.values()]
            raise Fault(unknown(message, syntax.name, known[:200]), syntax.at)
        if not self.names.is_usable(found):
            raise Unusable
        self.mentions[f"{found.path}/name"] = None
        return found

    def _column(self, syntax: Syntax) -> tuple[str, Table]:
        defined = self._defined(syntax) if syntax.kind in ("name", "cell") else None
        if not defined or not (table := self.names.table_of(defined)):
            raise Fault("This must be the name of a column", syntax.at)
        return defined.key, table

    def _named(self, syntax: Syntax, here: Here | None) -> Term:
        defined = self._defined(syntax)
        table = self.names.table_of(defined)
        row = None if table is None else _row_of(table, syntax, here)
        return Term("cell", syntax.at, key=(defined.key, row))

    def _in_row(self, syntax: Syntax) -> Term:
        key, table = self._column(syntax)
        if (row := table.places.get(folded(syntax.row))) is None:
            message = f"{syntax.name} has no row {quoted(syntax.row)}"
            raise Fault(unknown(message, syntax.row, [r.row for r in table.rows[:200]]), syntax.at)
        self.mentions[f"{table.paths[row]}/row"] = None
        return Term("cell", syntax.at, key=(key, row))

    def _picked(self, call: Syntax, here: Here | None) -> Term:
        name = call.name.upper()
        if here is None and name in ("ROW", "PREVIOUS"):
            raise Fault(f"{name} can be used only in a column's formula", call.at)
        if here and name == "ROW":
            return Term("number", call.at, number=Decimal(here.row + 1))
        column = call.parts[0]
        if column.kind != "name":
            raise Fault("This must be the name of a column", column.at)
        key, table = self._column(column)
        if name != "THISYEAR":
            _refuse_disorder(table, call)
        row: int | None = 0 if name == "FIRST" else len(table.rows) - 1
        if name == "PREVIOUS" and (row := _row_of(table, column, here) - 1) < 0:
            return self.term(call.parts[1], here)
        if (
            name == "THISYEAR"
            and (row := table.place_of_year(self.year) if self.year else None) is None
        ):
            fault = f"has no row for {self.year}" if self.year else "needs the year being decided"
            raise Fault(f"THISYEAR({column.name}) {fault}", call.at)
        return Term("cell", column.at, key=(key, row))

    def _tables_in(self, parts: Sequence[Syntax]) -> list[Table]:
        """The tables of the columns that these name, other than inside a SUM or the like."""
        found: list[Table] = []
        for part in parts:
            defined = self.names.defined.get(part.name.casefold()) if part.kind == "name" else None
            found += filter(None, [defined and self.names.table_of(self._defined(part))])
            picks = part.kind == "call" and part.name.upper() in ("FIRST", "LAST", "THISYEAR")
            if not (picks or (part.kind == "call" and called(part).pools)):
                found += self._tables_in(part.parts)
        return list(dict.fromkeys(found))

    def _takes_whole_columns(self, call: Syntax, here: Here | None) -> bool:
        """In a column's formula, MAX(price, 0) is of this row, and MAX(price) is of all rows."""
        name = call.name.upper()
        values = call.parts[1:] if name == "NPV" else call.parts
        if not self._tables_in(values):
            return False
        if here is None or here.pooled or name == "SUMPRODUCT":
            return True
        if len(values) == 1 and values[0].kind != "name":
            raise Fault(
                f"This could mean this row or every row. For this row leave out {name}, and for "
                "every row give what is inside it a column of its own",
                call.at,
            )
        return len(values) == 1

    def _pooled(self, call: Syntax, operation: str, here: Here | None) -> Term:
        key, name = (self.owner.key, f"@{call.at}"), call.name.upper()
        if key not in self.parts:
            if name == "SUMPRODUCT":
                parts = self._products(call)
            else:
                parts = [self.term(call.parts[0], None)] if name == "NPV" else []
                for part in call.parts[len(parts) :]:
                    for table in self._tables_in([part]) if name == "NPV" else ():
                        _refuse_disorder(table, call)
                    parts += [self.term(part, row) for row in self._rows([part], call.at)]
            term = Term(operation, call.at, tuple(parts))
            if here is None and call is self.syntax:
                return term
            self.parts[key] = call, term
        return Term("cell", call.at, key=key)

    def _products(self, call: Syntax) -> list[Term]:
        for part in call.parts:
            if not self._tables_in([part]):
                raise Fault("Each part of this SUMPRODUCT must be a column", part.at)
        return [
            _multiplied([self.term(part, row) for part in call.parts], call.at)
            for row in self._rows(call.parts, call.at)
        ]

    def _rows(self, parts: Sequence[Syntax], at: int) -> Sequence[Here | None]:
        if not (tables := self._tables_in(parts)):
            return [None]
        if any(table.places.keys() != tables[0].places.keys() for table in tables):
            raise Fault("These columns are in tables whose rows differ", at)
        return [Here(tables[0], row, pooled=True) for row in range(len(tables[0].rows))]


def _row_of(table: Table, column: Syntax, here: Here | None) -> int:
    """A column of another table gives its row of the same name."""
    if here is None:
        name, first = column.name, table.rows[0].row
        raise Fault(
            f"{name} is a column. Use SUM({name}) or the like, LAST({name}), or {name}[{first}]",
            column.at,
        )
    wanted = here.table.rows[here.row].row
    if (row := table.places.get(folded(wanted))) is None:
        raise Fault(f"{column.name} has no row {quoted(wanted)}", column.at)
    return row


def _refuse_disorder(table: Table, call: Syntax) -> None:
    """For a function that goes by the order of rows, which a sort or a merge can upset."""
    name, steps = call.name.upper(), table.year_steps
    if name == "NPV" and steps - {1}:
        raise Fault("NPV needs a row for each year, in order from the earliest", call.at)
    if steps and min(steps) <= 0 <= max(steps):
        raise Fault(f"{name} goes by the order of rows, and their years are out of order", call.at)


def _multiplied(terms: list[Term], at: int) -> Term:
    if len(terms) == 1:
        return terms[0]
    return Term("multiply" if len(terms) == 2 else "product", at, tuple(terms))
