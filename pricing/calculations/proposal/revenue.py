"""What the previous and the proposed prices would raise at the forecast quantities."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pricing.calculations import terms
from pricing.calculations.proposal.inputs import ClassTotal, Price
from pricing.calculations.tariffs import NAME_HEADINGS
from workings import Expr, Quantity, Result, total
from workings.units import DOLLARS


class Line(NamedTuple):
    row: Price
    previous: Quantity | None
    proposed: Quantity


class TariffClass(NamedTuple):
    name: str
    lines: list[Line]
    previous: Quantity | None
    proposed: Quantity


class Test(NamedTuple):
    """A row of the compliance table."""

    name: str
    check: Quantity
    margin: Quantity
    rise: Quantity | None
    largest_rise: Quantity | None
    previous: Quantity | None
    proposed: Quantity
    allowed: Quantity


def by_class(
    result: Result, prices: Sequence[Price], days: Quantity | None = None
) -> list[TariffClass]:
    grouped = defaultdict(list)
    for row in prices:
        grouped[row.tariff_class].append(_line(result, row, row.year_of(days)))
    return [
        _tariff_class(
            result,
            name,
            lines,
            total_of(x.previous for x in lines),
            total(x.proposed for x in lines),
        )
        for name, lines in grouped.items()
    ]


def stated_classes(result: Result, totals: Sequence[ClassTotal]) -> list[TariffClass]:
    return [
        _tariff_class(result, row.tariff_class, [], row.previous_revenue, row.revenue)
        for row in totals
    ]


def total_of(amounts: Iterable[Quantity | None]) -> Expr | None:
    """None where there are no previous prices."""
    known = [amount for amount in amounts if amount is not None]
    return total(known) if known else None


def _line(result: Result, row: Price, quantity: Expr) -> Line:
    previous = None
    if row.previous_price is not None:
        formula = row.dollars(row.previous_price, quantity)
        previous = result.step(f"Previous revenue, {row.name}", formula, DOLLARS, symbol="R₀")
    proposed = row.dollars(row.proposed_price, quantity)
    return Line(
        row, previous, result.step(f"Proposed revenue, {row.name}", proposed, DOLLARS, symbol="R")
    )


def _tariff_class(
    result: Result, name: str, lines: list[Line], before: Expr | None, after: Expr
) -> TariffClass:
    previous = None
    if before is not None:
        previous = result.figure(
            f"previous_revenue/{name}", f"Previous revenue, {name}", before, DOLLARS, symbol="R₀"
        )
    proposed = result.figure(
        f"revenue/{name}", f"Proposed revenue, {name}", after, DOLLARS, symbol="R"
    )
    return TariffClass(name, lines, previous, proposed)


def show_lines(result: Result, classes: Sequence[TariffClass]) -> None:
    """A class's rows stand together, so that the workbook sums them as one range."""
    terms.table(
        result,
        "Revenue by charge, in nominal dollars",
        [*NAME_HEADINGS, "Previous revenue", "Proposed revenue"],
        [[*line.row.names, line.previous, line.proposed] for c in classes for line in c.lines],
        note="Both are at the forecast quantities, and exclude GST.",
    )
