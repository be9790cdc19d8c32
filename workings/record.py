"""The stored form of a result. Pages, exports and snapshots read this and never recalculate.

Published snapshots hold these classes as JSON, so a field may be added, with a default, but
never removed or given a new meaning.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from workings.conversion import is_money
from workings.scope import UNSCOPED, Scope
from workings.units import Unit

CONFIDENTIAL = "Confidential"
DEFAULT_NOTE = "Not given, so the default applies."

# A node's id, ["constant", VALUE, LABEL], or [OPERATION, ARGUMENT, ...].
Formula = str | list[Any]


class Ref(NamedTuple):
    node: str


Cell = str | Ref


class Node(BaseModel):
    """A named quantity. A column has `values`; a withheld node has no value of either sort."""

    kind: Literal["input", "link", "found", "step", "check", "released"]
    label: str
    unit: Unit
    value: str | None = None
    values: list[str] | None = None
    symbol: str = ""
    note: str = ""
    formula: Any = None
    link: tuple[str, str] | None = None
    # For a found value, the nodes it depends on. None means every input. For a step, the nodes
    # whose values chose its formula.
    rests_on: list[str] | None = None
    # What differs from the record's own scope. `Record.scope_of` gives the whole.
    scope: Scope = UNSCOPED
    # The document and clause that the formula comes from.
    citation: str = ""
    # A found value that passed through floating point.
    approximate: bool = False

    @property
    def withheld(self) -> bool:
        return self.value is None and self.values is None

    @property
    def passed(self) -> bool:
        return self.value == "1"

    @property
    def shown_unit(self) -> Unit:
        typed = self.kind == "input" and not self.link
        return self.unit.fitted(Decimal(self.value)) if typed and self.value else self.unit

    def show(self, *, with_unit: bool = True) -> str:
        if self.values is not None:
            return f"{len(self.values):,} values"
        if self.value is None:
            return CONFIDENTIAL
        if self.kind == "check":
            return "Pass" if self.passed else "Fail"
        unit = self.shown_unit
        return (unit.show if with_unit else unit.number)(Decimal(self.value))


class Table(BaseModel):
    title: str
    headings: list[str]
    rows: list[list[Cell]]
    note: str = ""
    # Which of its cells are filled depends on the numbers, so a blank could give one away.
    varies: bool = False


class Block(BaseModel):
    """Columns of equal length, such as one row for each simulation."""

    title: str
    heading: str
    rows: list[str]
    columns: list[str] = Field(default_factory=list)


class Line(BaseModel):
    """One series of a chart. `nodes` names the quantities drawn, where all are traced."""

    name: str
    style: Literal["line", "dashed", "step", "points", "bar", "area", "band"]
    x: list[str | float]
    y: list[float | None]
    low: list[float | None] | None = None
    right_axis: bool = False
    nodes: list[str] | None = None


class Chart(BaseModel):
    title: str
    x_title: str
    y_title: str
    series: list[Line]
    right_title: str = ""
    stacked: bool = False
    log_y: bool = False
    places: int = 2
    note: str = ""


class Entry(BaseModel):
    """One input as a reader sees it: a value, a table, a dataset or another component."""

    name: str
    label: str
    cell: Cell = ""
    table: Table | None = None
    # The input names of the table's columns.
    columns: list[str] = Field(default_factory=list)
    dataset: str = ""
    component: str = ""
    default: bool = False
    # The ids of datasets named in the table, by path.
    datasets: dict[str, str] = Field(default_factory=dict)


class Suggestion(BaseModel):
    """New values for inputs, by path, that staff can take up with one button."""

    title: str
    explanation: str
    changes: dict[str, Any]


class Record(BaseModel):
    """Nodes stand in an order in which each follows all that it uses."""

    nodes: dict[str, Node] = Field(default_factory=dict)
    inputs: list[Entry] = Field(default_factory=list)
    figures: dict[str, str] = Field(default_factory=dict)
    checks: dict[str, str] = Field(default_factory=dict)
    headlines: list[str] = Field(default_factory=list)
    summary: list[list[Cell]] = Field(default_factory=list)
    readings: list[str] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
    warnings: list[str] = Field(default_factory=list)
    charts: list[Chart] = Field(default_factory=list)
    tables: list[Table] = Field(default_factory=list)
    blocks: list[Block] = Field(default_factory=list)
    offers: dict[str, list[dict[str, Cell]]] = Field(default_factory=dict)
    suggestions: dict[str, Suggestion] = Field(default_factory=dict)
    # Its `year` is the one that the component decides.
    scope: Scope = UNSCOPED
    # The last year of the regulatory period, where the component has one.
    last_year: str = ""
    # What a person must settle before review, by name.
    doubts: dict[str, str] = Field(default_factory=dict)
    # The revision of the kind's method that gave this.
    revision: int = 1
    # What libraries supplied, such as public holidays, kept so that it can be used again.
    supplied: dict[str, list[str]] = Field(default_factory=dict)
    # Groups of inputs that a rule binds, so that the others would give any one of them away.
    tied: list[list[str]] = Field(default_factory=list)
    # By path, text inputs that repeat the text of others, as a formula does the names that it uses.
    mentions: dict[str, list[str]] = Field(default_factory=dict)
    # Figures and checks that other numbers would have given. `rests_on` says which numbers.
    omitted: dict[str, Node] = Field(default_factory=dict)
    # Those that would have been headlines, and the place that each would have had.
    omitted_headlines: dict[str, int] = Field(default_factory=dict)
    # Those that a sentence would have stated, and how many sentences stand before it.
    omitted_sentences: dict[str, int] = Field(default_factory=dict)

    def scope_of(self, node: Node) -> Scope:
        scope = node.scope.within(self.scope)
        return scope if is_money(scope.unit or node.unit.symbol) else scope._replace(dollars="")

    def input_node(self, path: str) -> str:
        """The id of the number that a calculation used for an input: converted, if it was."""
        return f"converted/{path}" if f"converted/{path}" in self.nodes else f"input/{path}"

    def figure(self, name: str) -> Node:
        return self.nodes[self.figures[name]]

    def figure_values(self) -> dict[str, str]:
        return {name: self.figure(name).value or CONFIDENTIAL for name in self.figures}

    def check_values(self) -> dict[str, bool]:
        """Pass or fail for each check that is not withheld."""
        checks = {name: self.nodes[node] for name, node in self.checks.items()}
        return {name: node.passed for name, node in checks.items() if not node.withheld}

    def outputs(self) -> dict[str, Any]:
        return {"figures": self.figure_values(), "checks": self.check_values()}

    def untabled(self) -> Table | None:
        """A table of the figures and checks that no other table shows."""
        tabled = {c.node for t in self.tables for row in t.rows for c in row if isinstance(c, Ref)}
        named = [*self.figures.values(), *self.checks.values()]
        if any(table.varies for table in self.tables):
            named = [name for name in named if not self.nodes[name].withheld]
        rows: list[list[Cell]] = [[self.nodes[n].label, Ref(n)] for n in named if n not in tabled]
        title = "Other figures" if self.tables else "Figures"
        return Table(title=title, headings=["Figure", "Value"], rows=rows) if rows else None

    def text(self, cell: Cell, *, with_unit: bool = True) -> str:
        return self.nodes[cell.node].show(with_unit=with_unit) if isinstance(cell, Ref) else cell

    def sentences(self) -> list[str]:
        return ["".join(map(self.text, sentence)) for sentence in self.summary]

    def column_units(self, table: Table) -> list[str | None]:
        """For each column, the unit symbol that all its numbers share, or None."""
        shared = []
        for index in range(len(table.headings)):
            cells = (row[index] for row in table.rows)
            symbols = {self.nodes[c.node].unit.symbol for c in cells if isinstance(c, Ref)}
            shared.append(symbols.pop() if len(symbols) == 1 else None)
        return shared

    def headings(self, table: Table) -> list[str]:
        units = self.column_units(table)
        return [Unit(u or "").heading(h) for h, u in zip(table.headings, units, strict=True)]


def used_nodes(formula: Formula | None) -> Iterator[str]:
    """The ids that a formula names, in order, with repeats."""
    if isinstance(formula, str):
        yield formula
    elif formula and formula[0] != "constant":
        for argument in formula[1:]:
            yield from used_nodes(argument)
