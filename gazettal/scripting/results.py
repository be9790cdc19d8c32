"""What calculating gives: figures, checks, tables, charts, workings and the workbook."""

import os
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from determinations.core import local
from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.doubts import doubts
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.links import nearest
from determinations.exports.chart_data import plotly_figure
from workings import Refusal, Result
from workings.explanation import explain
from workings.record import Cell, Node, Record, Ref, Table
from workings.scope import Scope

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


class ComponentResult:
    """One component's result. Rates are fractions, and nothing is rounded for show."""

    def __init__(self, component: ComponentEdition, result: Result) -> None:
        self._component, self._arrays = component, result.arrays
        self.key: str = component.key
        self.title: str = component.title
        self.record: Record = result.record

    def __repr__(self) -> str:
        return f"<ComponentResult {self.key!r}: {self.answer}>"

    @cached_property
    def figures(self) -> dict[str, Decimal]:
        return {name: Decimal(value) for name, value in self.record.figure_values().items()}

    @property
    def checks(self) -> dict[str, bool]:
        return self.record.check_values()

    @property
    def answer(self) -> str:
        """The plain sentences that lead its page."""
        return self._component.lead_in + " ".join(self.record.sentences())

    @property
    def warnings(self) -> list[str]:
        return list(self.record.warnings)

    def scope(self, name: str) -> Scope:
        """A figure's `unit`, and its `dollars`, `year` and `region` where they apply."""
        node = self.record.nodes[self._node(name)]
        return self.record.scope_of(node).within(Scope(unit=node.unit.symbol))

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """By title. Numbers are Decimals, checks are bools, and `attrs["units"]` has the units."""
        return {table.title: self._frame(table) for table in self.record.tables}

    @cached_property
    def simulations(self) -> "pd.DataFrame":
        """A market simulation's every interval, or else a row of totals for each simulation."""
        import pandas as pd

        for output in kind_named(self._component.kind).outputs.values():
            if output.frame:
                return output.frame(self._arrays)
        if not self.record.blocks:
            raise Refusal(f"{self.title} has no simulations.")
        block = self.record.blocks[0]
        nodes = [self.record.nodes[name] for name in block.columns]
        columns = {node.label: [*map(float, node.values or ())] for node in nodes}
        return pd.DataFrame(columns, pd.Index(block.rows, name=block.heading))

    @cached_property
    def charts(self) -> "dict[str, Figure]":
        """Plotly figures, by title."""
        from plotly.graph_objects import Figure

        return {chart.title: Figure(plotly_figure(chart)) for chart in self.record.charts}

    def workings(self, name: str, depth: int = 1) -> str:
        """How a figure or a check was reached, followed down `depth` levels."""
        return "\n".join(self._lines(self._node(name), depth))

    def _node(self, name: str) -> str:
        names = self.record.checks | self.record.figures
        if name not in names:
            raise Refusal(f"{self.title} has no figure “{name}”.{nearest(name, names)}")
        return names[name]

    def _lines(self, name: str, depth: int) -> Iterator[str]:
        node, explained = self.record.nodes[name], explain(self.record, name)
        yield f"{node.label} = {node.show()}{self._origin(name, node)}"
        if depth > 0:
            formulas = [f"= {text}" for text in (explained.words, explained.numbers) if text]
            cited = [f"Formula: {node.citation}"] if node.citation else []
            yield from (f"  {line}" for line in [*formulas, node.note, *cited] if line)
            for term in explained.terms:
                yield from (f"  {line}" for line in self._lines(term.id, depth - 1))

    def _origin(self, name: str, node: Node) -> str:
        if node.link:
            return f" (from {node.link[0]})"
        source = self._component.source_of(name.removeprefix("input/"))
        return f" (source: {source})" if node.kind == "input" and source else ""

    def _frame(self, table: Table) -> "pd.DataFrame":
        import pandas as pd

        def value(cell: Cell) -> Any:
            if not isinstance(cell, Ref):
                return cell or None
            node = self.record.nodes[cell.node]
            return node.passed if node.kind == "check" else Decimal(node.value or 0)

        # Two columns may share a heading, and differ only in their units.
        names = [
            plain if table.headings.count(plain) == 1 else with_unit
            for plain, with_unit in zip(table.headings, self.record.headings(table), strict=True)
        ]
        frame = pd.DataFrame([[*map(value, row)] for row in table.rows], columns=names)
        frame.attrs["units"] = dict(zip(names, self.record.column_units(table), strict=True))
        return frame


class Results(Mapping[str, ComponentResult]):
    """Each component's result, by key. It holds the confidential inputs too."""

    def __init__(self, source: local.LocalFile, results: Mapping[str, Result]) -> None:
        self._source = source
        self._edition: Edition = source.edition({key: r.record for key, r in results.items()})
        self._results = {
            c.key: ComponentResult(c, results[c.key]) for c in self._edition.components
        }

    def __repr__(self) -> str:
        return f"<Results: {', '.join(self)}>"

    def __getitem__(self, key: str) -> ComponentResult:
        return self._results[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def doubts(self) -> dict[str, str]:
        """What would block review, by name."""
        return dict(doubts(self._edition))

    @property
    def expectations(self) -> int:
        """How many figures and checks the file expects a value of."""
        return sum(len(c.expect) + len(c.expect_checks) for c in self._source.file.components)

    @property
    def missed(self) -> list[str]:
        """A line for each of the file's expectations that is not met."""
        components = self._source.file.components
        return [m for c in components for m in local.missed_expectations(c, self[c.key].record)]

    def write_workbook(self, path: str | os.PathLike[str]) -> None:
        """The live Excel workbook, in its full edition."""
        from determinations.exports.workbook import workbook

        try:
            Path(path).write_bytes(workbook(self._edition))
        except OSError as error:
            raise Refusal(f"{path} cannot be written: {error.strerror}.") from None
