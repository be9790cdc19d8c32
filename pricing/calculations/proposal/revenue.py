"""What the previous and the proposed prices would raise at the forecast quantities."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pricing.calculations.proposal.inputs import Price
from pricing.calculations.tariffs import NAME_HEADINGS
from workings import Quantity, Result, total
from workings.units import DOLLARS


class Line(NamedTuple):
    row: Price
    previous: Quantity
    proposed: Quantity


class TariffClass(NamedTuple):
    name: str
    lines: list[Line]
    previous: Quantity
    proposed: Quantity


class Test(NamedTuple):
    """A row of the compliance table."""

    name: str
    check: Quantity
    margin: Quantity
    rise: Quantity | None
    largest_rise: Quantity | None
    previous: Quantity
    proposed: Quantity
    allowed: Quantity


def by_class(result: Result, prices: Sequence[Price]) -> list[TariffClass]:
    grouped = defaultdict(list)
    for row in prices:
        grouped[row.tariff_class].append(_line(result, row))
    return [_tariff_class(result, name, lines) for name, lines in grouped.items()]


def _line(result: Result, row: Price) -> Line:
    previous = row.dollars(row.previous_price, row.quantity)
    proposed = row.dollars(row.proposed_price, row.quantity)
    return Line(
        row,
        result.step(f"Previous revenue, {row.name}", previous, DOLLARS, symbol="R₀"),
        result.step(f"Proposed revenue, {row.name}", proposed, DOLLARS, symbol="R"),
    )


def _tariff_class(result: Result, name: str, lines: list[Line]) -> TariffClass:
    previous = result.figure(
        f"previous_revenue/{name}",
        f"Previous revenue, {name}",
        total(line.previous for line in lines),
        DOLLARS,
        symbol="R₀",
    )
    proposed = result.figure(
        f"revenue/{name}",
        f"Proposed revenue, {name}",
        total(line.proposed for line in lines),
        DOLLARS,
        symbol="R",
    )
    return TariffClass(name, lines, previous, proposed)


def show_lines(result: Result, classes: Sequence[TariffClass]) -> None:
    """A class's rows stand together, so that the workbook sums them as one range."""
    result.table(
        "Revenue by charge, in nominal dollars",
        [*NAME_HEADINGS, "Previous revenue", "Proposed revenue"],
        ([*line.row.names, line.previous, line.proposed] for c in classes for line in c.lines),
        note="Both are at the forecast quantities, and exclude GST.",
    )
