"""A table of prices that also takes a distributor's price list, just as it was published."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Links, Raw
from determinations.core.inputs.model import Row, specs_of
from determinations.core.inputs.table_spec import Rows
from marketdata.errors import ReadError
from marketdata.options import Options, check_names
from marketdata.price_lists import grids, layout, reading
from marketdata.price_lists.grids import Grid
from marketdata.price_lists.words import PARTS, ROLES
from marketdata.tables import Table, heading_key
from workings.units import plain

ADVICE = "Map its columns, under “Read a published price list” or in the input “columns”."


class Mapped(Row):
    heading: str = fields.text("Heading", "A column's heading, or a sheet's name.")
    holds: str = fields.choice("Holds", "What is under it, or on it.", ROLES)
    of: str | None = fields.choice(
        "Column or sheet", "Left blank, a column.", {"column": "Column", "sheet": "Sheet"},
        default=None,
    )  # fmt: skip


def mapping_rows(text: str) -> list[Raw]:
    """A mapping from JSON, as it travels with last year's files and between pages."""
    try:
        rows = [{name: str(cell) for name, cell in row.items()} for row in json.loads(text)]
        layout.column_map(rows)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ReadError(
            'Give the option “columns” as JSON, such as [{"heading": "NTC", "holds": "tariff"}].'
        ) from error
    return rows


def typed_mapping(raw: Raw) -> list[Raw]:
    """A component's own mapping, with each choice as its value and not its label."""
    specs, rows = specs_of(Mapped), raw.get("columns")
    return [
        {name: specs[name].to_text(cell) for name, cell in row.items() if cell is not None}
        for row in (rows if isinstance(rows, list) else [])
        if row.get("heading") and row.get("holds")
    ]


@dataclass(kw_only=True, eq=False)
class PriceRows(Rows):
    # The one part that it takes from a published list. Blank for all of them.
    part: str = ""

    def parse_in_row(self, raw: Any, links: Links, row: Mapping[str, Any]) -> Any:
        if not isinstance(raw, dict) or "from" in raw:
            return self.parse(raw, links)
        data = links.data(raw)
        # A mapping that travels with the files, as last year's does, comes before the component's.
        own = map(dict, row.get("columns", ()))
        given = mapping_rows(data.options["columns"]) if "columns" in data.options else own
        mapping = layout.column_map(given)
        if (found := self._published(data, mapping)) is None:
            return self.parse(raw, links)
        rows = self.parse(self._rows(found), links)
        rows.remarks, rows.merged = found.remarks, True
        return rows

    def _published(self, data: Data, mapping: layout.ColumnMap) -> reading.PriceList | None:
        """None for files that are this input's own template, or are nearly that."""
        check_names(data.options)
        sheets = grids.from_files(data.dataset.files(), data.options)
        heads = [cells for sheet in sheets for _, cells in sheet.rows[:60]]
        if any(map(self._is_template, heads)):
            return None
        try:
            return self._read(sheets, data.options, mapping)
        except reading.Unsure:
            if not mapping and any(
                len(self._named(cells)) >= len(self.columns) - 2 for cells in heads
            ):
                return None
            raise

    def _named(self, cells: Sequence[str]) -> set[str]:
        headings = self.headings()
        return {headings[key] for key in map(heading_key, cells) if key in headings}

    def _is_template(self, cells: Sequence[str]) -> bool:
        return {name for name, spec in self.columns.items() if spec.required} <= self._named(cells)

    def _read(
        self, sheets: Sequence[Grid], options: Options, mapping: layout.ColumnMap
    ) -> reading.PriceList:
        try:
            return reading.read(sheets, options, mapping, self.part)
        except reading.Unsure as error:
            raise reading.Unsure(f"{error} {ADVICE}") from None

    def _rows(self, found: reading.PriceList) -> list[Raw]:
        rows = [
            {name: getattr(each, name) for name in ("tariff_class", "tariff", "charge", "unit")}
            | {"price": plain(each.price)}
            | ({} if self.part else {"part": each.part})
            for each in found.prices
            if each.price is not None and PARTS.get(self.part, each.part) == each.part
        ]
        if not rows:
            parts = ", ".join(dict.fromkeys(each.part for each in found.prices))
            raise ReadError(f"This price list has no such part. It has: {parts}.")
        return rows

    def _is_published(self, tables: Sequence[Table]) -> bool:
        template = any(self._is_template(table.header) for table in tables)
        return not template and any(map(reading.is_price_list, tables))

    def pick_sheets(self, tables: Sequence[Table]) -> list[Table]:
        return list(tables) if self._is_published(tables) else super().pick_sheets(tables)

    def from_tables(self, tables: Sequence[Table], *, strict: bool = False) -> list[Raw]:
        """A form reads an upload into rows that can be edited."""
        if not self._is_published(tables):
            return super().from_tables(tables, strict=strict)
        found = self._read([grids.from_table(table) for table in tables], tables[0].options, {})
        for table in tables:
            table.notes.clear()
            table.left_out.clear()
        tables[0].notes += [remark.rstrip(".") for remark in found.remarks]
        return self._rows(found)
