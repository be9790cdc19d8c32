"""The types of single input. Each knows how to read, check, describe and show its values.

A *raw* value is as the determination file writes it, with numbers as strings and rates as
fractions. *Text* is as a form or a pasted block writes it, with rates as percentages.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from pydantic_core import CoreSchema, core_schema

from determinations.core.data import Data
from determinations.core.links import Links, Upstream, nearest
from marketdata.errors import ReadError
from marketdata.spelling import parse_decimal, quoted
from workings import Quantity, Refusal, Unit
from workings.refusal import Pending
from workings.units import plain

REQUIRED: Any = type("Required", (), {"__repr__": lambda self: "REQUIRED"})()
LONGEST_TEXT = 200
CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def reference_schema(**properties: Any) -> dict[str, Any]:
    required = [name for name in properties if name != "options"]
    return {"type": "object", "properties": properties, "required": required}


STRING = {"type": "string"}
OPTIONS = {"type": "object", "additionalProperties": STRING}
DATASET_SCHEMA = reference_schema(dataset=STRING, options=OPTIONS)
COMPONENT_SCHEMA = reference_schema(**{"from": STRING})


@dataclass(kw_only=True, eq=False)
class Spec:
    label: str
    help: str
    default: Any = REQUIRED
    # Whether null is a value of its own, beside a default that is not null.
    nullable: bool = False

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def heading(self) -> str:
        return self.label

    def parse(self, raw: Any, links: Links) -> Any:
        raise NotImplementedError

    def schema(self) -> dict[str, Any]:
        return dict(STRING)

    def from_text(self, text: str) -> Any:
        return text

    def to_text(self, raw: Any) -> str:
        return str(raw)

    def show(self, raw: Any) -> str:
        return self.to_text(raw)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        nullable = self.nullable or self.default is None
        return {"anyOf": [self.schema(), {"type": "null"}]} if nullable else self.schema()

    def _validate(self, raw: Any, info: Any) -> Any:
        if raw is None:
            if self.nullable or self.default is None:
                return None
            raise ValueError("This needs a value.")
        try:
            return self.parse(raw, info.context)
        except Refusal as refusal:
            raise ValueError(" ".join(p.message for p in refusal.problems)) from None


def _string(raw: Any, wanted: str) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int | Decimal):
        raise Refusal(f"This must be {wanted}.")
    return str(raw).strip()


@dataclass(kw_only=True, eq=False)
class Number(Spec):
    unit: Unit
    symbol: str = ""
    limits: Mapping[str, Decimal] = field(default_factory=dict)

    @property
    def heading(self) -> str:
        return self.unit.heading(self.label)

    def parse(self, raw: Any, links: Links) -> Quantity:
        quantity = Quantity("input", None, self.unit, self.label, self.symbol)
        if isinstance(raw, dict):
            if set(raw) != {"from", "figure"} or not isinstance(raw["figure"], str):
                raise Refusal('Write a link as {"from": KEY, "figure": NAME}.')
            try:
                raw = links.component(raw["from"]).figure(raw["figure"])
            except Pending:
                return quantity
        if isinstance(raw, Quantity):
            quantity.content, quantity.link = raw.value, raw.link
            if raw.unit.differs_from(self.unit):
                quantity.note = (
                    f"This is in {self.unit.symbol}, but is linked to a figure in "
                    f"{raw.unit.symbol}. Nothing is converted."
                )
        else:
            quantity.content = parse_decimal(_string(raw, "a number"))
        self._check(quantity.value)
        return quantity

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
        unit = "a fraction" if self.unit.is_percent else self.unit.symbol
        return {"anyOf": [STRING, {"type": "number"}, link], "x-unit": unit}

    def from_text(self, text: str) -> str:
        if "%" in text and not self.unit.is_percent:
            raise ReadError(f"{quoted(text)} is a percentage, and this is not a rate.")
        value = parse_decimal(text)
        return plain(value.scaleb(-2) if self.unit.is_percent and "%" not in text else value)

    def to_text(self, raw: Any) -> str:
        return plain(self.unit.scale(parse_decimal(str(raw))))

    def show(self, raw: Any) -> str:
        value = parse_decimal(str(raw))
        return self.unit.fitted(value).show(value)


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
        dated = isinstance(self.item, Text) and self.item.dated
        items = re.split("[;,\n]" if dated else "[;\n]", text)
        return [self.item.from_text(item.strip()) for item in items if item.strip()]

    def to_text(self, raw: Any) -> str:
        return "; ".join(map(self.item.to_text, raw)) or "None"


@dataclass(kw_only=True, eq=False)
class Files(Spec):
    """A dataset or, where `kinds` names any, another component of one of those kinds."""

    kinds: tuple[str, ...] = ()

    def parse(self, raw: Any, links: Links) -> Data | Upstream:
        if isinstance(raw, dict) and self.kinds and set(raw) == {"from"}:
            upstream = links.component(raw["from"])
            if upstream.kind not in self.kinds:
                raise Refusal(
                    f"This can link only to a component of kind {' or '.join(self.kinds)}."
                )
            return upstream
        return links.data(raw if isinstance(raw, dict) else {})

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [DATASET_SCHEMA, COMPONENT_SCHEMA]} if self.kinds else dict(DATASET_SCHEMA)
