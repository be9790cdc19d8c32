"""A chart as a Plotly figure, and as the table that stands in for it."""

import textwrap
from decimal import Decimal
from html import escape
from typing import Any

from workings.charts import GRID, INK, bar_opacity, colour
from workings.record import Chart, Line
from workings.units import Unit

CATEGORY_WIDTH = 16


def _text(text: str) -> str:
    # Plotly reads tags in any label.
    return escape(text, quote=False)


def _category(text: str) -> str:
    """Long names are wrapped, so that they can stand level under their bars."""
    return "<br>".join(
        map(
            _text,
            textwrap.wrap(text, CATEGORY_WIDTH, break_long_words=False, break_on_hyphens=False),
        )
    )


def plotly_figure(chart: Chart) -> dict[str, Any]:
    traces = [
        t for index, line in enumerate(chart.series) for t in _traces(chart, line, colour(index))
    ]
    by_name = any(isinstance(x, str) for line in chart.series for x in line.x)
    axis = {
        "gridcolor": GRID,
        "zerolinecolor": "#9aa5b1",
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "none",
    }
    layout: dict[str, Any] = {
        "font": {"family": "system-ui, sans-serif", "color": INK, "size": 13},
        "margin": {"t": 10, "r": 10, "b": 10, "l": 10},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "showlegend": len(chart.series) > 1,
        "barmode": "relative" if chart.stacked else "group",
        "hovermode": "x unified",
        "xaxis": axis
        | {
            "title": {"text": _text(chart.x_title)},
            "type": "category" if by_name else "linear",
            "showgrid": False,
            "nticks": 13,
        },
        "yaxis": axis
        | {
            "title": {"text": _text(chart.y_title), "standoff": 12},
            "type": "log" if chart.log_y else "linear",
            "hoverformat": f",.{chart.places}f",
        },
    }
    if chart.log_y:
        layout["yaxis"]["dtick"] = 1
    if any(line.right_axis for line in chart.series):
        title = {"text": _text(chart.right_title), "standoff": 12}
        layout["yaxis2"] = axis | {
            "title": title,
            "overlaying": "y",
            "side": "right",
            "tickmode": "auto",
            "rangemode": "tozero",
            "showgrid": False,
        }
    return {"data": traces, "layout": layout}


def _traces(chart: Chart, line: Line, colour: str) -> list[dict[str, Any]]:
    trace: dict[str, Any] = {
        "name": _text(line.name),
        "x": [_category(x) if isinstance(x, str) else x for x in line.x],
        "y": line.y,
        "yaxis": "y2" if line.right_axis else "y",
    }
    if line.style == "bar":
        if line.low:
            heights = [
                None if y is None or low is None else y - low
                for y, low in zip(line.y, line.low, strict=True)
            ]
            trace |= {"base": line.low, "y": heights}
        return [
            trace
            | {"type": "bar", "marker": {"color": colour}, "opacity": bar_opacity(chart, line)}
        ]
    if line.style == "points":
        size = 4 if len(line.x) > 100 else 9
        return [
            trace
            | {"type": "scatter", "mode": "markers", "marker": {"color": colour, "size": size}}
        ]
    stroke: dict[str, Any] = {"color": colour, "width": 2}
    trace |= {"type": "scatter", "mode": "lines", "line": stroke}
    if line.style == "band":
        stroke["width"] = 0
        floor = trace | {"y": line.low, "showlegend": False, "name": f"{trace['name']}, low"}
        return [floor, trace | {"fill": "tonexty", "fillcolor": colour + "40"}]
    if line.style == "area":
        stroke["width"] = 0
        trace |= {"stackgroup": "areas"} if chart.stacked else {"fill": "tozeroy"}
        trace["fillcolor"] = colour + "80"
    stroke |= {"dashed": {"dash": "dash"}, "step": {"shape": "hv"}}.get(line.style, {})
    return [trace]


def data_rows(chart: Chart) -> tuple[list[str], list[list[str]]]:
    """Headings and rows: side by side if the series share their x values, else in turn."""

    def number(value: float | None) -> str:
        return "" if value is None else Unit("", chart.places).number(Decimal(repr(value)))

    def across(x: str | float) -> str:
        return x if isinstance(x, str) else f"{x:,.10g}"

    columns = []
    for line in chart.series:
        if line.low:
            ends = ("from", "to") if line.style == "bar" else ("low", "high")
            columns += [
                (f"{line.name}, {ends[0]}", line.x, line.low),
                (f"{line.name}, {ends[1]}", line.x, line.y),
            ]
        else:
            columns.append((line.name, line.x, line.y))
    if columns and all(x == columns[0][1] for _, x, _ in columns):
        rows = zip(
            map(across, columns[0][1]), *(map(number, y) for _, _, y in columns), strict=True
        )
        return [chart.x_title, *(name for name, _, _ in columns)], [list(row) for row in rows]
    listed = [
        [name, across(x), number(y)]
        for name, xs, ys in columns
        for x, y in zip(xs, ys, strict=True)
    ]
    return ["Series", chart.x_title, chart.y_title], listed
