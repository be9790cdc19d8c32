"""Charts of what a dataset holds, for an analyst to see that it was read as meant."""

import pandas as pd

from determinations.datasets import StoredShelf
from determinations.models import Dataset
from marketdata.formats import FORMATS
from workings import Result, Series
from workings.record import Chart

MOST_POINTS = 400


def dataset_charts(dataset: Dataset) -> list[Chart]:
    if dataset.format not in FORMATS:
        return []
    reading = StoredShelf(dataset).reading(FORMATS[dataset.format], dataset.options)
    frame, result = reading.frame, Result()
    if "interval_end" in frame:
        times = frame["interval_end"] - pd.Timedelta(minutes=1)
    elif "date" in frame:
        times = frame["date"]
    else:
        return []
    days = (times.max() - times.min()).days + 1
    code, span = next(
        (code, span)
        for code, span, length in [
            ("D", "Day", 1),
            ("W", "Week", 7),
            ("M", "Month", 30),
            ("Y", "Year", days),
        ]
        if days / length <= MOST_POINTS
    )
    periods = times.dt.to_period(code)
    every = pd.period_range(periods.min(), periods.max())
    labels = every.start_time.strftime({"M": "%b %Y", "Y": "%Y"}.get(code, "%d %b %Y"))
    weights = frame["minutes"] if "minutes" in frame else pd.Series(1, frame.index)
    groups = frame.groupby("region") if "region" in frame else [("Mean", frame)]
    for column, label in reading.summary.units.items():
        series = []
        for name, rows in groups:
            rows = rows.dropna(subset=column)
            weight, period = weights[rows.index], periods[rows.index]
            means = (rows[column] * weight).groupby(period).sum() / weight.groupby(period).sum()
            series.append(
                Series(str(name), labels, means.reindex(every), "line" if len(every) > 1 else "bar")
            )
        result.chart(f"{label}: mean by {span.lower()}", span, label, series)
    return result.record.charts
