"""The types of input that only formulas have: names, formulas, and numbers in any unit."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from determinations.core.inputs.linked_numbers import fill_from_link
from determinations.core.inputs.links import Links
from determinations.core.inputs.specs import CONTROL_CHARACTERS, Number, Text
from formulas.calculations.functions import TRUTHS
from formulas.calculations.syntax import LONGEST, NAME
from marketdata.errors import ReadError
from marketdata.spelling import is_accounting_zero, parse_decimal, parse_year, quoted
from workings import Quantity, Refusal, Unit
from workings.conversion import ANY
from workings.refusal import Pending
from workings.scope import NOMINAL, real
from workings.units import plain

LONGEST_NAME, LONGEST_UNIT = 60, 30
# Stands for the unit of a number that was typed with a % sign, until its row's unit is known.
TYPED_RATE = Unit("%", 0)


def read_name(text: str) -> str:
    name = unicodedata.normalize("NFC", text)
    if not re.fullmatch(NAME, name) or len(name) > LONGEST_NAME:
        raise ReadError(
            f"{quoted(text)} cannot be a name. Use up to {LONGEST_NAME} letters, digits and "
            "underscores, starting with a letter, as in licence_fee. Other words go in the label."
        )
    if name.upper() in TRUTHS:
        raise ReadError(f"{name.upper()} has a meaning already. Choose another name.")
    return name


def read_unit(text: str) -> str:
    if len(text) > LONGEST_UNIT or ANY in text:
        raise ReadError(f"{quoted(text)} is not a unit. Write one such as $/MWh, % or customers.")
    return tidy_unit(text)


def tidy_unit(text: str) -> str:
    text = text.strip()
    return "%" if text.casefold() in ("percent", "per cent") else re.sub(r" ?/ ?", "/", text)


def with_percent_sign(raw: Any) -> str:
    """The same rate as a percentage: 0.06 gives 6%."""
    return f"{plain(TYPED_RATE.scale(parse_decimal(str(raw))))}%"


def ambiguous_rate(value: Decimal) -> str:
    number = plain(value)
    return f"{number} could be {number}% or {with_percent_sign(number)}. Type it with its % sign."


def read_dollars(text: str) -> str:
    basis, _, year = text.strip().partition(" ")
    if basis.casefold() == NOMINAL and not year:
        return NOMINAL
    if basis.casefold() != "real" or not year:
        raise ReadError("Write “nominal”, or “real” and a base year, as in “real 2024-25”.")
    return real(parse_year(year))


@dataclass(kw_only=True, eq=False)
class FormulaText(Text):
    """It may be longer than other text, and may have been pasted with line breaks."""

    def parse(self, raw: Any, links: Links) -> str:
        if isinstance(raw, bool) or not isinstance(raw, str | int | Decimal):
            raise Refusal("This must be a formula, written as text.")
        if not (text := self.from_text(str(raw))):
            raise Refusal("This needs a value.")
        if len(text) > LONGEST:
            raise Refusal(f"This is longer than {LONGEST:,} characters. Split it in two.")
        if CONTROL_CHARACTERS.search(text):
            raise Refusal("This has a character that cannot be shown. Type it again.")
        return text

    def from_text(self, text: str) -> str:
        return re.sub(r"\s", " ", unicodedata.normalize("NFC", text)).strip()


@dataclass(kw_only=True, eq=False)
class AnyNumber(Number):
    """A number whose unit is in another cell. It is parsed bare, and `in_unit` adds the unit.

    A file writes a rate as 0.06 or 6%. A person must type the sign, since other forms read 0.06
    as 0.06% and Excel reads it as 6%.
    """

    # The others in its column are different things, and are never to be moved with it.
    stands_alone: bool = False

    takes_any_unit = True

    def parse_in_row(self, raw: Any, links: Links, row: Mapping[str, Any]) -> Quantity:
        if not isinstance(raw, dict):
            quantity = super().parse_in_row(raw, links, row)
            quantity.unit = TYPED_RATE if "%" in str(raw) else quantity.unit
            return quantity
        quantity = Quantity("input", None, self.unit, self.label)
        if (figure := linked_figure(raw, links)) is not None:
            quantity.content, quantity.link = figure.content, figure.link
            quantity.unit, quantity.scope = figure.unit, figure.scope
        return quantity

    def unit_in(self, row: Mapping[str, str]) -> str:
        return tidy_unit(row.get("unit", "")) or super().unit_in(row)

    def beside(
        self, inputs: Mapping[str, Any], row: Mapping[str, str], column: str
    ) -> dict[str, str]:
        """Its name and unit: a value's are in its row, and a letter's are under Columns."""
        own = row if self.stands_alone else _column_typed_in(inputs, row.get("table"), column)
        return {"name": str(own.get("name") or ""), "unit": tidy_unit(str(own.get("unit") or ""))}

    def query(self, text: str, row: Mapping[str, str]) -> str:
        # Where a heading says %, this spec has that unit, and a bare number is a percentage.
        if self.unit_in(row) == "%" and not self.unit.is_percent and "%" not in text:
            with suppress(ReadError):
                if value := parse_decimal(text):
                    return ambiguous_rate(value)
        return super().query(text, row)

    def from_text(self, text: str) -> str:
        text = "0" if is_accounting_zero(text) else text
        # A form whose heading says % gives this spec that unit.
        text += "%" if self.unit.is_percent and "%" not in text else ""
        return with_percent_sign(text) if "%" in text else plain(parse_decimal(text))

    def to_text(self, raw: Any) -> str:
        return super().to_text(raw) if self.unit.is_percent else self.from_text(str(raw))

    def show(self, raw: Any) -> str:
        return self.to_text(raw) if "%" in str(raw) else super().show(raw)


def _column_typed_in(inputs: Mapping[str, Any], table: Any, letter: str) -> Mapping[str, Any]:
    """The inputs may be half typed."""

    def place(table: Any, letter: Any) -> tuple[list[str], str]:
        return str(table or "").casefold().split(), str(letter).strip().casefold()

    columns, wanted = inputs.get("columns"), place(table, letter)
    rows = (row for row in columns if isinstance(row, dict)) if isinstance(columns, list) else ()
    return next((row for row in rows if place(row.get("table"), row.get("typed_in")) == wanted), {})


def linked_figure(raw: dict[str, Any], links: Links) -> Quantity | None:
    """None until the linked component is calculated."""
    if set(raw) != {"from", "figure"} or not isinstance(raw["figure"], str):
        raise Refusal('Write a link as {"from": KEY, "figure": NAME}.')
    try:
        return links.component(raw["from"]).figure(raw["figure"])
    except Pending:
        return None


def in_unit(given: Quantity, symbol: str | None, places: int | None = None) -> Quantity:
    """The number to calculate with. A link with no unit stated keeps its figure's."""
    if given.link and not symbol:
        return given
    if given.link and symbol:
        blank = Quantity("input", None, Unit(symbol, given.unit.places), given.label)
        taken = fill_from_link(blank, given, symbol)
        taken.unit = taken.unit if taken is blank else Unit(symbol, 4)
        return taken
    as_rate, value = given.unit.is_percent, given.content
    if as_rate and symbol not in (None, "%"):
        raise Refusal(f"This is a percentage, and its unit is {symbol}.")
    if symbol == "%" and not as_rate and isinstance(value, Decimal) and abs(value) >= 1:
        raise Refusal(
            f"{plain(value)} would be {plain(value * 100)}%. Write it with its % sign, as "
            f"{plain(value)}% or {plain(value * 100)}%."
        )
    usual = 2 if (symbol or "").startswith(("$", "%")) else 0
    given.unit = Unit(symbol or "", usual if places is None else places)
    return given
