"""Interval series: rows sorted and counted once, with each interval's length and the gaps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.reading import Summary

LENGTHS = (5, 15, 30, 60)
MINUTE = np.timedelta64(1, "m")
MOST_GAPS_LISTED = 50


def show_stamp(stamp: np.datetime64) -> str:
    moment = pd.Timestamp(stamp)
    return f"{moment.day} {moment:%b %Y %H:%M}"


def settle(frame: pd.DataFrame, values: Sequence[str], summary: Summary) -> pd.DataFrame:
    """Sort one series by `interval_end`, drop repeats and blanks, and add `minutes`."""
    distinct = frame.drop_duplicates(["interval_end", *values]).sort_values("interval_end")
    if repeats := len(frame) - len(distinct):
        summary.left_out.append(f"{repeats:,} rows that repeat an interval, counted once")
    clashes = distinct["interval_end"].to_numpy()[distinct["interval_end"].duplicated().to_numpy()]
    if len(clashes):
        raise ReadError(f"The interval ending {show_stamp(clashes[0])} has two different values.")
    distinct["minutes"] = interval_minutes(distinct["interval_end"].to_numpy())
    whole = distinct.dropna(subset=list(values)).reset_index(drop=True)
    if blanks := len(distinct) - len(whole):
        summary.left_out.append(f"{blanks:,} rows with a blank value, which count as gaps")
    if whole.empty:
        raise ReadError("Every row has a blank value.")
    _describe(whole, summary)
    return whole


def interval_minutes(ends: Times) -> NDArray[np.int64]:
    """Each interval's length, from sorted stamps: the shortest step within its day.

    Going by the day keeps a missing row from passing for a longer interval, and lets the length
    change at midnight, as it did when five-minute settlement began.
    """
    if len(ends) < 2:
        raise ReadError("One row is too few to tell the length of an interval.")
    steps = np.diff(ends) // MINUTE
    days = (ends - MINUTE).astype("datetime64[D]")
    firsts = np.flatnonzero(np.r_[True, days[1:] != days[:-1]])
    shortest = np.minimum.reduceat(np.r_[steps[0], steps], firsts)
    known = pd.Series(np.where(np.isin(shortest, LENGTHS), shortest, np.nan)).ffill().bfill()
    minutes = np.repeat(known.fillna(1).to_numpy(np.int64), np.diff(np.r_[firsts, len(ends)]))
    seconds = ends.astype("datetime64[s]").astype(np.int64)
    off_grid = (minutes == 1) | (seconds % (60 * minutes) != 0)
    if off_grid.any():
        raise ReadError(
            f"{show_stamp(ends[off_grid][0])} is not the end of a 5, 15, 30 or 60 minute interval."
        )
    return minutes


def half_hourly_days(frame: pd.DataFrame, column: str) -> tuple[Times, NDArray[np.float64]]:
    """The days that have no gap, and a row of 48 time-weighted means for each."""
    minutes = frame["minutes"].to_numpy()
    start = frame["interval_end"].to_numpy().astype("datetime64[m]").astype(np.int64) - minutes
    values = frame[column].to_numpy()
    hourly = minutes == 60
    start, values = np.r_[start, start[hourly] + 30], np.r_[values, values[hourly]]
    weight = np.minimum(np.r_[minutes, minutes[hourly]], 30) / 30
    first_day = start.min() // 1440
    slots = start // 30 - first_day * 48
    size = (slots.max() // 48 + 1) * 48
    covered = np.bincount(slots, weight, size).reshape(-1, 48)
    means = np.bincount(slots, weight * values, size).reshape(-1, 48)
    whole = (np.abs(covered - 1) < 1e-9).all(axis=1)
    return (np.flatnonzero(whole) + first_day).astype("datetime64[D]"), np.asarray(
        means[whole], float
    )


def _describe(frame: pd.DataFrame, summary: Summary) -> None:
    ends, minutes = frame["interval_end"].to_numpy(), frame["minutes"].to_numpy()
    starts = ends - minutes * MINUTE
    summary.rows += len(frame)
    summary.span = f"{show_stamp(starts[0])} to {show_stamp(ends[-1])}"
    summary.interval = ", then ".join(f"{length} minutes" for length in pd.unique(minutes))
    gaps = np.flatnonzero(starts[1:] > ends[:-1])
    for gap in gaps[:MOST_GAPS_LISTED]:
        summary.gaps.append(f"{show_stamp(ends[gap])} to {show_stamp(starts[gap + 1])}")
    if len(gaps) > MOST_GAPS_LISTED:
        summary.gaps.append(f"and {len(gaps) - MOST_GAPS_LISTED:,} more")
