"""The units, inputs and checks that the retail kinds share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.linked_numbers import as_linked
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Row
from marketdata.billing.clock import CLOCKS
from marketdata.billing.windows import EXAMPLE, OTHER_TIMES, read_times
from marketdata.calendar import REGIONS
from marketdata.spelling import quoted
from workings import Expr, Problem, Quantity, Result, Unit, constant, round_half_up
from workings.result import Part

PER_KWH, PER_DAY = Unit("c/kWh", 4), Unit("c/day", 4)
KWH, KW = Unit("kWh", 0), Unit("kW", 1)
CENTS = constant(100, "cents in a dollar")
TO_CENTS_A_KWH = constant(10, "$/MWh in 1 c/kWh")


def year_field() -> Any:
    help = "The year in which the prices apply. Left blank, the version's."
    return fields.year("Year", help, default=None, from_version=True)


def places_field() -> Any:
    help = "Rates are rounded half up to this many. Left blank, they are not rounded."
    return fields.whole("Decimal places", help, 0, 10, default=None)


def times_field() -> Any:
    help = f"For bills from a meter, such as “{EXAMPLE}” or “{OTHER_TIMES}”."
    return fields.text("Times", help, default=None, read=read_times)


def region_field() -> Any:
    return fields.choice("Region", "Sets local time and holidays.", REGIONS, default=None)


def clock_field() -> Any:
    return fields.choice("Clock", "For the times. Left blank, local time.", CLOCKS, default=None)


def block_of_field() -> Any:
    return fields.text("Block of", "For a further block: the period that it follows.", default=None)


def above_field() -> Any:
    help = "For a further block: the use at which it starts."
    return fields.number("Above", Unit("kWh/day", 2), help, default=None, gt=0)


def block_problems(row: Any) -> Iterator[Problem]:
    if (row.block_of is None) != (row.above_kwh is None):
        blank = "block_of" if row.block_of is None else "above_kwh"
        yield Problem(blank, "A further block needs both its period and the use that it is above.")


def rounded(value: Expr, places: int | None) -> Expr:
    return value if places is None else round_half_up(value, places)


def unknown(table: str, column: str, rows: Sequence[Row], known: list[str]) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        if (name := getattr(row, column)) not in known:
            message = f"{quoted(name)} is not among the tariffs.{nearest(name, known)}"
            yield Problem(f"{table}/{index}/{column}", message)


def respelt(table: str, column: str, rows: Sequence[Row]) -> Iterator[Problem]:
    """Names that differ only in capitals would be taken for two things."""
    first: dict[str, str] = {}
    for index, name in enumerate(getattr(row, column) for row in rows):
        if name and first.setdefault(name.casefold(), name) != name:
            message = f"An earlier row has {quoted(first[name.casefold()])}. Use one spelling."
            yield Problem(f"{table}/{index}/{column}", message)


def other_regions(path: str, row: Row, region: str | None) -> Iterator[Problem]:
    for name, value in row:
        linked = value.scope.region if isinstance(value, Quantity) else ""
        if region and linked in REGIONS and linked != region:
            message = (
                f"This is linked to {REGIONS[linked]}, and the tariff is for {REGIONS[region]}."
            )
            yield Problem(f"{path}/{name}", message)


def taxed_links(table: str, rows: Sequence[Row]) -> Iterator[Problem]:
    """GST is added to every price here, so a link to one that has it would pay it twice."""
    for index, row in enumerate(rows):
        for name, value in row:
            link = as_linked(value).link if isinstance(value, Quantity) else None
            if link and link[1].removeprefix("figure/").partition("/")[0].endswith("_with_gst"):
                message = "The linked figure has GST in it. Link to the one without."
                yield Problem(f"{table}/{index}/{name}", message)


def table(
    result: Result, title: str, headings: Sequence[str], rows: Iterable[Sequence[Part]], **more: Any
) -> None:
    """A table without the columns that no row fills."""
    filled = [
        (heading, cells)
        for heading, *cells in zip(headings, *rows, strict=True)
        if any(cell is not None for cell in cells)
    ]
    if filled:
        kept, columns = zip(*filled, strict=True)
        result.table(title, kept, zip(*columns, strict=True), **more)
