"""Chart data, free of any drawing library, so that pages and reports draw the same thing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from workings.expressions import Quantity
from workings.record import Chart, Line

# Paul Tol's muted scheme, which readers with any common colour blindness can tell apart.
COLOURS = [
    "#332288",
    "#CC6677",
    "#44AA99",
    "#DDAA33",
    "#117733",
    "#882255",
    "#88CCEE",
    "#999933",
    "#AA4499",
]
INK, GRID = "#1d2733", "#e3e7ec"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def bar_opacity(chart: Chart, line: Line) -> float:
    """Bars that stand behind another series let it show through."""
    behind = line.right_axis or (line.low and any(other.style != "bar" for other in chart.series))
    return 0.4 if behind else 1


@dataclass
class Series:
    """`y` holds quantities or plain numbers; a band runs from `low` up to `y`.

    A chart of quantities against text is public when those quantities are. A chart with plain
    numbers is taken to rest on every input. Quantities in "%" are drawn as percentages.
    """

    name: str
    x: Iterable[Any]
    y: Iterable[Any]
    style: Literal["line", "dashed", "step", "points", "bar", "area", "band"] = "line"
    low: Iterable[Any] | None = None
    right_axis: bool = False

    def line(self) -> tuple[Line, list[Quantity]]:
        """The stored form, and the quantities that it draws."""
        x = [value if isinstance(value, str) else _point(value) or 0.0 for value in self.x]
        y = list(self.y)
        if len(x) != len(y):
            raise ValueError(f"{self.name} has {len(x)} x values and {len(y)} y values")
        quantities = [value for value in y if isinstance(value, Quantity)]
        traced = (
            self.low is None
            and len(quantities) == sum(value is not None for value in y)
            and all(isinstance(value, str) for value in x)
        )
        line = Line(
            name=self.name,
            style=self.style,
            x=x,
            y=[_point(value) for value in y],
            low=None if self.low is None else [_point(value) for value in self.low],
            right_axis=self.right_axis,
            nodes=[quantity.id for quantity in quantities] if traced else None,
        )
        return line, quantities


def _point(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, Quantity):
        return float(value.unit.scale(value.value))
    number = float(value)
    return float(f"{number:.12g}") if math.isfinite(number) else None
