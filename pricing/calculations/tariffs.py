"""A charge on a tariff, as proposals and price lists name and measure it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from determinations.core.inputs.parsing import NEEDED
from marketdata.errors import ReadError
from marketdata.spelling import quoted, tidy
from pricing.calculations.names import loose_key, name_key, respelt
from workings import Expr, Problem, Quantity, Unit, constant

PRICE = Unit("", 4)
QUANTITY = Unit("", 0)
CENTS = constant(100, "cents in a dollar")
KEY = ["tariff_class", "tariff", "charge"]
NAME_HEADINGS = ["Tariff class", "Tariff", "Charge", "Unit"]


def parse_unit(text: str) -> str:
    match = re.fullmatch(r"([$c¢]|cents?|dollars?)(?: ?/ ?| per )(\w.*)", tidy(text), re.IGNORECASE)
    if match is None:
        raise ReadError(
            f"{quoted(text)} is not a unit of price. Start it with $/ or c/, as in $/day or c/kWh."
        )
    return f"{'$' if match[1][0] in '$dD' else 'c'}/{match[2]}"


def unit_of_price(row: Mapping[str, Any]) -> str:
    return str(row.get("unit", ""))


def unit_of_quantity(row: Mapping[str, Any]) -> str:
    return unit_of_price(row).partition("/")[2].replace("/", "-")


class Charge(Row):
    tariff_class: str = fields.text("Tariff class", "The group of customers, such as Residential.")
    tariff: str = fields.text("Tariff", "The tariff's name or code.")
    charge: str = fields.text("Charge", "The part of the tariff, such as Access or Peak energy.")
    unit: str = fields.text("Unit", "Starts with $/ or c/, as in $/day or c/kWh.", read=parse_unit)
    previous_price: Quantity | None = fields.number(
        "Previous price", PRICE, "Last year's, in the row's unit, excluding GST. 0 if it is new.",
        default=None, symbol="p₀", measured_in=unit_of_price,
    )  # fmt: skip

    @property
    def name(self) -> str:
        return f"{self.tariff_class}, {self.tariff}, {self.charge}"

    @property
    def path(self) -> str:
        """As it stands in the name of a figure."""
        return f"{self.tariff_class}/{self.tariff}/{self.charge}"

    @property
    def key(self) -> tuple[str, str, str]:
        return name_key(self.tariff_class), name_key(self.tariff), name_key(self.charge)

    @property
    def names(self) -> list[str]:
        return [self.tariff_class, self.tariff, self.charge, self.unit]

    @property
    def in_cents(self) -> bool:
        return self.unit.startswith("c")

    def dollars(self, price: Quantity, quantity: Expr) -> Expr:
        return price * quantity / CENTS if self.in_cents else price * quantity


def naming_problems(table: str, rows: Sequence[Charge]) -> Iterator[Problem]:
    """Names that are nearly alike, which would split a class or count a charge twice."""
    classes: dict[str, str] = {}
    seen: dict[tuple[str, str, str], int] = {}
    for index, row in enumerate(rows):
        key = row.key
        spelt = classes.setdefault(key[0], row.tariff_class)
        if spelt != row.tariff_class:
            message = f"This class is written {quoted(spelt)} in an earlier row. Use one spelling."
            yield Problem(f"{table}/{index}/tariff_class", message)
        elif (first := seen.setdefault(key, index)) != index:
            message = f"{row.name} is also in row {first + 1}. Keep one of them."
            yield Problem(f"{table}/{index}/charge", message)


def punctuation_problems(rows: Sequence[tuple[str, Charge]]) -> Iterator[Problem]:
    """The first name in each row that is an earlier one but for punctuation. Rows have paths."""
    found: dict[str, Problem] = {}
    for column in KEY:
        within = KEY[: KEY.index(column)]
        named = (
            (
                f"{path}/{column}",
                tuple(loose_key(getattr(row, c)) for c in within),
                getattr(row, column),
            )
            for path, row in rows
        )
        for problem in respelt(named):
            found.setdefault(problem.path.rpartition("/")[0], problem)
    return iter(found.values())


def previous_price_problems(table: str, rows: Sequence[Charge]) -> Iterator[Problem]:
    """A blank among previous prices is not taken as a new charge."""
    if any(row.previous_price is not None for row in rows):
        for index, row in enumerate(rows):
            if row.previous_price is None:
                yield Problem(f"{table}/{index}/previous_price", NEEDED)
