"""A table input: typed rows, rows from files, or rows that another component offers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Links, Raw, Upstream, nearest
from determinations.core.inputs.model import Inputs, Row, specs_of
from determinations.core.inputs.specs import COMPONENT_SCHEMA, DATASET_SCHEMA, Linkable, Number
from determinations.core.registry import REGISTRY
from marketdata.errors import Question, ReadError
from marketdata.spelling import quoted
from marketdata.tables import Table, code_pages, heading_key, strays, units
from workings import Refusal
from workings.refusal import Pending
from workings.units import plain

MOST_ROWS = 20_000


class ParsedRows(list[Any]):
    """`remarks` says what the reader decided or left out, where the rows came from files."""

    remarks: Sequence[str] = ()
    # From several files, which are read in order of name and not in the order given.
    merged = False


@dataclass(kw_only=True, eq=False)
class Rows(Linkable):
    widget = "grid"

    row: type[Row]
    # The columns that name a row. Labels use them, and sources follow them when rows move.
    key: Sequence[str]
    unique: bool = True
    # The name of an offered table for `{"from": KEY}` to take, where no type is asked for.
    offer: str = ""
    # The class of list that holds the parsed rows.
    holder: type[ParsedRows] = ParsedRows
    # A bulk table's files reach the calculation as `Data`, to be read as arrays.
    bulk: bool = False
    reader: Callable[[Data], list[Raw]] | None = None
    # Other headings that a column answers to in files and pasted blocks, by its name.
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The heading of a column in which the editor shows each row's value, from `Kind.aids`.
    result_heading: str = ""
    # Staff's workbook has its headings even while it is empty, so that rows can be added there.
    always_in_workbook: bool = False

    @property
    def columns(self) -> dict[str, Spec]:
        return specs_of(self.row)

    @property
    def file_columns(self) -> list[str]:
        """Columns that take an upload for each row, which no block or file can fill."""
        return [name for name, spec in self.columns.items() if spec.widget == "source"]

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(list[self.row])  # type: ignore[name-defined]

    def parse(self, raw: Any, links: Links) -> Any:
        tables: list[Table] = []
        if isinstance(raw, dict) and set(raw) == {"from"} and (self.takes or self.offer):
            upstream = links.component(raw["from"])
            try:
                raw = upstream.rows(self._offered_by(upstream))
            except Pending:
                links.incomplete = True
                return self.holder()
        elif isinstance(raw, dict) and "from" not in raw:
            data = links.data(raw)
            data.pick_sheets = self.pick_sheets
            if self.bulk:
                return data
            raw = self.reader(data) if self.reader else self.from_tables(tables := data.tables())
        if not isinstance(raw, list):
            raise Refusal("This must be a list of rows, or files.")
        check_length(len(raw))
        if self.required and not raw:
            raise Refusal("This needs at least one row.")
        rows = self.holder(self._adapter.validate_python(raw, context=links))
        rows.remarks = [remark for table in tables for remark in table.remarks()]
        rows.merged = len(tables) > 1
        return rows

    def _offered_by(self, upstream: Upstream) -> str:
        if self.takes is None:
            return self.offer
        # A kind that lists no outputs may still offer a table under the type's own name.
        listed = upstream.kind in REGISTRY and REGISTRY[upstream.kind].outputs
        return upstream.output(self.takes) if listed else self.takes.name

    def show_parsed(self, value: Any) -> str:
        return str(value.describe())

    def schema(self) -> dict[str, Any]:
        rows = {"type": "array", "items": self.row.model_json_schema(), "maxItems": MOST_ROWS}
        return {
            "anyOf": [
                rows,
                DATASET_SCHEMA,
                *([COMPONENT_SCHEMA] if self.takes or self.offer else []),
            ]
        }

    def headings(self) -> dict[str, str]:
        """Every heading that a column answers to, reduced by `heading_key`, and its name."""
        return {
            heading_key(heading): name
            for name, spec in self.columns.items()
            for heading in (
                spec.label,
                spec.heading,
                name,
                f"{name} percent",
                *self.aliases.get(name, ()),
            )
        }

    def match(self, table: Table) -> dict[str, int]:
        """Where each column stands in the table. An unknown heading may be a misspelt input.

        Rows of totals are dropped from the table.
        """
        headings, found = self.headings(), {}
        for position, heading in enumerate(table.header):
            name = headings.get(heading_key(heading)) or self._scaled(heading, headings)
            if name and name in found:
                raise ReadError(f"{table.name} has two {self.columns[name].label} columns.")
            if name:
                found[name] = position
        absent = [name for name in self.columns if name not in found]
        for name, spec in self.columns.items():
            if spec.required and name not in found and name not in self.file_columns:
                raise ReadError(f"{table.name} has no {spec.label} ({name}) column.")
        for heading in (h for n, h in enumerate(table.header) if n not in found.values()):
            if hint := self._meant(heading, absent):
                raise ReadError(f"{table.name} has an unknown column, {quoted(heading)}.{hint}")
            table.note(f"The column {quoted(heading)} is not used")
        found = {name: at for name, at in found.items() if name not in self.file_columns}
        self._check_cells(table, found)
        return found

    def _scaled(self, heading: str, headings: Mapping[str, str]) -> str | None:
        """The column of dollars that a heading such as "Revenue ($m)" names."""
        bare, power = units.scale_of(heading)
        name = headings.get(heading_key(bare)) if power else None
        return name if name and _in_dollars(self.columns[name]) else None

    def _meant(self, heading: str, absent: Sequence[str]) -> str:
        """A hint, if a heading looks meant for one of the columns that the table lacks."""
        key = heading_key(heading)
        for name in absent:
            spec = self.columns[name]
            for known in map(heading_key, (spec.label, name)):
                if (len(known) > 3 and known in key) or get_close_matches(key, [known], 1, 0.75):
                    return f" Did you mean “{spec.heading}”?"
        return nearest(heading, [self.columns[name].label for name in absent])

    def _check_cells(self, table: Table, found: Mapping[str, int]) -> None:
        """What can be judged only once it is known which columns hold names, and in what units."""
        names = []
        for name, position in found.items():
            if isinstance(spec := self.columns[name], Number):
                if _in_dollars(spec):
                    units.rescale(table, position)
                units.read_dashes(table, position)
                units.check_unit(table, position, spec.unit.symbol)
            else:
                names.append(position)
        code_pages.check_names(table, names)
        strays.drop_named_totals(table, {0, *(found[n] for n in self.key[:1] if n in found)})

    def fit(self, table: Table) -> int:
        """How many of the columns the table has."""
        headings = self.headings()
        names = (headings.get(heading_key(h)) or self._scaled(h, headings) for h in table.header)
        return len(set(filter(None, names)))

    def pick_sheets(self, tables: Sequence[Table]) -> list[Table]:
        """Of each workbook, the one sheet that holds this table. If several might, it asks."""
        picked = []
        for workbook, group in groupby(tables, lambda table: table.workbook):
            sheets = list(group)
            if workbook:
                enough = min(2, max(map(self.fit, sheets)))
                sheets = [sheet for sheet in sheets if self.fit(sheet) >= enough]
                if enough and len(sheets) > 1:
                    message = f"{workbook} has this table on more than one sheet. Which is wanted?"
                    names = {sheet.sheet: sheet.sheet for sheet in sheets}
                    raise Question(message, "sheet", names, sheets[0].preview())
            picked += sheets
        return picked

    def from_tables(self, tables: Sequence[Table], *, strict: bool = False) -> list[Raw]:
        """Raw rows from files. A rate is a fraction unless its cell or its heading has a %.

        A cell that its column queries is noted on its table, or with `strict` is refused.
        """
        tables = self.pick_sheets(tables)
        check_length(sum(map(len, tables)))
        return [row for table in tables for row in self._from_table(table, strict)]

    def _from_table(self, table: Table, strict: bool) -> Iterator[Raw]:
        positions = self.match(table)
        fractions = {n for n, at in positions.items() if self._holds_fractions(table, n, at)}
        for index, (_, cells) in enumerate(table.rows()):
            row: Raw = {}
            texts = {name: cells[position] for name, position in positions.items()}
            for name, position in positions.items():
                spec, cell = self.columns[name], cells[position]
                try:
                    if query := spec.query(as_headed(table, position, spec, cell), texts):
                        if strict:
                            raise ReadError(query)
                        table.note(f"In row {index + 1}, {query.removesuffix('.')}")
                    if cell and name in fractions:
                        row[name] = plain(table.decimal(cell))
                    elif cell:
                        row[name] = spec.from_text(spec.respell(table, cell))
                except Question:
                    raise
                except ReadError as error:
                    raise table.fault(index, position, str(error)) from None
            yield row

    def _holds_fractions(self, table: Table, name: str, position: int) -> bool:
        spec, heading = self.columns[name], table.header[position]
        if not (isinstance(spec, Number) and spec.unit.is_percent):
            return False
        # A column may be called "percentage" and still hold fractions, as its input does.
        if heading == name or not any(mark in heading.lower() for mark in ("%", "percent")):
            return True
        if not table.hides_percentages or table.text(position).str.contains("%").any():
            return False
        largest = np.nan_to_num(np.abs(table.numbers(position))).max()
        choices = {
            "fractions": "Fractions: 0.05 is 5%",
            "percentages": "Percentages: 0.05 is 0.05%",
        }
        message = f"Excel stores 5% as 0.05. What are the numbers under {quoted(heading)}?"
        return bool(0 < largest <= 1) and table.choose("rates", message, choices) == "fractions"


def as_headed(table: Table, position: int, spec: Spec, cell: str) -> str:
    """A number with the $ that only its heading has, so that it is queried in a row of cents."""
    headed = "$" in table.header[position] and "$" not in spec.heading + cell
    return f"${cell}" if headed and spec.numeric and cell != "0" and cell[:1] not in "=" else cell


def _in_dollars(spec: Spec) -> bool:
    return isinstance(spec, Number) and spec.unit.symbol in ("$", "$/year")


def tables_of(model: type[Inputs]) -> dict[str, Rows]:
    return {name: spec for name, spec in specs_of(model).items() if isinstance(spec, Rows)}


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise ReadError(f"This has {rows:,} rows, and the limit is {MOST_ROWS:,}.")


def respell(table: Table, spec: Spec, cell: str) -> str:
    return spec.respell(table, cell)
