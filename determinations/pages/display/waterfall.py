"""Why a figure moved, as a table whose rows are the bars of a waterfall."""

from decimal import Decimal
from typing import Any

from determinations.core.editions.attribution import Movement
from determinations.core.editions.comparison import signed
from determinations.pages.display.links import figure

# The least width of a bar, in hundredths of its column, so that a small one can be seen.
THINNEST = Decimal("0.6")


def waterfall_context(movement: Movement, query: str) -> dict[str, Any]:
    node = movement.after.shown
    change = (movement.after.value or 0) - (movement.before.value or Decimal(0))
    effects = sorted(movement.effects, key=lambda e: (not e[0].key, -abs(e[1])))
    # Rounding or interaction too small to show in the figure is only noise to a reader.
    unseen = Decimal(5).scaleb(-node.unit.places - 1)
    effects = [e for e in effects if e[0].key or abs(node.unit.scale(e[1])) >= unseen] or effects
    # Bars start from the earlier value, since a small move on a large total would not show from
    # zero.
    levels = [Decimal(0)]
    for _, size in effects:
        levels.append(levels[-1] + size)
    low, span = min(levels), (max(levels) - min(levels)) or Decimal(1)

    def bar(start: Decimal, end: Decimal) -> dict[str, str]:
        width = max(abs(end - start) / span * 100, THINNEST)
        left = min((min(start, end) - low) / span * 100, 100 - width)
        return {"x": f"{left:.2f}", "width": f"{width:.2f}", "way": "up" if end > start else "down"}

    steps = [
        {
            "label": movement.label(cause),
            "before": figure(cause.before, query),
            "after": figure(cause.after, query),
            "effect": signed(node, size),
            "bar": bar(start, start + size),
        }
        for (cause, size), start in zip(effects, levels, strict=False)
    ]
    only = effects[0][0].after if len(effects) == 1 else None
    return {
        "steps": steps,
        "change": signed(node, change),
        "whole": bar(Decimal(0), change),
        "was": figure(movement.before, query),
        "now": figure(movement.after, query),
        # Nothing lies behind the change but the figure itself.
        "unsplit": only if only and only.place == movement.after.place else None,
    }
