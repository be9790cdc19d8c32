"""Load and traces as unbroken half-hours."""

from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from determinations.core.inputs.datasets import Data
from marketdata.calendar import Times, show_date
from marketdata.formats.load import LOAD
from optimiser.linear import Floats
from reserves.calculations.study.tables import Interval
from workings import Refusal

STEP_MINUTES = 30
STEP = np.timedelta64(STEP_MINUTES, "m")


class HalfHours(NamedTuple):
    """`mw` is NaN where a half-hour is missing, in whole or in part."""

    starts: Times
    mw: Floats


def day_words(day: date | np.datetime64) -> str:
    return show_date(np.array(day, dtype="datetime64[D]").item())


def read_load(load: list[Interval] | Data, *, western: bool = True) -> HalfHours:
    """Times with a zone become Western Australian, unless the files' options say otherwise.

    `western` is false only to repeat a result from before that correction.
    """
    series = _from_files(load, western) if isinstance(load, Data) else _from_rows(load)
    _refuse_gaps(series, "The load", "load")
    return series


def read_beside(data: Data, starts: Times, what: str, *, western: bool = True) -> Floats:
    """A series over the load's own half-hours, joined by time."""
    series = _from_files(data, western)
    places = (starts - series.starts[0]) // STEP
    inside = (places >= 0) & (places < len(series.mw))
    mw = np.where(inside, series.mw[np.where(inside, places, 0)], np.nan)
    _refuse_gaps(HalfHours(starts, mw), what, data.path)
    return mw


def _from_rows(rows: list[Interval]) -> HalfHours:
    starts = np.array([row.interval_start for row in rows], dtype="datetime64[m]")
    return _gather(starts, np.array([float(row.mw) for row in rows]), STEP_MINUTES)


def _from_files(data: Data, western: bool) -> HalfHours:
    """Longer intervals are repeated and shorter ones averaged, which keeps the energy."""
    frame = (data.read(LOAD, zone="wem") if western else data.read(LOAD)).frame
    minutes = frame["minutes"].to_numpy().astype(np.int64)
    ends = frame["interval_end"].to_numpy().astype("datetime64[m]").astype(np.int64)
    piece = int(np.gcd.reduce(np.r_[minutes, ends, STEP_MINUTES]))
    counts = minutes // piece
    to_end = np.repeat(counts.cumsum(), counts) - np.arange(counts.sum())
    starts = (np.repeat(ends, counts) - to_end * piece).astype("datetime64[m]")
    return _gather(starts, np.repeat(frame["mw"].to_numpy(float), counts), piece)


def _gather(starts: Times, mw: Floats, minutes: int) -> HalfHours:
    steps = starts.astype(np.int64) // STEP_MINUTES
    first, pieces = steps.min(), STEP_MINUTES // minutes
    whole = np.bincount(steps - first) == pieces
    means = np.where(whole, np.bincount(steps - first, mw) / pieces, np.nan)
    return HalfHours(((first + np.arange(len(means))) * STEP_MINUTES).astype(starts.dtype), means)


def _refuse_gaps(series: HalfHours, what: str, path: str) -> None:
    missing = series.starts[np.isnan(series.mw)]
    if len(missing):
        first: datetime = missing[0].item()
        others = f", or for {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise Refusal(
            f"{what} has a gap: no value for the half-hour starting {day_words(first)} "
            f"{first:%H:%M}{others}.",
            path,
        )
