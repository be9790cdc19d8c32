"""A load or generation series. The frame has `interval_end`, `minutes` and `mw`.

Options settle what a file leaves open: `column` (a heading, or a position from 1), `stamps`
(start or end), `unit`, and for a series with no stamps, `first` (a date) and `minutes`.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import Question, ReadError
from marketdata.reading import Format, Reading, Summary
from marketdata.series import LENGTHS, MINUTE, interval_minutes, settle
from marketdata.spelling import parse_stamp
from marketdata.tables import Options, Table

ENDS = ("interval_end", "interval ending", "period ending", "end", "end time", "SETTLEMENTDATE")
STARTS = ("interval_start", "interval starting", "period starting", "start", "start time")
STAMPS = ("timestamp", "date time", "trading interval", "interval", "period", "date", "time")
UNITS = {
    "MW": "MW, the average over the interval",
    "kW": "kW, the average over the interval",
    "MWh": "MWh in the interval",
    "kWh": "kWh in the interval",
}
_UNIT = re.compile(r"(?<![a-z/])([mk]wh?)(?![a-z])", re.IGNORECASE)


def _unit_in(heading: str) -> str | None:
    match = _UNIT.search(heading)
    return match and next(unit for unit in UNITS if unit.lower() == match[1].lower())


def _recognises(table: Table) -> bool:
    stamped = table.find(*ENDS, *STARTS, *STAMPS) is not None
    if table.report or len(table.header) > 2:
        return not table.report and stamped and any(map(_unit_in, table.header))
    return stamped or any(map(_unit_in, table.header))


def choose(
    table: Table, options: Options, option: str, message: str, choices: dict[str, str]
) -> str:
    for choice in choices:
        if choice.lower() == options.get(option, "").lower():
            return choice
    raise Question(f"{table.name}: {message}", option, choices)


def _value_column(table: Table, stamp: int | None, options: Options) -> int:
    columns = [c for c in range(len(table.header)) if c != stamp]
    if not columns:
        raise ReadError(f"{table.name} has no column of load, such as mw.")
    if "column" not in options and len(columns) == 1:
        return columns[0]
    named = [c for c in columns if table.header[c].lower() == options.get("column", "").lower()]
    if len(named) == 1:
        return named[0]
    choices = {str(c + 1): f"Column {c + 1}: {table.header[c]}" for c in columns}
    return int(choose(table, options, "column", "which column holds the series?", choices)) - 1


def _unstamped(table: Table, options: Options) -> tuple[Times, NDArray[np.int64]]:
    if "first" not in options:
        raise Question(f"{table.name} has no dates. On what day does it start?", "first", {})
    lengths = {str(length): f"{length} minutes" for length in LENGTHS}
    minutes = int(choose(table, options, "minutes", "how long is each interval?", lengths))
    first = np.datetime64(parse_stamp(options["first"]), "s")
    return first + np.arange(1, len(table) + 1) * minutes * MINUTE, np.full(len(table), minutes)


def _stamped(table: Table, column: int, options: Options) -> tuple[Times, NDArray[np.int64]]:
    stamps = table.stamps(column)
    if table.find(*ENDS, *STARTS) == column:
        starts = table.find(*ENDS) != column
    else:
        choices = {"start": "The start of the interval", "end": "The end of the interval"}
        starts = choose(table, options, "stamps", "what do its times mark?", choices) == "start"
    distinct, rows = np.unique(stamps, return_inverse=True)
    if not starts:
        return stamps, interval_minutes(distinct)[rows]
    # Seen backwards in time, starts are ends.
    minutes = interval_minutes((-distinct[::-1].astype(np.int64)).astype(distinct.dtype))[::-1][
        rows
    ]
    return stamps + minutes * MINUTE, minutes


def _rows(table: Table, options: Options) -> pd.DataFrame:
    stamp = table.find(*ENDS, *STARTS, *STAMPS)
    column = _value_column(table, stamp, options)
    ends, minutes = _unstamped(table, options) if stamp is None else _stamped(table, stamp, options)
    unit = _unit_in(table.header[column]) or choose(
        table, options, "unit", "what is the unit of its values?", UNITS
    )
    mw = table.numbers(column) * (60 / minutes if unit.endswith("h") else 1)
    return pd.DataFrame(
        {"interval_end": ends, "minutes": minutes, "mw": mw / (1000 if unit[0] == "k" else 1)}
    )


def _read(tables: Sequence[Table], options: Options) -> Reading:
    summary = Summary(rows=0, units={"mw": "Load (MW)"})
    rows = pd.concat([_rows(table, options) for table in tables], ignore_index=True)
    return Reading(settle(rows, ["mw"], summary), summary)


LOAD = Format("load", "Load series", _recognises, _read)
