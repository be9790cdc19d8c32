"""Charts as SVG, for the report. Plotly would need a browser to draw one."""

import io
import threading
import warnings
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from workings.charts import GRID, bar_opacity, colour
from workings.record import Chart, Line

# Matplotlib's settings are global, and a "$" in a label must not start mathematics.
SETTINGS: Any = {"text.parse_math": False, "font.size": 8, "svg.hashsalt": "gazettal"}
_drawing = threading.Lock()
MOST_LABELS = 12


def chart_svg(chart: Chart) -> str:
    return _drawn(chart.model_dump_json())


@lru_cache(maxsize=64)
def _drawn(stored: str) -> str:
    """A worker draws the same charts on trial and again on publication."""
    chart = Chart.model_validate_json(stored)
    with _drawing, matplotlib.rc_context(SETTINGS), warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=(6.7, 2.7), layout="constrained")
        _Drawing(figure, chart).draw()
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()


class _Drawing:
    def __init__(self, figure: Figure, chart: Chart) -> None:
        self.figure, self.chart = figure, chart
        self.left = figure.subplots()
        self.right = self.left.twinx() if any(line.right_axis for line in chart.series) else None
        labels = dict.fromkeys(x for line in chart.series for x in line.x if isinstance(x, str))
        self.positions = {label: position for position, label in enumerate(labels)}
        self.bars = [line for line in chart.series if line.style == "bar"]
        # The height that stacked series have reached, by style, x and sign.
        self.heights: dict[tuple[str, float, bool], float] = {}

    def draw(self) -> None:
        handles = [
            self._series(line, colour(index)) for index, line in enumerate(self.chart.series)
        ]
        self._axes()
        if len(handles) > 1:
            names = [line.name.lstrip("_") for line in self.chart.series]
            self.figure.legend(
                handles, names, loc="outside upper left", ncols=min(len(names), 3), frameon=False
            )

    def _series(self, line: Line, colour: str) -> Any:
        axes = self.right if line.right_axis and self.right else self.left
        x = np.array([self.positions[x] if isinstance(x, str) else x for x in line.x], dtype=float)
        y = np.array(line.y, dtype=float)
        if line.style in ("bar", "area", "band"):
            low = np.array(line.low, dtype=float) if line.low else self._floor(line, x, y)
            high = y if line.low else low + y
            if line.style != "bar":
                alpha = 0.25 if line.style == "band" else 0.5
                return axes.fill_between(x, low, high, color=colour, alpha=alpha, linewidth=0)
            width = 0.8 * (
                np.diff(np.unique(x)).min() if len(set(x)) > 1 and not self.positions else 1
            )
            if not self.chart.stacked:
                width /= len(self.bars)
                x = x + width * (self.bars.index(line) - (len(self.bars) - 1) / 2)
            return axes.bar(
                x, high - low, width, bottom=low, color=colour, alpha=bar_opacity(self.chart, line)
            )
        if line.style == "points":
            return axes.plot(x, y, "o", color=colour, markersize=1.5 if len(x) > 100 else 4)[0]
        shape = "steps-post" if line.style == "step" else "default"
        return axes.plot(
            x,
            y,
            "--" if line.style == "dashed" else "-",
            color=colour,
            linewidth=1.2,
            drawstyle=shape,
        )[0]

    def _floor(self, line: Line, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        floor = np.zeros(len(x))
        for index, value in (
            enumerate(np.nan_to_num(y)) if self.chart.stacked and not line.right_axis else ()
        ):
            key = (line.style, x[index], bool(value < 0))
            floor[index] = self.heights.get(key, 0)
            self.heights[key] = floor[index] + value
        return floor

    def _axes(self) -> None:
        self.left.use_sticky_edges = not any(line.low for line in self.bars)
        self.left.set_xlabel(self.chart.x_title)
        if self.chart.log_y:
            self.left.set_yscale("log")
            self.left.minorticks_off()
        self.left.grid(axis="y", color=GRID)
        self.left.set_axisbelow(True)
        for axes, title in ((self.left, self.chart.y_title), (self.right, self.chart.right_title)):
            if axes:
                axes.set_ylabel(title)
                axes.spines[["top", "right"]].set_visible(False)
                axes.yaxis.set_major_formatter(
                    FuncFormatter(lambda value, _: f"{round(value, 10):,.12g}")
                )
        if self.positions:
            labels = list(self.positions)[:: -(-len(self.positions) // MOST_LABELS)]
            slant: Any = {"rotation": 30, "ha": "right"} if sum(map(len, labels)) > 80 else {}
            short = [label if len(label) < 40 else label[:38] + "…" for label in labels]
            self.left.set_xticks([self.positions[label] for label in labels], short, **slant)
