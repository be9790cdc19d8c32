"""Write a component's inputs into its record, so that a snapshot can show them unaided."""

from typing import Any

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw, Upstream
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.parsing import show_value, values_of
from determinations.core.inputs.table_spec import ParsedRows, Rows
from workings import Quantity, Result
from workings.record import Cell, Entry, Table


def record_inputs(result: Result, inputs: Inputs, raw: Raw) -> None:
    for name, spec, value in values_of(inputs):
        if name not in raw and (value is None or (isinstance(value, list) and not value)):
            continue
        entry = Entry(name=name, label=spec.label, default=name not in raw)
        if isinstance(raw.get(name), dict) and "figure" not in raw[name]:
            entry.dataset = raw[name].get("dataset", "")
            entry.component = raw[name].get("from", "")
        if isinstance(spec, Rows) and isinstance(value, list):
            _record_rows(result, entry, spec, value)
        elif not isinstance(value, Upstream):
            entry.cell = "None" if value is None else _cell(result, spec, value)
        result.record.inputs.append(entry)
        for remark in value.remarks if isinstance(value, ParsedRows) else ():
            result.warn(remark)
    for node in result.record.nodes.values():
        if node.kind == "input" and node.link and node.note:
            result.warn(f"{node.label}: {node.note}")


def _record_rows(result: Result, entry: Entry, spec: Rows, rows: list[Inputs]) -> None:
    grid = [{name: value for name, _, value in values_of(row)} for row in rows]
    entry.columns = [name for name in spec.columns if any(row[name] is not None for row in grid)]
    for index, row in enumerate(grid):
        for name, value in row.items():
            if isinstance(value, Data):
                entry.datasets[f"{entry.name}/{index}/{name}"] = value.dataset.id
    entry.table = Table(
        title=spec.label,
        headings=[spec.columns[name].label for name in entry.columns],
        rows=[[_cell(result, spec.columns[c], row[c]) for c in entry.columns] for row in grid],
    )


def _cell(result: Result, spec: Spec, value: Any) -> Cell:
    if value is None or isinstance(value, Quantity):
        return result.cell(value)
    return show_value(spec, value)
