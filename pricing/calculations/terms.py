"""Units, and the inputs that several kinds declare alike."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any, Literal

from determinations.core.inputs import fields
from determinations.core.inputs.input_type import REQUIRED
from determinations.core.inputs.model import Row
from determinations.core.inputs.specs import Flag
from marketdata.years import Year
from workings import Expr, Quantity, Result, Unit, round_down, round_up
from workings.units import DOLLARS

RATE = Unit("%", 4)
KWH = Unit("kWh", 0)
PER_KWH = Unit("$/kWh", 6)


def amount(label: str, help: str, symbol: str = "", **limits: Any) -> Any:
    """Dollars that are zero unless given."""
    return fields.number(label, DOLLARS, help, default="0", symbol=symbol, **limits)


def cpi_change(
    help: str, default: Any = REQUIRED, label: str = "CPI change", **options: Any
) -> Any:
    return fields.number(label, RATE, help, default=default, symbol="ΔCPI", **options)


def x_factor(help: str, default: Any = REQUIRED) -> Any:
    return fields.number("X factor", RATE, help, default=default, symbol="X")


class XYear(Row):
    year: Year = fields.year("Year", "A year of the regulatory period, such as 2020-21.")
    x: Quantity = x_factor("Positive lowers revenue in real terms.")


def s_factor() -> Any:
    help = "The reward or penalty for the quality of service."
    return fields.number("S factor", RATE, help, default="0", symbol="S")


def volume() -> Any:
    help = "Forecast energy. With it, the revenue is also given as a charge."
    return fields.number("Volume", KWH, help, default=None, gt=0, symbol="q")


def optional_amount(label: str, help: str, symbol: str = "", **options: Any) -> Any:
    """Dollars that are left out of the formula unless given."""
    return fields.number(label, DOLLARS, help, default=None, symbol=symbol, **options)


def optional_flag(label: str, help: str) -> Any:
    return fields.declare(Flag(label=label, help=help, default=None))


def charge_places() -> Any:
    help = "The charge in $/kWh is rounded down to this many places. Left blank, it is not rounded."
    return fields.whole("Places of the charge", help, 2, 10, default=None)


def plus(first: Expr, *others: Expr | None) -> Expr:
    """The sum of the terms that are given."""
    return reduce(add, (term for term in others if term is not None), first)


def compounded(result: Result, label: str, rates: Mapping[Any, Expr]) -> list[Quantity]:
    """What one dollar at the period's start has grown to by the end of each year."""
    factors: list[Quantity] = []
    for year, rate in rates.items():
        formula = factors[-1] * (1 + rate) if factors else 1 + rate
        factors.append(result.step(f"{label}, {year}", formula, Unit("", 6)))
    return factors


def charge(
    result: Result, year: str, revenue: Quantity, kwh: Quantity | None, places: int | None = None
) -> Quantity | None:
    if kwh is None:
        return None
    formula, unit = revenue / kwh, PER_KWH
    if places is not None:
        formula, unit = floored(formula, places), PER_KWH._replace(places=places)
    return result.figure(f"charge/{year}", f"Charge, {year}", formula, unit, symbol="p", year=year)


def table(
    result: Result,
    title: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[Any]],
    note: str = "",
    *,
    varies: bool = False,
) -> None:
    """A result table, less the columns that are None in every row."""
    kept = [i for i in range(len(headings)) if any(row[i] is not None for row in rows)]
    result.table(
        title,
        [headings[i] for i in kept],
        ([row[i] for i in kept] for row in rows),
        note,
        varies=varies,
    )


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names for a sentence: “A, B and C”, or the first few and a count of the rest."""
    *first, last = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last


def floored(value: Expr, places: int) -> Expr:
    """Never more than the value, even below zero, where rounding toward zero would be."""
    return (round_down if value.value >= 0 else round_up)(value, places)


def passing_rise(ratio: Expr) -> Expr:
    """The rise that a ratio allows, rounded down to 0.01% so that the figure shown also passes."""
    return floored(ratio, 4) - 1


def limit_style(points: int) -> Literal["dashed", "points"]:
    """How a chart draws a limit. A line through one point would not show."""
    return "dashed" if points > 1 else "points"
