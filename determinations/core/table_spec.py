"""A table input: typed rows, rows from files, or rows that another component offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter

from determinations.core.data import Data
from determinations.core.links import Links, Raw, nearest
from determinations.core.model import Row, specs_of
from determinations.core.specs import COMPONENT_SCHEMA, DATASET_SCHEMA, Number, Spec, Text
from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables import Table, heading_key
from workings import Refusal
from workings.refusal import Pending
from workings.units import plain

MOST_ROWS = 20_000


@dataclass(kw_only=True, eq=False)
class Rows(Spec):
    row: type[Row]
    # The columns that name a row. Labels use them, and sources follow them when rows move.
    key: Sequence[str]
    unique: bool = True
    # The name of the offered table that `{"from": KEY}` takes, and the kinds that offer it.
    offer: str = ""
    kinds: tuple[str, ...] = ()
    # A bulk table's files reach the calculation as `Data`, to be read as arrays.
    bulk: bool = False
    reader: Callable[[Data], list[Raw]] | None = None

    @property
    def columns(self) -> dict[str, Spec]:
        return specs_of(self.row)

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(list[self.row])  # type: ignore[name-defined]

    def parse(self, raw: Any, links: Links) -> Any:
        if isinstance(raw, dict) and set(raw) == {"from"} and self.offer:
            try:
                raw = links.component(raw["from"]).rows(self.offer)
            except Pending:
                links.incomplete = True
                return []
        elif isinstance(raw, dict) and "from" not in raw:
            data = links.data(raw)
            if self.bulk:
                return data
            raw = self.reader(data) if self.reader else self.from_tables(data.tables())
        if not isinstance(raw, list):
            raise Refusal("This must be a list of rows, or files.")
        if len(raw) > MOST_ROWS:
            raise Refusal(f"This has {len(raw):,} rows, and the limit is {MOST_ROWS:,}.")
        if self.required and not raw:
            raise Refusal("This needs at least one row.")
        return self._adapter.validate_python(raw, context=links)

    def schema(self) -> dict[str, Any]:
        rows = {"type": "array", "items": self.row.model_json_schema(), "maxItems": MOST_ROWS}
        return {"anyOf": [rows, DATASET_SCHEMA, *([COMPONENT_SCHEMA] if self.offer else [])]}

    def headings(self) -> dict[str, str]:
        """Every heading that a column answers to, reduced by `heading_key`, and its name."""
        return {
            heading_key(heading): name
            for name, spec in self.columns.items()
            for heading in (spec.label, spec.heading, name, f"{name} percent")
        }

    def match(self, table: Table) -> dict[str, int]:
        """Where each column stands in the table. An unknown heading may be a misspelt input."""
        headings, found = self.headings(), {}
        for position, heading in enumerate(table.header):
            name = headings.get(heading_key(heading))
            if name and name in found:
                raise ReadError(f"{table.name} has two {self.columns[name].label} columns.")
            if name:
                found[name] = position
        labels = [spec.label for name, spec in self.columns.items() if name not in found]
        for name, spec in self.columns.items():
            if spec.required and name not in found:
                raise ReadError(f"{table.name} has no {spec.label} ({name}) column.")
        for position, heading in enumerate(table.header):
            if position not in found.values() and (hint := nearest(heading, labels)):
                raise ReadError(f"{table.name} has an unknown column, {quoted(heading)}.{hint}")
        return found

    def from_tables(self, tables: Sequence[Table]) -> list[Raw]:
        """Raw rows from files. A rate is a fraction unless its cell or its heading has a %."""
        rows = []
        for table in tables:
            positions = self.match(table)
            for index, (_, cells) in enumerate(table.rows()):
                row = {}
                for name, position in positions.items():
                    try:
                        if cells[position]:
                            row[name] = self._from_file(table, name, position, cells[position])
                    except ReadError as error:
                        raise table.fault(index, position, str(error)) from None
                rows.append(row)
        return rows

    def _from_file(self, table: Table, name: str, position: int, cell: str) -> Any:
        spec = self.columns[name]
        text = respell(table, spec, cell)
        in_percent = any(mark in table.header[position].lower() for mark in ("%", "percent"))
        # A column may be called "percentage" and still hold fractions, as its input does.
        in_percent = in_percent and table.header[position] != name
        if isinstance(spec, Number) and spec.unit.is_percent and not in_percent:
            return plain(table.decimal(cell))
        return spec.from_text(text)


def respell(table: Table, spec: Spec, cell: str) -> str:
    """A cell in the spelling that forms use, whatever its table's way with commas and dates."""
    if isinstance(spec, Number):
        value = table.decimal(cell)
        return f"{plain(value.scaleb(2))}%" if "%" in cell else plain(value)
    if isinstance(spec, Text) and spec.dated:
        return str(table.stamp(cell))
    return cell
