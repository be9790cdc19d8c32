"""Units, and the one way a number is written on pages, in workbooks and in reports."""

from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

_WIDE = Context(prec=200)
# Typed inputs show every digit they were given, up to this many places.
MOST_PLACES = 10


class Unit(NamedTuple):
    """A symbol and the decimal places to show. Values in "%" are held as fractions."""

    symbol: str
    places: int = 2

    @property
    def is_percent(self) -> bool:
        return self.symbol == "%"

    def scale(self, value: Decimal) -> Decimal:
        """The value as a reader sees it: a fraction becomes a percentage."""
        return value.scaleb(2, _WIDE) if self.is_percent else value

    def fitted(self, value: Decimal) -> "Unit":
        """This unit with places enough to show all of a typed value."""
        exponent = int(self.scale(value).normalize(_WIDE).as_tuple().exponent)
        return Unit(self.symbol, max(self.places, min(-exponent, MOST_PLACES)))

    def number(self, value: Decimal) -> str:
        """The digits alone, rounded half up, for a column whose heading gives the unit."""
        shown = self.scale(value).quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_UP, _WIDE)
        return ("−" if shown < 0 else "") + f"{shown.copy_abs():,f}"

    def show(self, value: Decimal) -> str:
        """The number with its unit: $67.76/MWh, 2.50% or 80.0 MW."""
        number = self.number(value)
        if self.symbol.startswith("$"):
            sign = "−" if number.startswith("−") else ""
            return f"{sign}${number.removeprefix('−')}{self.symbol[1:]}"
        return number + self.symbol if self.is_percent else f"{number} {self.symbol}".rstrip()

    def differs_from(self, other: "Unit") -> bool:
        """Whether the two plainly differ. A bare number, or $ beside $/year, may not."""
        ours, theirs = (unit.symbol.split("/") for unit in (self, other))
        return bool(self.symbol and other.symbol) and any(
            a != b for a, b in zip(ours, theirs, strict=False)
        )

    def heading(self, label: str) -> str:
        return f"{label} ({self.symbol})" if self.symbol else label


def can_be_held(value: Decimal) -> bool:
    """Whether a figure is of a size that can be written out in full."""
    return not value or -100 <= value.adjusted() < 30


def plain(value: Decimal) -> str:
    """Every digit, with no exponent: the form that the API and stored records use."""
    return f"{value:f}" if value else "0"


DOLLARS = Unit("$", 2)
WHOLE_DOLLARS = Unit("$", 0)
PER_MWH = Unit("$/MWh", 2)
PERCENT = Unit("%", 2)
MW = Unit("MW", 1)
MWH = Unit("MWh", 0)
GWH = Unit("GWh", 0)
HOURS = Unit("hours", 0)
DAYS = Unit("days", 0)
COUNT = Unit("", 0)
FACTOR = Unit("", 4)
