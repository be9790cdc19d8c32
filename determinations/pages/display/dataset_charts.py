"""Charts and first rows of a dataset, for an analyst to see that it was read as meant."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from marketdata.parsed import ParsedData
from marketdata.series import show_day, show_stamp
from workings import Result, Series
from workings.record import Chart

MOST_POINTS, FIRST_ROWS = 400, 6
# Each period's pandas code, name, length in days and label.
PERIODS = [("D", "Day", 1, "%d %b %Y"), ("W", "Week", 7, "%d %b %Y"), ("M", "Month", 30, "%b %Y")]
YEARS = ("Y", "Year", 365, "%Y")
KEYS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "region": ("Region", str),
    "station": ("Station", str),
    "demand_set": ("Demand set", "{:.15g}".format),
    "outage_set": ("Outage set", "{:.15g}".format),
    "interval_end": ("Interval ending", show_stamp),
    "date": ("Date", show_day),
    "quarter": ("Quarter", lambda quarter: f"{pd.Timestamp(quarter):%B %Y}"),
}


def first_rows(parsed: ParsedData) -> list[list[str]]:
    """A header and some rows, with the values in the last columns."""
    head, units = parsed.frame.head(FIRST_ROWS), parsed.summary.units
    columns = [[label, *map(show, head[key])] for key, (label, show) in KEYS.items() if key in head]
    columns += [[label, *map(_number, head[column])] for column, label in units.items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _number(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "Blank" if pd.isna(value) else f"{value:,.10g}"


def dataset_charts(parsed: ParsedData) -> list[Chart]:
    frame, result = parsed.frame, Result()
    if "demand_set" in frame:
        frame = frame.groupby("interval_end", as_index=False).mean()
    times = _times(frame)
    days = (times.max() - times.min()).days + 1
    fitting = (period for period in PERIODS if days / period[2] <= MOST_POINTS)
    code, span, _, style = YEARS if "quarter" in frame else next(fitting, YEARS)
    periods = times.dt.to_period(code)
    every = pd.period_range(periods.min(), periods.max())
    labels = every.start_time.strftime(style).str.lstrip("0")
    weights = frame["minutes"] if "minutes" in frame else pd.Series(1, frame.index)
    by = next((key for key in ("region", "station") if key in frame), None)
    for column, label in parsed.summary.units.items():
        series = []
        for name, rows in frame.groupby(by) if by else [("", frame)]:
            values = rows[column].dropna().astype(float)
            weight, period = weights[values.index], periods[values.index]
            means = (values * weight).groupby(period).sum() / weight.groupby(period).sum()
            series.append(
                Series(
                    str(name) or "Mean",
                    labels,
                    means.reindex(every),
                    "line" if len(every) > 1 else "bar",
                )
            )
        result.chart(f"{label}: mean by {span.lower()}", span, label, series)
    if "minutes" in frame:
        _chart_time_of_day(result, frame, *next(iter(parsed.summary.units.items())))
    return result.record.charts


def _chart_time_of_day(result: Result, frame: pd.DataFrame, column: str, label: str) -> None:
    """A wrong zone, or starts taken for ends, shows as a daily shape that is out of place."""
    hours = _times(frame).dt.hour
    labels = [f"{hour:02}:00" for hour in range(24)]
    series = [
        Series(str(name), labels, rows[column].groupby(hours).mean().reindex(range(24)), "line")
        for name, rows in (frame.groupby("region") if "region" in frame else [("Mean", frame)])
    ]
    result.chart(f"{label}: mean by time of day", "Hour starting", label, series)


def _times(frame: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    if "interval_end" in frame:
        return frame["interval_end"] - pd.Timedelta(minutes=1)
    return frame["date"] if "date" in frame else pd.to_datetime(frame["quarter"])
