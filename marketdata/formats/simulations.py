"""Simulated prices and loads from any market model.

The frame has `demand_set`, `outage_set`, `interval_end`, `price` and `load/NAME` for each load.
It is sorted by the first three, and every simulation has the same unbroken run of intervals.
Sets that are named, and not numbered, are numbered from 1 in order of name.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from marketdata.errors import Question, ReadError
from marketdata.formats.power import unit_in
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, check_grid, show_stamp
from marketdata.spelling import quoted
from marketdata.tables import Options, Table

KEYS = ["demand_set", "outage_set", "interval_end"]
LOAD_PREFIX = "load/"
SETS = {"demand_set": "Demand set", "outage_set": "Outage set"}
# For each column of sets that are named, the names in order.
Names = Mapping[str, list[str]]


def _recognises(table: Table) -> bool:
    return table.find("demand_set", "outage_set") is not None


def _region_column(table: Table) -> int | None:
    """Our own export has a load called "region", which is not this."""
    at = table.find("regionid", "region")
    return None if at is None or table.holds_values(at) else at


def _regions(tables: Sequence[Table]) -> list[str]:
    named = (
        t.regions(at, also="(?!)").unique() for t in tables if (at := _region_column(t)) is not None
    )
    regions = sorted({region for each in named for region in each})
    if len(regions) > 1:
        raise ReadError(f"The simulations are for {' and '.join(regions)}. Give one region's.")
    return regions


def _sets(tables: Sequence[Table], key: str) -> tuple[np.ndarray, list[str]]:
    """Every row's set number, and the sets' names if they have them."""
    columns = [(table, table.column(key)) for table in tables]
    try:
        return np.concatenate([_numbers(*column) for column in columns]), []
    except Question:
        raise
    except ReadError:
        found = [table.distinct(at) for table, at in columns]
    for (table, at), (written, rows) in zip(columns, found, strict=True):
        if "" in written:
            raise table.fault(int((rows == written.index("")).argmax()), at, "the value is blank.")
    names = sorted({name for written, _ in found for name in written}, key=_natural)
    number = {name: index + 1.0 for index, name in enumerate(names)}
    numbers = [np.array([number[name] for name in written])[rows] for written, rows in found]
    return np.concatenate(numbers), names


def _natural(name: str) -> tuple[str, str]:
    """A sort key that puts "run 2" before "run 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def _numbers(table: Table, column: int) -> np.ndarray:
    values = table.numbers(column)
    if np.isnan(values).any():
        raise table.fault(int(np.isnan(values).argmax()), column, "the value is blank.")
    return values


def _series(table: Table) -> pd.DataFrame:
    ends, price = table.column("interval_end"), table.column("price", "price ($/MWh)", "rrp")
    fixed = {*map(table.column, SETS), ends, price, _region_column(table)}
    loads = {}
    for position, heading in enumerate(table.header):
        if position in fixed:
            continue
        if (unit := unit_in(heading)) not in (None, "MW"):
            raise ReadError(f"{table.name} has a load in {unit}, {quoted(heading)}. Give it in MW.")
        if table.holds_values(position):
            loads[LOAD_PREFIX + heading] = table.column(heading)
        else:
            table.notes.append(f"The column {quoted(heading)} has no numbers, and is not used")
    if not loads:
        raise ReadError(f"{table.name} has no load column.")
    numbers = {name: _numbers(table, at) for name, at in ({"price": price} | loads).items()}
    return pd.DataFrame({"interval_end": table.stamps(ends)} | numbers, copy=False)


def _simulation(row: pd.Series, names: Names) -> str:
    demand, outage = (names[k][int(row[k]) - 1] if names[k] else f"{row[k]:.15g}" for k in SETS)
    return f"Demand set {demand}, outage set {outage}"


def _in_order(frame: pd.DataFrame) -> bool:
    """Whether each row's keys come strictly after the last row's, as they do in most files."""
    later = np.zeros(len(frame) - 1, bool)
    for key in reversed(KEYS):
        values = frame[key].to_numpy()
        later = (values[1:] > values[:-1]) | ((values[1:] == values[:-1]) & later)
    return bool(later.all())


def _sorted_once_each(rows: pd.DataFrame, names: Names) -> pd.DataFrame:
    if _in_order(rows):
        return rows
    frame = rows.sort_values(KEYS, ignore_index=True)
    if not _in_order(frame):
        frame = frame.drop_duplicates(ignore_index=True)
        if len(clashes := frame[frame.duplicated(KEYS)]):
            clash = clashes.iloc[0]
            ending = show_stamp(clash["interval_end"])
            raise ReadError(f"{_simulation(clash, names)} has two different values for {ending}.")
    return frame


def _count_whole(frame: pd.DataFrame, ends: np.ndarray, names: Names) -> int:
    """How many simulations there are, refusing one that lacks an interval."""
    demand, outage = (frame[key].to_numpy() for key in KEYS[:2])
    changes = (demand[1:] != demand[:-1]) | (outage[1:] != outage[:-1])
    firsts = np.r_[0, np.flatnonzero(changes) + 1, len(frame)]
    if len(short := np.flatnonzero(np.diff(firsts) != len(ends))):
        rows = frame.iloc[firsts[short[0]] : firsts[short[0] + 1]]
        ending = show_stamp(np.setdiff1d(ends, rows["interval_end"].to_numpy())[0])
        raise ReadError(f"{_simulation(rows.iloc[0], names)} has no interval ending {ending}.")
    return len(firsts) - 1


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    regions, frames = _regions(tables), [_series(table) for table in tables]
    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        raise ReadError("The files do not all have the same load columns.")
    rows = pd.concat(frames, ignore_index=True)
    names = {}
    for position, key in enumerate(SETS):
        numbers, names[key] = _sets(tables, key)
        rows.insert(position, key, numbers)
    frame = _sorted_once_each(rows, names)
    ends = np.sort(frame["interval_end"].unique().to_numpy())
    minutes = _minutes(ends)
    check_grid(ends, np.full(len(ends), minutes))
    count = _count_whole(frame, ends, names)
    summary = Summary(
        rows=len(frame),
        regions=regions,
        span=f"{show_stamp(ends[0] - minutes * MINUTE)} to {show_stamp(ends[-1])}",
        interval=f"{minutes} minutes",
        units={"price": "Price ($/MWh)"}
        | {c: f"{c.removeprefix(LOAD_PREFIX)} (MW)" for c in frame.columns[4:]},
        notes=[f"{count:,} simulations"],
    )
    for key, label in SETS.items():
        if listed := ", ".join(f"{n} is {quoted(name)}" for n, name in enumerate(names[key], 1)):
            summary.note(f"{label}s are numbered in order of name: {listed}")
    summary.leave_out(len(rows) - len(frame), "repeating an interval, counted once")
    return ParsedData(frame, summary)


def _minutes(ends: np.ndarray) -> int:
    steps = np.diff(ends) // MINUTE
    if not len(steps) or steps.min() not in (5, 30, 60):
        raise ReadError("Simulated intervals must be 5, 30 or 60 minutes long.")
    if (steps != steps.min()).any():
        after = show_stamp(ends[(steps != steps.min()).argmax()])
        raise ReadError(f"The simulations have a gap, or change interval length, after {after}.")
    return int(steps.min())


SIMULATIONS = Format("simulations", "Market simulations", _recognises, _read, rank=50)
