"""The types of single input: numbers, text, choices, lists and files. Each is a `Spec`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.input_type import STRING, Spec
from determinations.core.inputs.linked_numbers import CONVERSION, fill_from_link
from determinations.core.inputs.links import Links, Upstream, nearest, output_name
from determinations.core.inputs.outputs import OutputType
from marketdata.errors import ReadError
from marketdata.spelling import is_accounting_zero, parse_decimal, quoted
from workings import Quantity, Refusal, Unit
from workings.refusal import Pending
from workings.scope import Scope
from workings.units import plain

if TYPE_CHECKING:
    from marketdata.tables import Table

LONGEST_TEXT = 200
CENTS = re.compile(r"(?:c|¢|cents?) ?/", re.IGNORECASE)
CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def reference_schema(**properties: Any) -> dict[str, Any]:
    required = [name for name in properties if name != "options"]
    return {"type": "object", "properties": properties, "required": required}


OPTIONS = {"type": "object", "additionalProperties": STRING}
DATASET_SCHEMA = reference_schema(dataset=STRING, options=OPTIONS)
COMPONENT_SCHEMA = reference_schema(**{"from": STRING})


def _string(raw: Any, wanted: str) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int | Decimal):
        raise Refusal(f"This must be {wanted}.")
    return str(raw).strip()


@dataclass(kw_only=True, eq=False)
class Number(Spec):
    unit: Unit
    symbol: str = ""
    limits: Mapping[str, Decimal] = field(default_factory=dict)
    # The unit that links are converted to, where `unit` does not show it. It may come from the row.
    measured_in: str | Callable[[Mapping[str, Any]], str] = ""
    # It belongs to the year being decided, so a link to another year's figure is a doubt.
    this_year: bool = False

    numeric = True

    @property
    def accepted(self) -> str:
        return "a fraction" if self.unit.is_percent else self.unit.symbol

    @property
    def heading(self) -> str:
        return self.unit.heading(self.label)

    def parse(self, raw: Any, links: Links) -> Quantity:
        return self.parse_in_row(raw, links, {})

    def parse_in_row(self, raw: Any, links: Links, row: Mapping[str, Any]) -> Quantity:
        quantity = Quantity("input", None, self.unit, self.label, self.symbol)
        if measure := self._measure(row):
            quantity.scope = Scope(unit=measure)
        if isinstance(raw, dict):
            if set(raw) != {"from", "figure"} or not isinstance(raw["figure"], str):
                raise Refusal('Write a link as {"from": KEY, "figure": NAME}.')
            try:
                raw = links.component(raw["from"]).figure(raw["figure"])
            except Pending:
                return quantity
        if isinstance(raw, Quantity):
            convert = CONVERSION not in links.uncorrected
            quantity = fill_from_link(quantity, raw, measure or self.unit.symbol, convert=convert)
        else:
            quantity.content = parse_decimal(_string(raw, "a number"))
        self._check(quantity.value)
        return quantity

    def _measure(self, row: Mapping[str, Any]) -> str:
        return self.measured_in(row) if callable(self.measured_in) else self.measured_in

    def unit_in(self, row: Mapping[str, str]) -> str:
        """The symbol of its unit, given its row as typed."""
        return self._measure(row) or self.unit.symbol

    def query(self, text: str, row: Mapping[str, str]) -> str:
        if "$" not in text or text.startswith("=") or is_accounting_zero(text):
            return ""
        if not CENTS.match(unit := self.unit_in(row)):
            return ""
        return f"{quoted(text)} is in dollars, and its unit is {unit}. Give it in cents, with no $."

    def _check(self, value: Decimal) -> None:
        breach = self._breach(value)
        if breach is None:
            return
        message = f"{self.unit.fitted(value).show(value)} is not possible: it must be {breach}."
        if self.unit.is_percent and abs(value) >= 1 and self._breach(value / 100) is None:
            message += (
                " In a file or over the API a rate is a fraction: "
                f"for {plain(value)}%, give {plain(value / 100)}."
            )
        raise Refusal(message)

    def _breach(self, value: Decimal) -> str | None:
        for name, limit in self.limits.items():
            wording, holds = LIMITS[name]
            if not holds(value, limit):
                return f"{wording} {Unit(self.unit.symbol, 0).fitted(limit).show(limit)}"
        return None

    def schema(self) -> dict[str, Any]:
        link = reference_schema(**{"from": STRING, "figure": STRING})
        return {"anyOf": [STRING, {"type": "number"}, link], "x-unit": self.accepted}

    def from_text(self, text: str) -> str:
        if "%" in text and not self.unit.is_percent:
            raise ReadError(f"{quoted(text)} is a percentage, and this is not a rate.")
        value = Decimal(0) if is_accounting_zero(text) else parse_decimal(text)
        return plain(value.scaleb(-2) if self.unit.is_percent and "%" not in text else value)

    def to_text(self, raw: Any) -> str:
        return plain(self.unit.scale(parse_decimal(str(raw))))

    def show(self, raw: Any) -> str:
        value = parse_decimal(str(raw))
        return self.unit.fitted(value).show(value)

    def canonical(self, raw: Any) -> str:
        return str(Decimal.normalize(parse_decimal(str(raw))))

    def respell(self, table: "Table", cell: str) -> str:
        return _respell_number(table, cell)

    def looks_like_a_fraction(self, text: str) -> bool:
        try:
            return self.unit.is_percent and "%" not in text and 0 < abs(parse_decimal(text)) < 1
        except ReadError:
            return False


def _respell_number(table: "Table", cell: str) -> str:
    value = table.decimal(cell)
    return f"{plain(value.scaleb(2))}%" if "%" in cell else plain(value)


LIMITS: dict[str, tuple[str, Callable[[Decimal, Decimal], bool]]] = {
    "ge": ("at least", Decimal.__ge__),
    "gt": ("more than", Decimal.__gt__),
    "le": ("at most", Decimal.__le__),
    "lt": ("less than", Decimal.__lt__),
}


@dataclass(kw_only=True, eq=False)
class Whole(Spec):
    """A count or a seed. It shapes a calculation and is not traced through it."""

    lowest: int
    highest: int

    def parse(self, raw: Any, links: Links) -> int:
        value = parse_decimal(_string(raw, "a whole number"))
        if value != int(value) or not self.lowest <= value <= self.highest:
            raise Refusal(f"This must be a whole number from {self.lowest:,} to {self.highest:,}.")
        return int(value)

    def respell(self, table: "Table", cell: str) -> str:
        return _respell_number(table, cell)

    def schema(self) -> dict[str, Any]:
        return {
            "anyOf": [{"type": "integer", "minimum": self.lowest, "maximum": self.highest}, STRING]
        }


@dataclass(kw_only=True, eq=False)
class Text(Spec):
    """A name, or with `read` anything written as text: a year, a quarter, a date."""

    read: Callable[[str], Any] = str
    # Dates and times are spelt by the table that they stand in, so its reader parses them.
    dated: bool = False

    @property
    def is_date(self) -> bool:
        return self.dated

    def parse(self, raw: Any, links: Links) -> Any:
        text = _string(raw, "text")
        if not text:
            raise Refusal("This needs a value.")
        if len(text) > LONGEST_TEXT or CONTROL_CHARACTERS.search(text):
            raise Refusal(f"This must be one line of at most {LONGEST_TEXT} characters.")
        return self.read(text)

    def from_text(self, text: str) -> str:
        return str(self.read(text))


@dataclass(kw_only=True, eq=False)
class Choice(Spec):
    choices: Mapping[str, str]

    @property
    def options(self) -> dict[str, str]:
        return dict(self.choices)

    @property
    def accepted(self) -> str:
        return ", ".join(self.choices)

    def to_text(self, raw: Any) -> str:
        spelt = str(raw).strip().casefold()
        names = ((v, (v.casefold(), label.casefold())) for v, label in self.choices.items())
        return next((value for value, spellings in names if spelt in spellings), str(raw))

    def canonical(self, raw: Any) -> str:
        return self.from_text(str(raw))

    def show_parsed(self, value: Any) -> str:
        return self.show(value)

    def parse(self, raw: Any, links: Links) -> str:
        text = _string(raw, "one of: " + ", ".join(self.choices))
        for value, label in self.choices.items():
            if text.casefold() in (value.casefold(), label.casefold()):
                return value
        hint = nearest(text, self.choices)
        raise Refusal(f"{quoted(text)} is not one of: {', '.join(self.choices)}.{hint}")

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.choices)}

    def from_text(self, text: str) -> str:
        return next((v for v, label in self.choices.items() if label.lower() == text.lower()), text)

    def show(self, raw: Any) -> str:
        return self.choices.get(raw, str(raw))


@dataclass(kw_only=True, eq=False)
class Flag(Spec):
    @property
    def options(self) -> dict[str, str]:
        return {"Yes": "Yes", "No": "No"}

    def show_parsed(self, value: Any) -> str:
        return self.show(value)

    def parse(self, raw: Any, links: Links) -> bool:
        return self.from_text(str(raw))

    def schema(self) -> dict[str, Any]:
        return {"type": "boolean"}

    def from_text(self, text: str) -> bool:
        word = text.strip().lower()
        if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise ReadError(f"{quoted(text)} is neither yes nor no.")
        return word in ("true", "yes", "y", "1")

    def to_text(self, raw: Any) -> str:
        return "Yes" if self.from_text(str(raw)) else "No"


@dataclass(kw_only=True, eq=False)
class Several(Spec):
    """A short list of names or dates, typed with semicolons between them."""

    item: Spec

    def parse(self, raw: Any, links: Links) -> list[Any]:
        if not isinstance(raw, list) or (self.required and not raw):
            raise Refusal("This must be a list of one or more values.")
        return [self.item.parse(item, links) for item in raw]

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": self.item.schema()}

    def from_text(self, text: str) -> list[Any]:
        if text.lower() == "none":
            return []
        items = re.split("[;,\n]" if self.item.is_date else "[;\n]", text)
        return [self.item.from_text(item.strip()) for item in items if item.strip()]

    def to_text(self, raw: Any) -> str:
        return "; ".join(map(self.item.to_text, raw)) or "None"

    def show_parsed(self, value: Any) -> str:
        return "; ".join(map(self.item.show_parsed, value)) or "None"


@dataclass(kw_only=True, eq=False)
class Linkable(Spec):
    """An input that another component can supply whole, with `{"from": KEY}`."""

    # The type of output that it asks for.
    takes: OutputType | None = None
    # Kinds that it takes by name, whatever their outputs.
    kinds: tuple[str, ...] = ()
    # The file formats that it reads, by name, so that forms offer only datasets that fit.
    formats: tuple[str, ...] = ()

    def can_link_to(self, kind: str) -> bool:
        return kind in self.kinds or bool(self.takes and output_name(kind, self.takes))


@dataclass(kw_only=True, eq=False)
class Files(Linkable):
    """A dataset, or another component's output of the type that this `takes`."""

    widget = "source"

    def parse(self, raw: Any, links: Links) -> Data | Upstream:
        if isinstance(raw, dict) and (self.takes or self.kinds) and set(raw) == {"from"}:
            upstream = links.component(raw["from"])
            if not self.can_link_to(upstream.kind):
                wanted = self.takes.title if self.takes else " or ".join(self.kinds)
                raise Refusal(f"This can link only to a component that gives {wanted}.")
            return upstream
        return links.data(raw if isinstance(raw, dict) else {})

    def schema(self) -> dict[str, Any]:
        linkable = self.takes or self.kinds
        return {"anyOf": [DATASET_SCHEMA, COMPONENT_SCHEMA]} if linkable else dict(DATASET_SCHEMA)

    def show_parsed(self, value: Any) -> str:
        return str(value.describe())
