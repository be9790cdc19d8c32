"""How a kind says which of its numbers are the prices and typical bills that it decides.

A declaration reads a stored record and adds nothing to it. So it serves what was published before
it was written, and on a public edition it can reach no secret.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from marketdata.years import Year
from workings.record import Cell, Record


class Price(NamedTuple):
    """`node`, `previous` and `with_gst` are ids in the record. One that it lacks is passed over."""

    # The same from year to year, and unique in its component.
    name: str
    label: str
    node: str
    previous: str = ""
    with_gst: str = ""
    # Charges with the same tariff add up to one customer's bill.
    tariff: str = ""
    # For a number that is shown bare, such as c/kWh.
    unit: str = ""
    # It is a typical customer's bill for a year, and not a price.
    bill: bool = False
    # Such as "excluding GST".
    basis: str = ""


# Given a record and the year that it decides, which may be blank.
Declaration = Callable[[Record, str], Iterable[Price]]


@dataclass(frozen=True)
class Figures:
    """Declares each figure whose name fits a pattern, such as `usage/{tariff}/{period}`.

    The other patterns are filled from the match. `{year}` fits only the year being decided, and
    `{last_year}` is the one before. With no `label`, the figure's own is used.
    """

    pattern: str
    label: str = ""
    previous: str = ""
    with_gst: str = ""
    tariff: str = ""
    bill: bool = False
    basis: str = ""

    def __call__(self, record: Record, year: str) -> Iterator[Price]:
        years = {"year": year, "last_year": str(Year(year).later(-1)) if year else ""}
        fits = re.compile(
            re.sub(
                r"\\{(\w+)\\}",
                lambda part: re.escape(year) if part[1] == "year" else f"(?P<{part[1]}>.+?)",
                re.escape(self.pattern),
            )
        )
        for name, node in record.figures.items():
            if match := fits.fullmatch(name):
                parts = match.groupdict() | years
                yield Price(
                    name=self.pattern.replace("/{year}", "").format_map(parts),
                    label=self.label.format_map(parts) or record.nodes[node].label,
                    node=node,
                    previous=record.figures.get(self.previous.format_map(parts), ""),
                    with_gst=record.figures.get(self.with_gst.format_map(parts), ""),
                    tariff=self.tariff.format_map(parts),
                    bill=self.bill,
                    basis=self.basis,
                )


def headlines(record: Record, year: str) -> Iterator[Price]:
    """Declares a result's headline figures to be its prices."""
    for name in record.headlines:
        yield Price(name.removesuffix(f"/{year}"), record.figure(name).label, record.figures[name])


def input_rows(record: Record, name: str) -> list[dict[str, Cell]]:
    """The rows of a table input, wherever they came from, by the names of its columns."""
    return [
        dict(zip(entry.columns, row, strict=True))
        for entry in record.inputs
        if entry.name == name and entry.table
        for row in entry.table.rows
    ]
