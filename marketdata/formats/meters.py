"""Interval meter data in NEM12, which is always in market time.

`METER_DAYS` has a row for each `meter`, `suffix` and `day`, with milliwatt-hours under
`HALF_HOURS`, and `whole` where the meter lacks nothing that day. `METERS` is their total.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, list_gaps, show_day
from marketdata.spelling import quoted
from marketdata.tables import Options, Table
from marketdata.tables.nem12 import EXPORT, IMPORT, PER_KWH, MeterTable

HALF_HOURS = [f"h{number}" for number in range(48)]
KEYS = ["meter", "suffix", "day"]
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


def _listing(number: int, table: MeterTable) -> pd.DataFrame:
    channels = pd.DataFrame(table.channels).iloc[table.channel].reset_index(drop=True)
    return channels.assign(
        day=table.days.astype("datetime64[s]"),
        updated=table.updated,
        estimated=table.estimated,
        file=number,
    )


def _latest(rows: pd.DataFrame, values: np.ndarray, tables: Sequence[Table]) -> np.ndarray:
    """The position of each day's latest version: by its own time, its file's, then its place."""
    repeated = rows.duplicated(KEYS, keep=False).to_numpy()
    if not repeated.any():
        return np.arange(len(rows))
    rivals = rows[repeated].copy()
    for moment in ("updated", "created"):
        # A time that one version lacks cannot rank any of them.
        rivals[moment] *= rivals.groupby(KEYS)[moment].transform("min") > 0
    rivals = rivals.sort_values([*KEYS, "updated", "created"], kind="stable")
    rivals = rivals.drop_duplicates([*KEYS, "file"], keep="last").assign(row=lambda f: f.index)
    best = rivals.drop_duplicates(KEYS, keep="last")
    tied = rivals.merge(best, on=[*KEYS, "updated", "created"], suffixes=("", "_best"))
    one, other = (np.nan_to_num(values[tied[name]], nan=-1) for name in ("row", "row_best"))
    if (differs := (one != other).any(axis=1)).any():
        clash = tied.iloc[int(differs.argmax())]
        raise ReadError(
            f"{tables[clash['file']].name} and {tables[clash['file_best']].name} differ on "
            f"{show_day(clash['day'])} for {clash['meter']}, and neither says that it is the "
            "later. Give only the later one."
        )
    return np.sort(np.r_[np.flatnonzero(~repeated), best["row"]])


def _whole(rows: pd.DataFrame, unbroken: np.ndarray) -> np.ndarray:
    """For each row, whether its meter has all of its channels that day.

    A channel is due between its own first and last days, and on any day whose configuration lists
    it. So solar that is installed during the year is no gap, and a channel that stops short is.
    """
    meter, day = rows["meter"].factorize()[0], rows["day"].to_numpy().astype(np.int64)
    when = pd.factorize(meter.astype(np.int64) * 10**10 + day)[0]
    written, configurations = rows["configuration"].factorize()
    suffix, suffixes = rows["suffix"].factorize()
    whole = np.bincount(when, ~unbroken)[when] == 0
    for number, name in enumerate(suffixes):
        own = suffix == number
        first, last = np.full(meter.max() + 1, 2**62), np.full(meter.max() + 1, -1)
        np.minimum.at(first, meter[own], day[own])
        np.maximum.at(last, meter[own], day[own])
        listed = np.array([name in text for text in configurations])[written] & (last[meter] >= 0)
        due = listed | ((first[meter] <= day) & (day <= last[meter]))
        whole &= ~due | (np.bincount(when, own)[when] > 0)
    return np.asarray(np.bincount(when, ~whole)[when] == 0)


def _describe(rows: pd.DataFrame, summary: Summary) -> None:
    days, meters = rows["day"].to_numpy().astype("datetime64[D]"), rows["meter"].nunique()
    summary.rows = int((1440 // rows["minutes"]).sum())
    summary.span = f"{show_day(days.min())} to {show_day(days.max())}"
    summary.interval = " and ".join(f"{n} minutes" for n in sorted(rows["minutes"].unique()))
    channels = ", ".join(sorted(rows["suffix"].unique()))
    summary.note(f"{meters:,} {'meter' if meters == 1 else 'meters'}, with channels {channels}")
    if estimated := int(rows["estimated"].sum()):
        summary.note(f"Days of a channel with estimated or substituted readings: {estimated:,}")
    gaps, whole = [], rows["whole"].to_numpy()
    for meter, own in rows.groupby("meter").indices.items():
        span = np.arange(days[own].min(), days[own].max() + 1)
        lacking = np.ones(len(span), bool)
        lacking[(days[own[whole[own]]] - span[0]).astype(int)] = False
        gaps += [f"{meter!s}: {run}" for run in show_days(span[lacking])]
    summary.gaps = list_gaps(gaps, len(gaps))


def _read_days(tables: Sequence[Table], options: Options) -> ParsedData:
    metered = [table for table in tables if isinstance(table, MeterTable)]
    if other := next((table for table in tables if table not in metered), None):
        raise ReadError(f"{other.name} is not a NEM12 file, which starts with “100,NEM12”.")
    summary = Summary(rows=0)
    rows = pd.concat([_listing(*each) for each in enumerate(metered)], ignore_index=True)
    values = (
        np.concatenate([t.half_hours for t in metered]) if metered[1:] else metered[0].half_hours
    )
    if len(kept := _latest(rows, values, tables)) < len(rows):
        summary.leave_out(
            len(rows) - len(kept), "for a day that is repeated, or has a later version"
        )
        rows, values = rows.iloc[kept].reset_index(drop=True), values[kept]
    rows["whole"] = _whole(rows, ~np.isnan(values.sum(axis=1)))
    _describe(rows, summary)
    readings = pd.DataFrame(values, columns=HALF_HOURS, copy=False)
    return ParsedData(pd.concat([rows[[*KEYS, "whole"]], readings], axis=1), summary)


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
