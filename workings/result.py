"""What a calculation fills in: figures, checks, tables, charts and sentences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, SupportsFloat, cast

from workings.charts import Series
from workings.expressions import Applied, Constant, Expr, Operand, Quantity, as_expr
from workings.operations import Value
from workings.record import Block, Cell, Chart, Formula, Node, Record, Ref, Suggestion, Table
from workings.refusal import Refusal
from workings.scope import Scope
from workings.units import COUNT, Unit, plain

Part = str | Quantity | None
# Beyond this a figure is a runaway, and Excel could not show its cents.
LARGEST = Decimal("1e30")


class Result:
    """Builds a `Record`. Wording decides what the public may see when an input is confidential:

    labels, table text and `reading` may use text inputs and options but never a number's value;
    `say` may depend only on the quantities it names; `note` and `warn` may say anything, and are
    withheld from the public along with any confidential input. Where a value decides what is
    calculated at all, say so with `omit`, `chosen_by` and a table's `varies`.
    """

    def __init__(self) -> None:
        self.record = Record()
        # Bulk NumPy arrays, kept in a file beside the record for linked components and downloads.
        self.arrays: dict[str, Any] = {}
        # The ids of linked inputs that the calculation has itself brought to its own dollars.
        self.rebased: set[str] = set()

    def step(
        self, label: str, formula: Operand, unit: Unit, *, symbol: str = "", note: str = ""
    ) -> Quantity:
        """Name an intermediate value, so that it has workings and a workbook cell of its own."""
        return self._derive("step", self._next_id(), label, formula, unit, symbol, note)

    def figure(
        self,
        name: str,
        label: str,
        formula: Operand,
        unit: Unit,
        *,
        symbol: str = "",
        note: str = "",
        year: str = "",
        measured_in: str = "",
        citation: str = "",
    ) -> Quantity:
        """A step with a permanent name, which the API reports and other components link to.

        Give its `year` if that is not the year being decided, and `measured_in` if it is shown
        with no unit of its own. `citation` is the document and clause of its formula.
        """
        node = self._claim(self.record.figures, "figure", name)
        quantity = self._derive("step", node, label, formula, unit, symbol, note)
        stored = self.record.nodes[node]
        if year or measured_in:
            stored.scope = quantity.scope = Scope(year=str(year), unit=measured_in)
        if citation:
            stored.citation = citation
        return quantity

    def found(
        self,
        label: str,
        value: SupportsFloat | Sequence[SupportsFloat],
        unit: Unit,
        *,
        how: str,
        name: str | None = None,
        symbol: str = "",
        rests_on: Iterable[Quantity] | None = None,
    ) -> Quantity:
        """A solved or simulated number: a figure if it has a name.

        It is taken to rest on every input unless `rests_on` lists all that it depends on.
        """
        content: Value = (
            tuple(_decimal(label, item) for item in value)
            if isinstance(value, Sequence)
            else _decimal(label, value)
        )
        quantity = Quantity("found", content, unit, label, symbol)
        quantity.id = self._claim(self.record.figures, "figure", name) if name else self._next_id()
        quantity.note = how
        quantity.rests_on = None if rests_on is None else list(rests_on)
        first = value[0] if isinstance(value, Sequence) and value else value
        self.record.nodes[self.include(quantity)].approximate = not isinstance(first, Decimal | int)
        return quantity

    def applies_to(
        self, *, dollars: str = "", year: str | None = "", region: str | None = ""
    ) -> None:
        """State the dollar basis of the amounts, the year being decided, and the region."""
        self.record.scope = Scope(dollars, str(year or ""), region or "").within(self.record.scope)

    def omit(self, node: str, label: str, unit: Unit, *, because: Iterable[Quantity]) -> None:
        """Name a `figure/…` or `check/…` that is left out because of these numbers' values.

        If one is confidential, the public sees it as withheld, just as if it had been calculated.
        """
        kind: Any = "check" if node.startswith("check/") else "step"
        causes = [self.include(quantity) for quantity in because]
        self.record.omitted[node] = Node(kind=kind, label=label, unit=unit, rests_on=causes)

    def omit_headline(self, name: str) -> None:
        """Say that an omitted figure would have been the next headline."""
        record = self.record
        record.omitted_headlines[name] = len(record.headlines) + len(record.omitted_headlines)

    def omit_sentence(self, name: str) -> None:
        """Say that the next sentence would have stated an omitted figure."""
        self.record.omitted_sentences[name] = len(self.record.summary)

    def chosen_by(self, step: Quantity, *causes: Quantity) -> None:
        """Say that the values of `causes`, all stored before `step`, chose its formula."""
        self.record.nodes[step.id].rests_on = [cause.id for cause in causes]

    def tie(self, inputs: Iterable[Quantity]) -> None:
        """Say that a rule binds these inputs, as it does shares that must add to 100%."""
        if len(ids := [self.include(quantity) for quantity in inputs]) > 1:
            self.record.tied.append(ids)

    def check(self, name: str, label: str, condition: Expr, *, note: str = "") -> Quantity:
        """A compliance test. One that fails is published only as a stated finding."""
        node = self._claim(self.record.checks, "check", name)
        return self._derive("check", node, label, condition, COUNT, "", note)

    def adopt(self, quantity: Quantity, *, citation: str = "") -> None:
        """Store a quantity that was built with its id: `figure/NAME`, `check/NAME` or `step/N`."""
        prefix, _, name = quantity.id.partition("/")
        if prefix != "step":
            self._claim(
                self.record.checks if prefix == "check" else self.record.figures, prefix, name
            )
        self.record.nodes[self.include(quantity)].citation = citation

    def block(self, title: str, heading: str, rows: Iterable[str]) -> Columns:
        block = Block(title=title, heading=heading, rows=list(rows))
        self.record.blocks.append(block)
        return Columns(self, block)

    def headline(self, *figures: Quantity) -> None:
        """The figures that lists, comparisons and what-if lead with."""
        self.record.headlines += [figure.id.removeprefix("figure/") for figure in figures]

    def say(self, *parts: str | Quantity) -> None:
        """A sentence of the plain answer that leads the result."""
        self.record.summary.append([self.cell(part) for part in parts])

    def reading(self, text: str) -> None:
        """State the option or reading of the method that is in force."""
        self.record.readings.append(text)

    def note(self, text: str) -> None:
        self.record.notes.append(text)

    def warn(self, text: str) -> None:
        self.record.warnings.append(text)

    def table(
        self,
        title: str,
        headings: Sequence[str],
        rows: Iterable[Sequence[Any]],
        note: str = "",
        *,
        varies: bool = False,
    ) -> None:
        """Cells are text, quantities or None. A column's heading gains the unit of its cells.

        Set `varies` if a number's value decides whether a cell is filled.
        """
        cells = [[self.cell(part) for part in row] for row in rows]
        if any(len(row) != len(headings) for row in cells):
            raise ValueError(f"a row of {title} does not fit its headings")
        self.record.tables.append(
            Table(title=title, headings=list(headings), rows=cells, note=note, varies=varies)
        )

    def chart(
        self, title: str, x_title: str, y_title: str, series: Iterable[Series], **options: Any
    ) -> None:
        """`options` are the other fields of `Chart`. The first chart leads the page."""
        lines = []
        for item in series:
            line, quantities = item.line()
            lines.append(line)
            for quantity in quantities:
                self.include(quantity)
        self.record.charts.append(
            Chart(title=title, x_title=x_title, y_title=y_title, series=lines, **options)
        )

    def offer(self, name: str, rows: Iterable[Mapping[str, Part]]) -> None:
        """Rows that another component's table input of this name can take with `{"from": KEY}`."""
        self.record.offers[name] = [
            {column: self.cell(part) for column, part in row.items() if part is not None}
            for row in rows
        ]

    def suggest(self, name: str, title: str, explanation: str, changes: Mapping[str, Any]) -> None:
        """Offer staff new input values, by path and as the determination file writes them."""
        self.record.suggestions[name] = Suggestion(
            title=title, explanation=explanation, changes=dict(changes)
        )

    def cell(self, part: Part) -> Cell:
        if isinstance(part, Quantity):
            return Ref(self.include(part))
        if part is not None and not isinstance(part, str):
            raise TypeError(f"name this with step() or found() first: {part!r}")
        return part or ""

    def include(self, quantity: Quantity) -> str:
        """Store a quantity after all that it uses, and return its id."""
        if quantity.id not in self.record.nodes:
            content = quantity.known()
            rests_on = quantity.rests_on
            self.record.nodes[quantity.id] = Node(
                kind=cast(Any, quantity.kind),
                label=quantity.label,
                unit=quantity.unit,
                value=None if isinstance(content, tuple) else plain(content),
                values=[plain(item) for item in content] if isinstance(content, tuple) else None,
                symbol=quantity.symbol,
                note=quantity.note,
                formula=None if quantity.formula is None else self._formula(quantity.formula),
                link=quantity.link,
                rests_on=None if rests_on is None else [self.include(q) for q in rests_on],
                scope=quantity.scope,
            )
        return quantity.id

    def _formula(self, expr: Expr) -> Formula:
        if isinstance(expr, Quantity):
            return self.include(expr)
        if isinstance(expr, Constant):
            return ["constant", plain(expr.value), expr.label]
        assert isinstance(expr, Applied)
        return [expr.operation, *map(self._formula, expr.arguments)]

    def _derive(
        self, kind: str, node: str, label: str, formula: Operand, unit: Unit, symbol: str, note: str
    ) -> Quantity:
        expr = as_expr(formula)
        if any(abs(value) >= LARGEST for value in expr.values):
            raise Refusal(f"{label} is too large to be right. Check the inputs that it rests on.")
        quantity = Quantity(kind, expr.known(), unit, label, symbol)
        quantity.id, quantity.formula, quantity.note = node, expr, note
        self.include(quantity)
        return quantity

    def _next_id(self) -> str:
        return f"step/{len(self.record.nodes)}"

    @staticmethod
    def _claim(names: dict[str, str], prefix: str, name: str) -> str:
        if name in names:
            raise Refusal(f"Two results would both be named {name}. Rename one of their rows.")
        names[name] = f"{prefix}/{name}"
        return names[name]


class Columns:
    """Adds columns to a block. Arithmetic on them works row by row, with one formula for all."""

    def __init__(self, result: Result, block: Block) -> None:
        self._result = result
        self._block = block

    def found(
        self, label: str, values: Iterable[SupportsFloat], unit: Unit, *, how: str, symbol: str = ""
    ) -> Quantity:
        return self._add(self._result.found(label, list(values), unit, how=how, symbol=symbol))

    def step(self, label: str, formula: Expr, unit: Unit, *, symbol: str = "") -> Quantity:
        return self._add(self._result.step(label, formula, unit, symbol=symbol))

    def _add(self, column: Quantity) -> Quantity:
        if len(column.values) != len(self._block.rows):
            raise ValueError(f"{column.label} does not fit the rows of {self._block.title}")
        self._block.columns.append(column.id)
        return column


def _decimal(label: str, value: SupportsFloat) -> Decimal:
    # Fifteen digits are all that a float holds for certain, and all that Excel keeps.
    number = Decimal(value) if isinstance(value, Decimal | int) else Decimal(f"{float(value):.15g}")
    if not number.is_finite():
        raise Refusal(f"{label} has no finite value with these inputs.")
    return number
