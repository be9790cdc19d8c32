"""A load or generation series. The frame has `interval_end`, `minutes` and `mw`.

Options settle what a file leaves open: `column` (a heading, or a position from 1), `stamps`
(start or end), `unit`, for a series with no stamps `first` (a date) and `minutes`, for numbered
periods `day_starts`, for a row a day `profile` and `area`, and for NEM12 `meter` and `flow`.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import Question, ReadError
from marketdata.formats import meters, numbered, profiles
from marketdata.formats.power import to_mw, unit_in, unit_of
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import LENGTH_CHOICES, MINUTE, interval_minutes, settle
from marketdata.spelling import parse_date, quoted
from marketdata.tables import Options, Table, heading_key
from marketdata.tables.layout import is_value

_SPAN = "(interval|period|tradinginterval|hour|halfhour|time|date|datetime)?"
_ZONE = r"(a[ecw][sd]t|(utc|gmt)\d*|nem|markettime)*"
_TAIL = f"(time|date|datetime)?{_ZONE}"
ENDS = re.compile(f"{_SPAN}end(ing)?{_TAIL}|settlementdate")
STARTS = re.compile(f"{_SPAN}(start(ing)?|begin(ning)?){_TAIL}")
STAMPS = re.compile(f"(timestamp|datetime|(trading)?interval|period|date|time){_ZONE}|column1")
_DATE = re.compile(r"\d{1,4}[-/. ]\w+[-/. ]\d{1,4}|\d{5}([.,]\d+)?$")
_CLOCK = re.compile(r"\d{1,2}:\d\d")
LOAD_WORDS = re.compile("load|demand|wind|solar|generation|output|value|column1")

Intervals = tuple[Times, NDArray[np.int64]]


def _matching(table: Table, pattern: re.Pattern[str]) -> list[int]:
    return [n for n, heading in enumerate(table.header) if pattern.fullmatch(heading_key(heading))]


def _time_columns(table: Table) -> list[int]:
    """The columns of times, the most telling first."""
    first = table.row(0)
    named = _matching(table, ENDS) + _matching(table, STARTS)
    loose = [n for n in _matching(table, STAMPS) if _DATE.match(first[n]) or _CLOCK.match(first[n])]
    if table.header == ["Column 1"] and is_value(first[0]) and not re.search("[-/:]", first[0][1:]):
        return []
    full = [n for n, cell in enumerate(first) if _DATE.match(cell) and _CLOCK.search(cell)]
    return list(dict.fromkeys(named + loose + full))


def _numeric(table: Table) -> list[str]:
    return [heading for n, heading in enumerate(table.header) if table.holds_values(n)]


def _recognises(table: Table) -> bool:
    if table.report:
        return meters.recognises(table)
    if profiles.recognises(table):
        return True
    periods = numbered.columns(table)
    times = periods or _time_columns(table)
    others = [heading for n, heading in enumerate(table.header) if n not in times]
    if not times:
        lone = _numeric(table) if len(others) > 1 else others
        return len(lone) == 1 and bool(unit_in(lone[0]) or LOAD_WORDS.search(heading_key(lone[0])))
    # A table of dated things, such as generating units with their MW, has no times of day.
    timed = _matching(table, ENDS) + _matching(table, STARTS) or any(
        _CLOCK.search(cell) for row in range(min(len(table), 2)) for cell in table.row(row)
    )
    telling = any(unit_in(h) or LOAD_WORDS.search(heading_key(h)) for h in others)
    return len(others) == 1 or bool((periods or timed) and telling)


def _value_column(table: Table, times: list[int]) -> int:
    columns = [n for n in range(len(table.header)) if n not in times]
    if not columns:
        raise ReadError(f"{table.name} has no column of load, such as mw.")
    wanted = table.options.get("column")
    if wanted is None:
        columns = [n for n in columns if table.holds_values(n)] or columns
        if len(columns) == 1:
            return columns[0]
    named = [n for n in columns if heading_key(table.header[n]) == heading_key(wanted or "-")]
    if len(named) == 1:
        return named[0]
    choices = {str(n + 1): f"Column {n + 1}: {table.header[n]}" for n in columns}
    return int(table.choose("column", "which column holds the series?", choices)) - 1


def _unstamped(table: Table) -> Intervals:
    try:
        first = np.datetime64(parse_date(table.options["first"]), "s")
    except (KeyError, ReadError) as error:
        cause = f"{error} " if isinstance(error, ReadError) else ""
        message = f"{cause}{table.name} has no dates. On what day does it start, at midnight?"
        raise Question(message, "first", {}, table.preview()) from None
    minutes = int(table.choose("minutes", "how long is each interval?", LENGTH_CHOICES))
    if len(table) % (1440 // minutes):
        raise ReadError(
            f"{table.name} has {len(table):,} values, which is not whole days of {minutes} minute "
            "intervals. With no dates, one value missing or added would move all that follow."
        )
    return first + np.arange(1, len(table) + 1) * minutes * MINUTE, np.full(len(table), minutes)


def _marks_starts(table: Table, columns: list[int]) -> bool:
    ends, starts = _matching(table, ENDS), _matching(table, STARTS)
    stated = next(("end" if n in ends else "start" for n in columns if n in ends + starts), None)
    if stated and "stamps" not in table.options:
        return stated == "start"
    choices = {"start": "The start of the interval", "end": "The end of the interval"}
    answer = table.choose("stamps", "what does each time mark?", choices)
    if stated and answer != stated:
        raise ReadError(
            f"{table.name} is headed {quoted(table.header[columns[0]])}, so its times cannot be "
            f"read as the {answer} of each interval."
        )
    return answer == "start"


def _day_and_clock(table: Table, times: list[int]) -> tuple[int, int | None]:
    """The column of dates, and the column of their times of day if those stand apart."""
    first, second = table.row(0), table.row(min(1, len(table) - 1))
    clocks = [n for n in times if _CLOCK.match(first[n])]
    days = [n for n in times if n not in clocks]
    if not days or not clocks:
        return (days or clocks)[0], None
    if any(_CLOCK.search(row[days[0]].replace("00:00:00", "")) for row in (first, second)):
        return days[0], None
    # Of a start and an end beside one date, only the start is sure to fall on that date.
    starts = _matching(table, STARTS)
    clock = next((n for n in clocks if n in starts), clocks[0])
    return next((n for n in days if (n in starts) == (clock in starts)), days[0]), clock


def _stamped(table: Table, times: list[int]) -> Intervals:
    day, clock = _day_and_clock(table, times)
    stamps = table.stamps(day, clock=clock)
    distinct, rows = np.unique(stamps, return_inverse=True)
    if not _marks_starts(table, [day] if clock is None else [clock, day]):
        return stamps, interval_minutes(distinct)[rows]
    # Seen backwards in time, starts are ends.
    backwards = (-distinct[::-1].astype(np.int64)).astype(distinct.dtype)
    minutes = interval_minutes(backwards)[::-1][rows]
    return stamps + minutes * MINUTE, minutes


def _rows(table: Table, summary: Summary) -> pd.DataFrame:
    periods = numbered.columns(table)
    times = periods or _time_columns(table)
    if not times and len(_numeric(table)) > 1 and "first" not in table.options:
        raise ReadError(f"{table.name} has no interval_end or interval_start column.")
    column = _value_column(table, times)
    values = table.numbers(column)
    if periods:
        ends, minutes = numbered.intervals(table, periods[1])
    else:
        ends, minutes = _stamped(table, times) if times else _unstamped(table)
    unit = unit_of(table, table.header[column])
    summary.note(f"Read from the column {quoted(table.header[column])}, in {unit}")
    return pd.DataFrame(
        {"interval_end": ends, "minutes": minutes, "mw": to_mw(values, unit, minutes)}
    )


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0, units={"mw": "Load (MW)"})
    daily = [table for table in tables if profiles.recognises(table)]
    metered = [table for table in tables if meters.recognises(table)]
    frames = [_rows(table, summary) for table in tables if table not in daily + metered]
    frames += [meters.as_load(metered, options, summary)] if metered else []
    rows = pd.concat(frames + profiles.read(daily, summary), ignore_index=True)
    return ParsedData(settle(rows, ["mw"], summary), summary)


LOAD = Format("load", "Load series", _recognises, _read, rank=100, loose=True)
