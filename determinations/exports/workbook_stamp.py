"""What a workbook says of where it came from, in its document properties.

Spreadsheet programs keep these when they save. They hold no input, only fingerprints, and a
published workbook holds not even those.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.datasets import digest
from workings.record import Record

SLUG, NUMBER, EDITION, SHEET = (
    f"Gazettal {part}" for part in ("determination", "version", "edition", "sheet")
)


class SheetStamp(NamedTuple):
    key: str
    sheet: str
    # Fingerprints of the component's inputs, and of the rest of what its sheet holds.
    inputs: str
    workings: str


class Stamp(NamedTuple):
    slug: str
    number: str
    # "working", "published" or "public".
    edition: str
    sheets: dict[str, SheetStamp]

    def properties(self) -> dict[str, str]:
        found = {SLUG: self.slug, NUMBER: self.number, EDITION: self.edition}
        for number, sheet in enumerate(self.sheets.values(), 1):
            found[f"{SHEET} {number}"] = "/".join(sheet)
        return {name: value for name, value in found.items() if value}


def can_come_back(edition: Edition) -> bool:
    """Whether this is staff's own copy of an unpublished version."""
    return bool(edition.slug) and not edition.public and edition.published_at is None


def stamp_of(edition: Edition, sheet_names: Sequence[str]) -> Stamp:
    if not can_come_back(edition):
        return Stamp(
            edition.slug, str(edition.number), "public" if edition.public else "published", {}
        )
    sheets = {
        c.key: SheetStamp(c.key, name, _inputs(c, c.record), _workings(c.record))
        for c, name in zip(edition.components, sheet_names, strict=True)
        if c.record and c.status == "current"
    }
    return Stamp(edition.slug, str(edition.number), "working", sheets)


def read_stamp(properties: Mapping[str, str]) -> Stamp | None:
    if EDITION not in properties:
        return None
    listed = (value.split("/") for name, value in properties.items() if name.startswith(SHEET))
    sheets = {
        parts[0]: SheetStamp(*parts) for parts in listed if len(parts) == len(SheetStamp._fields)
    }
    return Stamp(properties.get(SLUG, ""), properties.get(NUMBER, ""), properties[EDITION], sheets)


def _inputs(component: ComponentEdition, record: Record) -> str:
    """Defaults count, since a sheet shows them, and one of them may be the version's year."""
    defaults = [(entry.name, record.text(entry.cell)) for entry in record.inputs if entry.default]
    return _fingerprint([component.kind, component.inputs, defaults])


def _workings(record: Record) -> str:
    nodes = [
        (
            name,
            node.label,
            node.formula,
            node.note,
            node.kind == "found" and (node.value, node.values),
        )
        for name, node in record.nodes.items()
    ]
    tables = [*record.tables, *(entry.table for entry in record.inputs if entry.table)]
    return _fingerprint([nodes, [(table.title, table.rows, table.note) for table in tables]])


def _fingerprint(content: Any) -> str:
    return digest(json.dumps(content, sort_keys=True, default=str).encode())[:20]
