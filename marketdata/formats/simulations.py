"""Simulated prices and loads from any market model.

The frame has `demand_set`, `outage_set`, `interval_end`, `price` and `load/NAME` for each load.
It is sorted by the first three, and every simulation has the same unbroken run of intervals.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from marketdata.errors import ReadError
from marketdata.reading import Format, Reading, Summary
from marketdata.series import MINUTE, show_stamp
from marketdata.tables import Options, Table

KEYS = ["demand_set", "outage_set", "interval_end"]
LOAD_PREFIX = "load/"


def _recognises(table: Table) -> bool:
    return table.find("demand_set", "outage_set") is not None


def _rows(table: Table) -> pd.DataFrame:
    fixed = {name: table.column(name) for name in [*KEYS, "price"]}
    loads = {LOAD_PREFIX + h: c for c, h in enumerate(table.header) if c not in fixed.values()}
    if not loads:
        raise ReadError(f"{table.name} has no load column.")
    columns = {}
    for name, column in (fixed | loads).items():
        values = table.stamps(column) if name == "interval_end" else table.numbers(column)
        if name != "interval_end" and np.isnan(values).any():
            raise table.fault(int(np.isnan(values).argmax()), column, "the value is blank.")
        columns[name] = values
    return pd.DataFrame(columns)


def _simulation(row: pd.Series) -> str:
    return f"Demand set {row['demand_set']:g}, outage set {row['outage_set']:g}"


def _read(tables: Sequence[Table], options: Options) -> Reading:
    frames = [_rows(table) for table in tables]
    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        raise ReadError("The files do not all have the same load columns.")
    rows = pd.concat(frames, ignore_index=True)
    frame = rows.sort_values(KEYS, ignore_index=True)
    if frame.duplicated(KEYS).any():
        frame = frame.drop_duplicates(ignore_index=True)
        if len(clashes := frame[frame.duplicated(KEYS)]):
            clash = clashes.iloc[0]
            ending = show_stamp(clash["interval_end"])
            raise ReadError(f"{_simulation(clash)} has two different values for {ending}.")
    ends = np.sort(frame["interval_end"].unique().to_numpy())
    minutes = _minutes(ends)
    sizes = frame.groupby(KEYS[:2]).size()
    if (sizes != len(ends)).any():
        sets = sizes.index[(sizes != len(ends)).argmax()]
        short = frame[(frame["demand_set"] == sets[0]) & (frame["outage_set"] == sets[1])]
        ending = show_stamp(np.setdiff1d(ends, short["interval_end"].to_numpy())[0])
        raise ReadError(f"{_simulation(short.iloc[0])} has no interval ending {ending}.")
    summary = Summary(
        rows=len(frame),
        span=f"{show_stamp(ends[0] - minutes * MINUTE)} to {show_stamp(ends[-1])}",
        interval=f"{minutes} minutes",
        units={"price": "Price ($/MWh)"}
        | {c: f"{c.removeprefix(LOAD_PREFIX)} (MW)" for c in frame.columns[4:]},
        notes=[f"{len(sizes):,} simulations"],
    )
    if len(frame) < len(rows):
        summary.left_out.append(f"{len(rows) - len(frame):,} repeated rows, counted once")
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
