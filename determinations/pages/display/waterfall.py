"""A waterfall as a chart and a table."""

import textwrap
from decimal import Decimal
from typing import Any

from determinations.core.editions.attribution import Waterfall
from determinations.core.editions.comparison import signed
from determinations.pages.display.result import chart_context
from workings import Result, Series

LONGEST_LABEL = 40


def waterfall_context(waterfall: Waterfall) -> dict[str, Any]:
    before, after, steps = waterfall
    change = Decimal(after.value or 0) - Decimal(before.value or 0)
    context: dict[str, Any] = {
        "change": signed(after, change),
        "steps": [(label, signed(after, size)) for label, size in steps],
    }
    if not steps:
        return context
    # Bars start from the earlier value, since a small move on a large total would not show from
    # zero.
    bars, level = [], Decimal(0)
    for label, size in steps:
        bars.append(("Raised it" if size > 0 else "Lowered it", label, level, level + size))
        level += size
    bars.append(("Whole change", "All changes", Decimal(0), change))
    names = [
        f"{n}. {textwrap.shorten(bar[1].rpartition(': ')[2], LONGEST_LABEL, placeholder='…')}"
        for n, bar in enumerate(bars, 1)
    ]
    names[-1] = bars[-1][1]

    def edge(group: str, end: int) -> list[Decimal | None]:
        return [after.unit.scale(bar[2:][end]) if bar[0] == group else None for bar in bars]

    groups = [
        g for g in ("Whole change", "Raised it", "Lowered it") if any(bar[0] == g for bar in bars)
    ]
    result = Result()
    result.chart(
        f"What moved it: {after.label}",
        "What changed",
        after.unit.heading("Change"),
        [Series(group, names, edge(group, 1), "bar", low=edge(group, 0)) for group in groups],
        stacked=True,
        places=after.unit.places + 2,
    )
    return context | {
        "chart": chart_context(result.record.charts[0], "waterfall"),
        "has_charts": True,
    }
