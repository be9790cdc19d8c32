"""Traces with a column for each region: wind and solar as shares of capacity, or output in MW.

A frame has `interval_end`, `minutes` and a column for each trace, such as `QLD1 wind` or `QLD1`,
which is NaN where a file has no value. The option `stamps` (start or end) says what times mark.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from marketdata.calendar import REGION_NAMES, REGIONS
from marketdata.errors import ReadError
from marketdata.formats.load import ENDS, STARTS
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import MINUTE, interval_minutes, settle
from marketdata.tables import Options, Table, heading_key

_REGION = "|".join(name.lower() for name in [*REGIONS, *REGION_NAMES])
SHARES = re.compile(
    f"(?=.*?(?P<kind>wind|solar))(?:wind|solar)?(?P<region>{_REGION})(?:wind|solar)?"
)
MEGAWATTS = re.compile(f"(?P<kind>)(?P<region>{_REGION})(?:rooftop)?(?:mw)?")
TIMES = ("interval_datetime", "timestamp", "datetime", "time", "interval", "date")
# Stations draw a little power when idle, and some run a little above their registered capacity.
LEAST_SHARE, MOST_SHARE = -0.1, 1.5


def _traces(pattern: re.Pattern[str], table: Table) -> dict[int, str]:
    found = {}
    for column, heading in enumerate(table.header):
        if match := pattern.fullmatch(heading_key(heading)):
            region = match["region"].upper()
            found[column] = f"{REGION_NAMES.get(region, region)} {match['kind']}".strip()
    return found


def _time_column(table: Table) -> tuple[int | None, str]:
    """The column, and what its heading says that its times mark."""
    for marks, pattern in [("end", ENDS), ("start", STARTS)]:
        for column, heading in enumerate(table.header):
            if pattern.fullmatch(heading_key(heading)):
                return column, marks
    return table.find(*TIMES), ""


def _ends(table: Table) -> tuple[np.ndarray, np.ndarray]:
    column, marks = _time_column(table)
    if column is None:
        raise ReadError(f"{table.name} has no column of times, such as interval_start.")
    choices = {"start": "The start of the interval", "end": "The end of the interval"}
    marks = marks or table.choose("stamps", "what does each time mark?", choices)
    stamps = table.stamps(column)
    distinct, rows = np.unique(stamps, return_inverse=True)
    # A start at midnight belongs to the day that it begins.
    minutes = interval_minutes(distinct + (marks == "start") * 5 * MINUTE)[rows]
    return stamps + (marks == "start") * minutes * MINUTE, minutes


def _shares(table: Table, column: int) -> np.ndarray:
    values = table.numbers(column)
    if (wrong := (values < LEAST_SHARE) | (values > MOST_SHARE)).any():
        message = "this must be a share of capacity, from 0 to 1, and not MW or a percentage."
        raise table.fault(int(wrong.argmax()), column, message)
    return values


def _read(pattern: re.Pattern[str], tables: Sequence[Table], options: Options) -> ParsedData:
    pieces = defaultdict(list)
    for table in tables:
        if not (traces := _traces(pattern, table)):
            example = "QLD1-WIND or QLD1-SOLAR" if pattern is SHARES else "QLD1"
            raise ReadError(f"{table.name} has no column headed like {example}.")
        ends, minutes = _ends(table)
        for column, name in traces.items():
            values = _shares(table, column) if pattern is SHARES else table.numbers(column)
            piece = pd.DataFrame({"interval_end": ends, "minutes": minutes, name: values})
            pieces[name].append(piece.dropna())
        unused = set(range(len(table.header))) - {*traces, _time_column(table)[0]}
        if unused:
            table.note(f"Not used: {', '.join(table.header[column] for column in sorted(unused))}")
    columns = []
    for name, parts in sorted(pieces.items()):
        if len(rows := pd.concat(parts, ignore_index=True)):
            try:
                settled = settle(rows, [name], Summary(rows=0))
            except ReadError as error:
                raise ReadError(f"{name}: {error}") from None
            columns.append(settled.set_index(["interval_end", "minutes"]))
    if not columns:
        raise ReadError("Every row has a blank value.")
    frame = pd.concat(columns, axis=1).sort_index()
    unit = "share of capacity" if pattern is SHARES else "MW"
    summary = Summary(rows=0, units={name: f"{name} ({unit})" for name in frame})
    if blanks := int(frame.isna().sum().sum()):
        summary.note(f"Blank or missing values: {blanks:,}")
    return ParsedData(settle(frame.reset_index(), list(frame), summary, keep_blanks=True), summary)


def _has_shares(table: Table) -> bool:
    """A file with the same headings over MW is a load series."""
    if table.report or not (traces := _traces(SHARES, table)):
        return False
    try:
        return bool((table.numbers(min(traces)) > MOST_SHARE).mean() < 0.1)
    except ReadError:
        return len(traces) > 1


def _has_megawatts(table: Table) -> bool:
    timed = not table.report and _time_column(table)[0] is not None
    return timed and len(_traces(MEGAWATTS, table)) > 1


RENEWABLES = Format(
    "renewables",
    "Wind and solar as shares of capacity",
    _has_shares,
    partial(_read, SHARES),
    rank=15,
)
BY_REGION = Format("by-region", "MW by region", _has_megawatts, partial(_read, MEGAWATTS), rank=110)
