"""Interval meter data in NEM12, which is always in market time.

`METER_DAYS` has a row for each `meter`, `suffix` and `day`, with milliwatt-hours under
`HALF_HOURS`, and `whole` where the meter lacks nothing that day. `METERS` is their total.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.internals import create_dataframe_from_blocks

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, list_gaps, show_day
from marketdata.spelling import quoted
from marketdata.tables import Options, Table
from marketdata.tables.nem12 import EXPORT, IMPORT, PER_KWH, MeterTable

HALF_HOURS = [f"h{number}" for number in range(48)]
NAMED = ("meter", "suffix")
COLUMNS = pd.Index([*NAMED, "day", "whole", *HALF_HOURS])
TEXT = pd.StringDtype("pyarrow", na_value=np.nan)
RANKED_BY = ["updated", "created"]
FLOWS = {"import": "Imports", "export": "Exports", "net": "Imports less exports"}
MOST_NAMED = 5


def recognises(table: Table) -> bool:
    return isinstance(table, MeterTable)


def show_days(days: Times) -> list[str]:
    """Sorted days as runs: "3 Jul 2025", or "3 Jul 2025 to 5 Jul 2025"."""
    runs = np.split(days, np.flatnonzero(np.diff(days).astype(int) > 1) + 1) if len(days) else []
    return [" to ".join(map(show_day, np.unique(run[[0, -1]]))) for run in runs]


def some(names: Iterable[str]) -> str:
    listed = list(names)
    more = len(listed) - MOST_NAMED
    return ", ".join(listed[:MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


class _Days:
    """Every file's days as arrays of numbers, which cost less than a frame does for one meter."""

    def __init__(self, tables: Sequence[MeterTable]) -> None:
        self.files = [table.name for table in tables]
        firsts = np.cumsum([0, *(len(table.channels) for table in tables)])
        channel = np.concatenate(
            [t.channel + first for t, first in zip(tables, firsts, strict=False)]
        )
        listed = [each for table in tables for each in table.channels]
        # Each of these columns holds positions among its sorted names.
        self.names: dict[str, list[str]] = {}
        self.columns: dict[str, np.ndarray] = {}
        for name in ("meter", "suffix", "configuration"):
            own = [getattr(each, name) for each in listed]
            self.names[name] = sorted(set(own))
            places = {text: place for place, text in enumerate(self.names[name])}
            self.columns[name] = np.array([places[text] for text in own])[channel]
        for name in ("minutes", "created"):
            self.columns[name] = np.array([getattr(each, name) for each in listed])[channel]
        for name in ("days", "updated", "estimated", "half_hours"):
            parts = [getattr(table, name) for table in tables]
            self.columns[name] = np.concatenate(parts) if parts[1:] else parts[0]
        self.columns["file"] = np.repeat(np.arange(len(tables)), [len(table) for table in tables])

    def meter_days(self) -> np.ndarray:
        """A number for each day of each meter."""
        return np.asarray(self.columns["meter"] * 10**6 + self.columns["days"].astype(np.int64))

    def keep_latest(self) -> int:
        """Keep each day's latest version: by its own time, its file's, then its place.

        Returns how many were dropped.
        """
        key = self.meter_days() * len(self.names["suffix"]) + self.columns["suffix"]
        if np.diff(np.sort(key)).all():
            return 0
        _, which, counts = np.unique(key, return_inverse=True, return_counts=True)
        rows = np.flatnonzero(counts[which] > 1)
        rivals = pd.DataFrame({name: self.columns[name][rows] for name in (*RANKED_BY, "file")})
        rivals = rivals.assign(key=key[rows], row=rows)
        for moment in RANKED_BY:
            # A time that one version lacks cannot rank any of them.
            rivals[moment] *= rivals.groupby("key")[moment].transform("min") > 0
        rivals = rivals.sort_values([*RANKED_BY, "row"]).drop_duplicates(
            ["key", "file"], keep="last"
        )
        best = rivals.drop_duplicates("key", keep="last")
        tied = rivals.merge(best, on=["key", *RANKED_BY])
        self._check_alike(tied["row_x"].to_numpy(), tied["row_y"].to_numpy())
        kept = np.sort(np.r_[np.flatnonzero(counts[which] == 1), best["row"]])
        self.columns = {name: column[kept] for name, column in self.columns.items()}
        return len(key) - len(kept)

    def _check_alike(self, rows: np.ndarray, others: np.ndarray) -> None:
        ours, theirs = (
            np.nan_to_num(self.columns["half_hours"][r], nan=-1) for r in (rows, others)
        )
        for at in np.flatnonzero((ours != theirs).any(axis=1)):
            one, other = (self.files[self.columns["file"][r[at]]] for r in (rows, others))
            meter, day = (self.columns[name][rows[at]] for name in ("meter", "days"))
            raise ReadError(
                f"{one} and {other} differ on {show_day(day)} for {self.names['meter'][meter]}, "
                "and neither says that it is the later. Give only the later one."
            )

    def whole(self) -> np.ndarray:
        """For each row, whether its meter has all of its channels that day.

        A channel is due between its own first and last days, and on any day whose configuration
        lists it. So solar that is added during the year is no gap, and one that stops short is.
        """
        meter, day = self.columns["meter"], self.columns["days"].astype(np.int64)
        when = np.unique(self.meter_days(), return_inverse=True)[1]
        meters = len(self.names["meter"])
        broken = np.isnan(self.columns["half_hours"].sum(axis=1))
        for number, name in enumerate(self.names["suffix"]):
            own = self.columns["suffix"] == number
            first, last = np.full(meters, 2**62), np.full(meters, -1)
            np.minimum.at(first, meter[own], day[own])
            np.maximum.at(last, meter[own], day[own])
            listing = np.array([name in text for text in self.names["configuration"]])
            due = listing[self.columns["configuration"]] & (last[meter] >= 0)
            due |= (first[meter] <= day) & (day <= last[meter])
            broken |= due & (np.bincount(when, own)[when] == 0)
        return np.asarray(np.bincount(when, broken)[when] == 0)

    def frame(self, whole: np.ndarray) -> pd.DataFrame:
        """From blocks, since pandas' own constructors take as long as parsing one meter does."""
        named = (pa.array(self.names[n], pa.large_string()).take(self.columns[n]) for n in NAMED)
        keys = [
            *(pd.arrays.ArrowStringArray(column, dtype=TEXT) for column in named),
            self.columns["days"].astype("datetime64[s]")[None],
            whole[None],
        ]
        blocks = [(block, np.array([place])) for place, block in enumerate(keys)]
        blocks.append((self.columns["half_hours"].T, np.arange(len(keys), len(COLUMNS))))
        return create_dataframe_from_blocks(blocks, pd.RangeIndex(len(whole)), COLUMNS.copy())

    def describe(self, whole: np.ndarray, summary: Summary) -> None:
        days, minutes, meter = (self.columns[name] for name in ("days", "minutes", "meter"))
        summary.rows = int((1440 // minutes).sum())
        summary.span = f"{show_day(days.min())} to {show_day(days.max())}"
        summary.interval = " and ".join(f"{length} minutes" for length in np.unique(minutes))
        order = np.argsort(meter, kind="stable")
        by_meter = np.split(order, np.flatnonzero(np.diff(meter[order])) + 1)
        channels = ", ".join(self.names["suffix"])
        summary.note(f"Meters: {len(by_meter):,}, with channels {channels}")
        if estimated := int(self.columns["estimated"].sum()):
            summary.note(f"Days of a channel with estimated or substituted readings: {estimated:,}")
        gaps = []
        for own in by_meter:
            span = np.arange(days[own].min(), days[own].max() + 1)
            lacking = np.delete(span, (days[own[whole[own]]] - span[0]).astype(int))
            gaps += [f"{self.names['meter'][meter[own[0]]]}: {run}" for run in show_days(lacking)]
        summary.gaps = list_gaps(gaps, len(gaps))


def _read_days(tables: Sequence[Table], options: Options) -> ParsedData:
    metered = [table for table in tables if isinstance(table, MeterTable)]
    for other in (table for table in tables if not recognises(table)):
        raise ReadError(f"{other.name} is not a NEM12 file, which starts with “100,NEM12”.")
    rows, summary = _Days(metered), Summary(rows=0)
    summary.leave_out(rows.keep_latest(), "for a day that is repeated, or has a later version")
    whole = rows.whole()
    rows.describe(whole, summary)
    return ParsedData(rows.frame(whole), summary)


def _totals(frame: pd.DataFrame) -> pd.DataFrame:
    """Every meter's kWh together, for each half-hour of the days in the frame."""
    days, which = np.unique(frame["day"].to_numpy(), return_inverse=True)
    totals = {"interval_end": (days[:, None] + np.arange(1, 49) * 30 * MINUTE).ravel()}
    for name, letter in [("import_kwh", IMPORT), ("export_kwh", EXPORT)]:
        own = frame["suffix"].str.startswith(letter).to_numpy()
        sums = [np.bincount(which[own], frame[h].to_numpy()[own], len(days)) for h in HALF_HOURS]
        totals[name] = np.column_stack(sums).ravel() / PER_KWH
    return pd.DataFrame(totals).assign(minutes=30)


def _read_totals(tables: Sequence[Table], options: Options) -> ParsedData:
    parsed = _read_days(tables, options)
    parsed.summary.units = {"import_kwh": "Imports (kWh)", "export_kwh": "Exports (kWh)"}
    return ParsedData(_totals(parsed.frame), parsed.summary)


def as_load(tables: Sequence[Table], options: Options, summary: Summary) -> pd.DataFrame:
    """The meters' total in MW, on the days that every one of them has whole."""
    frame = _read_days(tables, options).frame
    flow, meters = options.get("flow", "import").lower(), sorted(frame["meter"].unique())
    if flow not in FLOWS:
        raise ReadError(f"The flow {quoted(flow)} is not one of: {', '.join(FLOWS)}.")
    if wanted := options.get("meter", "").upper():
        if wanted not in meters:
            raise ReadError(f"The files have no meter {quoted(wanted)}, only {some(meters)}.")
        frame, meters = frame[frame["meter"] == wanted], [wanted]
    if flow == "export" and not frame["suffix"].str.startswith(EXPORT).any():
        raise ReadError("These meters have no export (B) channel.")
    whole = frame[frame["whole"]]
    shared = whole[whole.groupby("day")["meter"].transform("nunique") == len(meters)]
    if shared.empty:
        raise ReadError("There is no day on which every meter has whole readings.")
    summary.leave_out(len(frame) - len(shared), "for days that some meter lacks, in whole or part")
    whose = "one meter" if len(meters) == 1 else f"{len(meters):,} meters together"
    summary.note(f"{FLOWS[flow]} of {whose}, read from NEM12")
    totals = _totals(shared)
    taken, given = totals.pop("import_kwh"), totals.pop("export_kwh")
    return totals.assign(mw={"import": taken, "export": given, "net": taken - given}[flow] / 500)


METERS = Format("nem12", "Meter data (NEM12)", recognises, _read_totals, rank=1)
METER_DAYS = Format("nem12-days", "Meter data (NEM12), by meter", recognises, _read_days, rank=2)
