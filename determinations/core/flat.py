"""Raw inputs as a flat list of labelled values, for logs, comparisons and hashing."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from determinations.core.data import digest
from determinations.core.links import Raw
from determinations.core.model import Inputs, specs_of
from determinations.core.paths import covered
from determinations.core.specs import Number, Spec
from determinations.core.table_spec import Rows
from marketdata.errors import ReadError
from marketdata.spelling import parse_decimal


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
                if isinstance(self.spec, Number):
                    return str(Decimal.normalize(parse_decimal(str(self.raw))))
                return self.spec.from_text(self.spec.to_text(self.raw))
        return self.raw


def row_names(spec: Rows, rows: list[Raw]) -> list[str]:
    """What each row is called. A repeated key is numbered."""
    names, seen = [], Counter[str]()
    for row in rows:
        cells = (Item("", "", spec.columns[c], row[c]) for c in spec.key if row.get(c) is not None)
        name = ", ".join(str(cell.canonical()) for cell in cells) or "row"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def flatten(model: type[Inputs], raw: Raw) -> Iterator[Item]:
    """Each value given. Typed rows come cell by cell; a linked or uploaded table is one item."""
    for name, spec in specs_of(model).items():
        if name not in raw:
            continue
        if not (isinstance(spec, Rows) and isinstance(raw[name], list)):
            yield Item(name, spec.label, spec, raw[name])
            continue
        for index, (row, called) in enumerate(
            zip(raw[name], row_names(spec, raw[name]), strict=True)
        ):
            for column, cell in spec.columns.items():
                if column in row:
                    label = f"{spec.label}: {cell.label}, {called}"
                    yield Item(f"{name}/{index}/{column}", label, cell, row[column])


def inputs_digest(model: type[Inputs], raw: Raw) -> str:
    items = [(item.path, item.canonical()) for item in flatten(model, raw)]
    return digest(json.dumps(items, sort_keys=True).encode())


def moved_paths(model: type[Inputs], before: Raw, after: Raw, paths: list[str]) -> dict[str, str]:
    """Where each path points once rows have moved. A path whose row is gone is left out."""
    moves = {
        name: _row_moves(spec, before.get(name), after.get(name, []))
        for name, spec in specs_of(model).items()
        if isinstance(spec, Rows) and before.get(name) != after.get(name)
    }
    moved = {}
    for path in paths:
        name, *rest = path.split("/")
        move = moves.get(name)
        if not rest or name not in moves:
            moved[path] = path
        elif move is None:
            moved[path] = name
        elif int(rest[0]) in move:
            moved[path] = "/".join([name, str(move[int(rest[0])]), *rest[1:]])
    return moved


def _row_moves(spec: Rows, before: Any, after: Any) -> dict[int, int] | None:
    """Old index to new, or None where rows cannot be followed into or out of a file or a link."""
    if not isinstance(before, list) or not isinstance(after, list):
        return None
    places = {name: index for index, name in enumerate(row_names(spec, after))}
    moves = {
        old: places[name] for old, name in enumerate(row_names(spec, before)) if name in places
    }
    # A row whose key was retyped is the same row: pair what is left over, in order.
    left = [old for old in range(len(before)) if old not in moves]
    arrived = sorted(set(places.values()) - set(moves.values()))
    if len(left) == len(arrived):
        return moves | dict(zip(left, arrived, strict=True))
    return moves | {old: old for old in set(left) & set(arrived)}


def copies_of(model: type[Inputs], before: Raw, after: Raw, paths: list[str]) -> list[str]:
    """New places in which a number under one of `paths` now stands, as when a row is retyped."""
    if not paths:
        return []
    old = [item for item in flatten(model, before) if isinstance(item.spec, Number)]
    marks = set(paths)
    values = {_hashable(item) for item in old if covered(item.path, marks)}
    unmoved = {item.label: item.canonical() for item in old}
    return [
        item.path
        for item in flatten(model, after)
        if isinstance(item.spec, Number)
        and _hashable(item) in values
        and unmoved.get(item.label) != item.canonical()
    ]


def _hashable(item: Item) -> str:
    # A link is an object.
    return json.dumps(item.canonical(), sort_keys=True)
