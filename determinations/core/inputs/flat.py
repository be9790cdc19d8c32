"""Raw inputs as a flat list of labelled values, for logs, comparisons and hashing."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from determinations.core.inputs.datasets import digest
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.paths import covered
from determinations.core.inputs.table_spec import Rows, tables_of
from marketdata.errors import ReadError


class Item(NamedTuple):
    path: str
    # Names a row by its key, so that it stays the same when rows move.
    label: str
    spec: Spec
    raw: Any

    def canonical(self) -> Any:
        """The value, the same however it was spelt."""
        if self.raw is not None and not isinstance(self.raw, dict):
            with suppress(ReadError):
                return self.spec.canonical(self.raw)
        return self.raw


def row_name(spec: Rows, row: Raw) -> str:
    cells = (Item("", "", spec.columns[c], row[c]) for c in spec.key if row.get(c) is not None)
    return ", ".join(str(cell.canonical()) for cell in cells) or "row"


def row_names(spec: Rows, rows: list[Raw]) -> list[str]:
    """What each row is called. A repeated key is numbered."""
    names, seen = [], Counter[str]()
    for row in rows:
        name = row_name(spec, row)
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def typed_tables(model: type[Inputs], raw: Raw) -> dict[str, Rows]:
    """The tables whose rows are given here, and do not come from files or a link."""
    return {
        name: spec for name, spec in tables_of(model).items() if isinstance(raw.get(name), list)
    }


def flatten(model: type[Inputs], raw: Raw) -> Iterator[Item]:
    """Each value given. Typed rows come cell by cell; a linked or uploaded table is one item."""
    typed = typed_tables(model, raw)
    for name, spec in specs_of(model).items():
        if name not in raw:
            continue
        if name not in typed:
            yield Item(name, spec.label, spec, raw[name])
            continue
        for index, (row, called) in enumerate(
            zip(raw[name], row_names(typed[name], raw[name]), strict=True)
        ):
            for column, cell in spec.columns.items():
                if column in row:
                    label = f"{spec.label}: {cell.label}, {called}"
                    yield Item(f"{name}/{index}/{column}", label, cell, row[column])


def inputs_digest(model: type[Inputs], raw: Raw) -> str:
    items = [(item.path, item.canonical()) for item in flatten(model, raw)]
    return digest(json.dumps(items, sort_keys=True).encode())


def copies_of(model: type[Inputs], before: Raw, after: Raw, paths: list[str]) -> list[str]:
    """New places in which a number under one of `paths` now stands, as when a row is retyped."""
    if not paths:
        return []
    old = [item for item in flatten(model, before) if item.spec.numeric]
    marks = set(paths)
    values = {_hashable(item) for item in old if covered(item.path, marks)}
    unmoved = {item.label: item.canonical() for item in old}
    return [
        item.path
        for item in flatten(model, after)
        if item.spec.numeric
        and _hashable(item) in values
        and unmoved.get(item.label) != item.canonical()
    ]


def _hashable(item: Item) -> str:
    # A link is an object.
    return json.dumps(item.canonical(), sort_keys=True)
