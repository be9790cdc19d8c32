"""What has been confidential in a version, kept so that a secret cannot come back unmarked."""

import json
from collections.abc import Iterator
from typing import Any

from determinations.core.inputs.flat import Item, flatten, row_name, typed_tables
from determinations.core.inputs.paths import InputPath, covered
from determinations.core.inputs.row_identity import Edit
from determinations.core.inputs.table_spec import tables_of


class FormerSecrets:
    """One kind's part of `Version.former_secrets`, which this changes in place.

    `values` holds each number or file with its column. `rows` holds [table, row's name, column].
    """

    def __init__(self, stored: dict[str, Any], kind: str) -> None:
        self._stored, self._kind = stored, kind
        own = stored.get(kind, {})
        self._values = set(own.get("values", ()))
        self._rows = {tuple(row) for row in own.get("rows", ())}

    def remember(self, edit: Edit, marks: list[str]) -> None:
        """Keep the marked values and rows that this edit takes away."""
        if not marks or edit.before == edit.after:
            return
        lookup, tables = set(marks), typed_tables(edit.model, edit.before)
        staying = {_value(item) for item in flatten(edit.model, edit.after)}
        secret = (item for item in flatten(edit.model, edit.before) if covered(item.path, lookup))
        self._values |= {*map(_value, secret)} - staying - {""}
        for path in marks:
            name, row, column = InputPath.parse(path)
            if name in tables and row is not None and edit.moved(path) is None:
                self._rows.add((name, row_name(tables[name], edit.before[name][row]), column))
        if self._values or self._rows:
            rows = sorted(map(list, self._rows))
            self._stored[self._kind] = {"values": sorted(self._values), "rows": rows}

    def returned(self, edit: Edit) -> Iterator[str]:
        """The paths at which this edit brings one back."""
        if self._values:
            yield from (item.path for item in edit.changed if _value(item) in self._values)
        for name, spec in tables_of(edit.model).items():
            lost = [(row, column) for table, row, column in self._rows if table == name]
            if not lost or name not in edit.matches:
                continue
            rows = edit.after.get(name, [])
            if not isinstance(rows, list):
                # The rows of a file or a link cannot be told apart here.
                yield name
                continue
            arrived = {row_name(spec, rows[index]): index for index in edit.new_rows(name)}
            for row, column in lost:
                if row in arrived and (not column or column in rows[arrived[row]]):
                    yield str(InputPath(name, arrived[row], column))


def _value(item: Item) -> str:
    """A value as it is remembered. Zeros and text are too common to identify a secret."""
    value, place = item.canonical(), InputPath.parse(item.path)
    telling = isinstance(value, dict) or (item.spec.numeric and value not in (None, "0"))
    return f"{place.column or place.name}={json.dumps(value, sort_keys=True)}" if telling else ""
