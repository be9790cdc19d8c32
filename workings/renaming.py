"""Giving a record's nodes other ids, wherever they are named."""

from collections.abc import Callable, Mapping
from typing import Any

from workings.record import Cell, Node, Record, Ref, Table


def renamed(record: Record, names: Mapping[str, str]) -> Record:
    def new(name: str) -> str:
        return names.get(name, name)

    def cells(row: list[Cell]) -> list[Cell]:
        return [Ref(new(cell.node)) if isinstance(cell, Ref) else cell for cell in row]

    def table(old: Table) -> Table:
        return old.model_copy(update={"rows": [*map(cells, old.rows)]})

    copy = record.model_copy(update={"nodes": {}}).model_copy(deep=True)
    copy.nodes = {new(name): _node(node, new) for name, node in record.nodes.items()}
    copy.summary, copy.tables = [*map(cells, record.summary)], [*map(table, record.tables)]
    for line in (line for chart in copy.charts for line in chart.series if line.nodes):
        line.nodes = [*map(new, line.nodes or ())]
    for block in copy.blocks:
        block.columns = [*map(new, block.columns)]
    copy.offers = {
        name: [dict(zip(row, cells([*row.values()]), strict=True)) for row in rows]
        for name, rows in record.offers.items()
    }
    return copy


def _node(node: Node, new: Callable[[str], str]) -> Node:
    def formula(term: Any) -> Any:
        if isinstance(term, str):
            return new(term)
        return term if not term or term[0] == "constant" else [term[0], *map(formula, term[1:])]

    if node.formula is None and not node.rests_on:
        return node
    rests_on = node.rests_on and [*map(new, node.rests_on)]
    return node.model_copy(update={"formula": formula(node.formula), "rests_on": rests_on})
