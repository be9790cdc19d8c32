"""A price list as it would be read, with a choice for each sheet and column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.inputs.links import Raw
from marketdata.errors import Question, ReadError
from marketdata.price_lists import grids, reading
from marketdata.price_lists.layout import Layout, cell_of, column_map, key_of
from marketdata.price_lists.words import PARTS, ROLES
from workings.units import plain

ROWS_SHOWN, PRICES_SHOWN = 5, 12
SHEET_ROLES = {
    "price": "The parts that its columns name",
    **{part: f"{label} prices" for part, label in PARTS.items()},
    "other": "A part with the sheet's name",
    "total": "Totals, to check the parts by",
    "ignore": "Not used",
}


class Choice(NamedTuple):
    """One list on the page. A blank `value` is what must still be settled."""

    name: str
    of: str
    heading: str
    value: str
    mapped: bool
    options: Mapping[str, str]


class Sheet(NamedTuple):
    choice: Choice
    layout: Layout
    columns: list[Choice]
    rows: list[list[str]]
    doubts: list[str]


@dataclass
class Preview:
    """`mapping` has rows as the input `columns` holds them."""

    files: DatasetFiles
    options: dict[str, str]
    mapping: list[Raw]
    sheets: list[Sheet] = field(default_factory=list)
    found: reading.PriceList | None = None
    fault: str = ""
    question: Question | None = None

    def __post_init__(self) -> None:
        options = self.files.options | self.options
        try:
            sheets, chosen = grids.from_files(self.files.files(), options), column_map(self.mapping)
            laid = (each for each in reading.lay_out_all(sheets, chosen) if each.body)
            self.sheets = [_sheet(number, layout) for number, layout in enumerate(laid)]
            self.found = reading.read(sheets, options, chosen)
        except Question as question:
            self.question = question
        except ReadError as error:
            self.fault = str(error)

    def choices(self) -> Iterator[Choice]:
        for sheet in self.sheets:
            yield from (sheet.choice, *sheet.columns)

    def changed_by(self, posted: Mapping[str, str]) -> "Preview":
        """Only a list that was changed is mapped, so the rest is worked out afresh each year."""
        rows = {(row.get("of") or "column", key_of(row["heading"])): row for row in self.mapping}
        for choice in self.choices():
            value = posted.get(choice.name, choice.value)
            if value != choice.value:
                rows.pop(key := (choice.of, key_of(choice.heading)), None)
                if value in choice.options:
                    sheet = {"of": "sheet"} if choice.of == "sheet" else {}
                    rows[key] = {"heading": choice.heading, "holds": value} | sheet
        options = dict(self.options)
        if self.question and (answer := posted.get("answer", "")) in self.question.choices:
            options[self.question.option] = answer
        return Preview(self.files, options, list(rows.values()))

    @property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(each.part for each in self.found.prices)) if self.found else []

    @property
    def charges(self) -> list[list[str]]:
        """A row for each charge, with a cell for each part."""
        rows: dict[tuple[str, ...], dict[str, str]] = {}
        for each in self.found.prices if self.found else ():
            names = (each.tariff_class, each.tariff, each.charge, each.unit)
            rows.setdefault(names, {})[each.part] = "" if each.price is None else plain(each.price)
        parts = self.parts
        return [
            [*names, *(prices.get(part, "") for part in parts)] for names, prices in rows.items()
        ]

    @property
    def first_charges(self) -> Sequence[Sequence[str]]:
        headings = ["Tariff class", "Tariff", "Charge", "Unit", *self.parts]
        return [headings, *self.charges[:PRICES_SHOWN]]


def _sheet(number: int, layout: Layout) -> Sheet:
    columns = [
        Choice(
            f"column.{number}.{column.position}",
            "column",
            column.name,
            "ignore" if column.role == "description" else column.role,
            column.mapped,
            ROLES,
        )
        for column in layout.columns
    ]
    choice = Choice(
        f"sheet.{number}", "sheet", layout.label, layout.role, layout.mapped, SHEET_ROLES
    )
    rows = [[cell_of(row, c)[:60] for c in layout.columns] for _, row in layout.body[:ROWS_SHOWN]]
    return Sheet(choice, layout, columns, rows, [] if layout.role == "ignore" else layout.doubts())
