"""Simulated prices and loads from any market model.

The frame has `demand_set`, `outage_set`, `interval_end`, `price` and `load/NAME` for each load.
It is sorted by the first three, and every simulation has the same unbroken run of intervals.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from marketdata.errors import ReadError
from marketdata.formats.power import unit_in
from marketdata.reading import Format, Reading, Summary
from marketdata.series import MINUTE, check_grid, show_stamp
from marketdata.spelling import quoted
from marketdata.tables import Options, Table

KEYS = ["demand_set", "outage_set", "interval_end"]
LOAD_PREFIX = "load/"


def _recognises(table: Table) -> bool:
    return table.find("demand_set", "outage_set") is not None


def _rows(table: Table) -> pd.DataFrame:
    fixed = {name: table.column(name) for name in [*KEYS, "price"]}
    loads = {}
    for position, heading in enumerate(table.header):
        if position in fixed.values():
            continue
        if (unit := unit_in(heading)) not in (None, "MW"):
            raise ReadError(f"{table.name} has a load in {unit}, {quoted(heading)}. Give it in MW.")
        if table.holds_values(position):
            loads[LOAD_PREFIX + heading] = table.column(heading)
        else:
            table.notes.append(f"The column {quoted(heading)} has no numbers, and is not used")
    if not loads:
        raise ReadError(f"{table.name} has no load column.")
    columns = {}
    for name, column in (fixed | loads).items():
        values = table.stamps(column) if name == "interval_end" else table.numbers(column)
        if name != "interval_end" and np.isnan(values).any():
            raise table.fault(int(np.isnan(values).argmax()), column, "the value is blank.")
        columns[name] = values
    return pd.DataFrame(columns, copy=False)


def _simulation(row: pd.Series) -> str:
    return f"Demand set {row['demand_set']:g}, outage set {row['outage_set']:g}"


def _in_order(frame: pd.DataFrame) -> bool:
    """Whether each row's keys come strictly after the last row's, as they do in most files."""
    later = np.zeros(len(frame) - 1, bool)
    for key in reversed(KEYS):
        values = frame[key].to_numpy()
        later = (values[1:] > values[:-1]) | ((values[1:] == values[:-1]) & later)
    return bool(later.all())


def _sorted_once_each(rows: pd.DataFrame) -> pd.DataFrame:
    if _in_order(rows):
        return rows
    frame = rows.sort_values(KEYS, ignore_index=True)
    if not _in_order(frame):
        frame = frame.drop_duplicates(ignore_index=True)
        if len(clashes := frame[frame.duplicated(KEYS)]):
            clash = clashes.iloc[0]
            ending = show_stamp(clash["interval_end"])
            raise ReadError(f"{_simulation(clash)} has two different values for {ending}.")
    return frame


def _count_whole(frame: pd.DataFrame, ends: np.ndarray) -> int:
    """How many simulations there are, refusing one that lacks an interval."""
    demand, outage = (frame[key].to_numpy() for key in KEYS[:2])
    changes = (demand[1:] != demand[:-1]) | (outage[1:] != outage[:-1])
    firsts = np.r_[0, np.flatnonzero(changes) + 1, len(frame)]
    if len(short := np.flatnonzero(np.diff(firsts) != len(ends))):
        rows = frame.iloc[firsts[short[0]] : firsts[short[0] + 1]]
        ending = show_stamp(np.setdiff1d(ends, rows["interval_end"].to_numpy())[0])
        raise ReadError(f"{_simulation(rows.iloc[0])} has no interval ending {ending}.")
    return len(firsts) - 1


def _read(tables: Sequence[Table], options: Options) -> Reading:
    frames = [_rows(table) for table in tables]
    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        raise ReadError("The files do not all have the same load columns.")
    rows = pd.concat(frames, ignore_index=True)
    frame = _sorted_once_each(rows)
    ends = np.sort(frame["interval_end"].unique().to_numpy())
    minutes = _minutes(ends)
    check_grid(ends, np.full(len(ends), minutes))
    count = _count_whole(frame, ends)
    summary = Summary(
        rows=len(frame),
        span=f"{show_stamp(ends[0] - minutes * MINUTE)} to {show_stamp(ends[-1])}",
        interval=f"{minutes} minutes",
        units={"price": "Price ($/MWh)"}
        | {c: f"{c.removeprefix(LOAD_PREFIX)} (MW)" for c in frame.columns[4:]},
        notes=[f"{count:,} simulations"],
    )
    summary.leave_out(len(rows) - len(frame), "repeating an interval, counted once")
    return Reading(frame, summary)


def _minutes(ends: np.ndarray) -> int:
    steps = np.diff(ends) // MINUTE
    if not len(steps) or steps.min() not in (5, 30, 60):
        raise ReadError("Simulated intervals must be 5, 30 or 60 minutes long.")
    if (steps != steps.min()).any():
        after = show_stamp(ends[(steps != steps.min()).argmax()])
        raise ReadError(f"The simulations have a gap, or change interval length, after {after}.")
    return int(steps.min())


SIMULATIONS = Format("simulations", "Market simulations", _recognises, _read)
