"""What every type of input provides, so that forms, files and the API need not know which it is.

A *raw* value is as the determination file writes it, with numbers as strings and rates as
fractions. *Text* is as a form or a pasted block writes it, with rates as percentages.
"""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic_core import CoreSchema, core_schema

from determinations.core.inputs.links import Links
from marketdata.calendar import show_date
from workings import Refusal

if TYPE_CHECKING:
    from marketdata.tables import Table

REQUIRED: Any = type("Required", (), {"__repr__": lambda self: "REQUIRED"})()
STRING = {"type": "string"}


@dataclass(kw_only=True, eq=False)
class Spec:
    label: str
    help: str
    default: Any = REQUIRED
    # Whether null is a value of its own, beside a default that is not null.
    nullable: bool = False
    # Left blank, this is the version's year.
    from_version: bool = False

    # How a form shows it: "text" for a box or a list, "source" for an upload, "grid" for a table.
    widget: ClassVar[str] = "text"
    # Whether it parses to a `Quantity`, which can be linked and is traced through the workings.
    numeric: ClassVar[bool] = False

    @property
    def columns(self) -> "dict[str, Spec]":
        """A table's columns. Anything else has none."""
        return {}

    @property
    def options(self) -> dict[str, str]:
        """The values to choose from, with their labels, where there are only a few."""
        return {}

    @property
    def is_date(self) -> bool:
        return False

    @property
    def accepted(self) -> str:
        """Its unit or its choices, for the API's reference."""
        return ""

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

    def show_parsed(self, value: Any) -> str:
        """A parsed value that is not a `Quantity`, for a reader."""
        if isinstance(value, datetime):
            return f"{value.day} {value:%b %Y %H:%M}"
        return show_date(value) if isinstance(value, date) else str(value)

    def canonical(self, raw: Any) -> Any:
        """The value, the same however it was spelt. Raises `ReadError`."""
        return self.from_text(self.to_text(raw))

    def respell(self, table: "Table", cell: str) -> str:
        """A cell in the spelling that forms use, whatever its table's way with commas and dates."""
        if self.is_date:
            return str(table.stamp(cell))
        # Names that look alike must be alike: a no-break space would split a tariff class in two.
        return " ".join(unicodedata.normalize("NFC", cell).split())

    def can_link_to(self, kind: str) -> bool:
        """Whether a component of this kind can supply the whole of this input."""
        return False

    def looks_like_a_fraction(self, text: str) -> bool:
        return False

    def query(self, text: str, row: Mapping[str, str]) -> str:
        """Why typed text is unlikely to mean what it reads as, given its row's text. Or nothing."""
        return ""

    def beside(
        self, inputs: Mapping[str, Any], row: Mapping[str, str], column: str
    ) -> Mapping[str, str]:
        """The text that `query` judges a cell by: its row's, unless other inputs describe it."""
        return row

    def parse_in_row(self, raw: Any, links: Links, row: Mapping[str, Any]) -> Any:
        """`row` has the values that stand before this one, already parsed."""
        return self.parse(raw, links)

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
            return self.parse_in_row(raw, info.context, info.data)
        except Refusal as refusal:
            raise ValueError(" ".join(p.message for p in refusal.problems)) from None
