"""Units, and the inputs that several kinds declare alike."""

from collections.abc import Sequence
from typing import Any, Literal

from determinations.core.inputs import fields
from determinations.core.inputs.input_type import REQUIRED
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


def s_factor() -> Any:
    help = "The reward or penalty for the quality of service."
    return fields.number("S factor", RATE, help, default="0", symbol="S")


def volume() -> Any:
    help = "Forecast energy. With it, the revenue is also given as a charge."
    return fields.number("Volume", KWH, help, default=None, gt=0, symbol="q")


def charge(result: Result, year: str, revenue: Quantity, kwh: Quantity | None) -> Quantity | None:
    if kwh is None:
        return None
    return result.figure(
        f"charge/{year}", f"Charge, {year}", revenue / kwh, PER_KWH, symbol="p", year=year
    )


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
