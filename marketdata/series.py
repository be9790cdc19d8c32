"""Interval series: rows sorted and counted once, with each interval's length and the gaps."""

from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.parsed import Summary

LENGTHS = (5, 15, 30, 60)
LENGTH_CHOICES = {str(length): f"{length} minutes" for length in LENGTHS}
MINUTE = np.timedelta64(1, "m")
MOST_GAPS_LISTED = 50


def show_stamp(stamp: np.datetime64) -> str:
    moment = pd.Timestamp(stamp)
    return f"{moment.day} {moment:%b %Y %H:%M}"


def show_day(day: np.datetime64) -> str:
    return show_stamp(day).rpartition(" ")[0]


def list_gaps(gaps: Iterable[str], count: int) -> list[str]:
    more = count - MOST_GAPS_LISTED
    return [*islice(gaps, MOST_GAPS_LISTED), *([f"and {more:,} more"] if more > 0 else [])]


def settle(
    frame: pd.DataFrame, values: Sequence[str], summary: Summary, *, keep_blanks: bool = False
) -> pd.DataFrame:
    """Sort one series by `interval_end`, drop repeats and blanks, and add `minutes` if absent."""
    distinct = frame
    if not (np.diff(frame["interval_end"].to_numpy()) > np.timedelta64(0, "s")).all():
        _check_repeated_hour(frame["interval_end"].to_numpy())
        distinct = frame.drop_duplicates(["interval_end", *values]).sort_values("interval_end")
    summary.leave_out(len(frame) - len(distinct), "repeating an interval, counted once")
    ends = distinct["interval_end"].to_numpy()
    if len(clashes := ends[1:][ends[1:] == ends[:-1]]):
        raise ReadError(f"The interval ending {show_stamp(clashes[0])} has two different values.")
    if "minutes" not in distinct:
        distinct = distinct.assign(minutes=interval_minutes(ends))
    check_grid(ends, distinct["minutes"].to_numpy())
    _check_clock(ends, distinct["minutes"].to_numpy())
    blank = np.any([np.isnan(distinct[name].to_numpy()) for name in values], axis=0)
    whole = distinct if keep_blanks or not blank.any() else distinct[~blank]
    summary.leave_out(len(distinct) - len(whole), "with a blank value, counted among the gaps")
    if whole.empty:
        raise ReadError("Every row has a blank value.")
    _describe(whole, summary)
    return whole.reset_index(drop=True)


def settle_regions(
    frame: pd.DataFrame, values: Sequence[str], summary: Summary, *, keep_blanks: bool = False
) -> pd.DataFrame:
    """Settle each region's series, and stack them."""
    first = frame["region"].iloc[0]
    groups = [(first, frame)] if (frame["region"] == first).all() else frame.groupby("region")
    regions = {str(region): rows for region, rows in groups}
    settled, spans = [], []
    for region, rows in regions.items():
        listed = len(summary.gaps)
        try:
            settled.append(settle(rows, values, summary, keep_blanks=keep_blanks))
        except ReadError as error:
            raise ReadError(f"{region}: {error}") from None
        spans.append(summary.span)
        if len(regions) > 1:
            summary.gaps[listed:] = [f"{region}: {gap}" for gap in summary.gaps[listed:]]
    summary.regions = list(regions)
    if len(set(spans)) > 1:
        summary.span = "; ".join(f"{r}: {span}" for r, span in zip(regions, spans, strict=True))
    return pd.concat(settled, ignore_index=True)


def _seconds(times: Times) -> NDArray[np.int64]:
    return times.astype("datetime64[s]", copy=False).view(np.int64)


def check_grid(ends: Times, minutes: NDArray[np.int64]) -> None:
    off_grid = (minutes == 1) | (_seconds(ends) % (60 * minutes) != 0)
    if off_grid.any():
        row = off_grid.argmax()
        length = "5, 15, 30 or 60" if minutes[row] == 1 else minutes[row]
        raise ReadError(f"{show_stamp(ends[row])} is not the end of a {length} minute interval.")


def _check_clock(ends: Times, minutes: NDArray[np.int64]) -> None:
    skipped = np.diff(_seconds(ends)) - 60 * minutes[1:]
    if len(overlaps := ends[1:][skipped < 0]):
        raise ReadError(f"The interval ending {show_stamp(overlaps[0])} overlaps the one before.")
    for end in pd.DatetimeIndex(ends[:-1][skipped == 3600]):
        _refuse_at_change_of_clocks(end, month=10, hour=1, fault="skip an hour after")


def _check_repeated_hour(ends: Times) -> None:
    """An hour given twice with equal values would otherwise pass for an overlap of two files."""
    stamps, counts = np.unique(ends, return_counts=True)
    change = np.diff(counts)
    rises, falls = stamps[1:][change > 0], stamps[1:][change < 0]
    for end in pd.DatetimeIndex(rises[np.isin(rises + 60 * MINUTE, falls)]):
        _refuse_at_change_of_clocks(end, month=4, hour=2, fault="repeat an hour from")


def _refuse_at_change_of_clocks(end: pd.Timestamp, month: int, hour: int, fault: str) -> None:
    first_sunday = end.month == month and end.day <= 7 and end.day_of_week == 6
    if first_sunday and 0 <= (end.hour - hour) * 60 + end.minute <= 60:
        raise ReadError(
            f"The times {fault} {show_stamp(end.to_datetime64())}, as clocks do for daylight "
            "saving. Give them in market time (UTC+10), or each with its zone."
        )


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
    counts = np.diff(np.r_[firsts, len(ends)])
    own = np.where(np.isin(shortest, LENGTHS), shortest, np.nan)
    # The steps between a day's few stray rows are gaps, so such a day follows its neighbours.
    usual = pd.Series(np.where(counts >= min(4, counts.max()), own, np.nan)).ffill().bfill()
    known = pd.Series(np.fmin(own, usual)).ffill().bfill()
    return np.repeat(known.fillna(1).to_numpy(np.int64), counts)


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
    starts = (_seconds(ends) - 60 * minutes).view("datetime64[s]")
    summary.rows += len(frame)
    summary.span = f"{show_stamp(starts[0])} to {show_stamp(ends[-1])}"
    summary.interval = ", then ".join(f"{length} minutes" for length in pd.unique(minutes))
    gaps = np.flatnonzero(starts[1:] > ends[:-1])
    spans = (f"{show_stamp(ends[gap])} to {show_stamp(starts[gap + 1])}" for gap in gaps)
    summary.gaps += list_gaps(spans, len(gaps))
