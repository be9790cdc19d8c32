"""The Bureau of Meteorology's daily temperatures: ACORN-SAT, or Climate Data Online.

The frame has `station`, `date`, `maximum` and `minimum` (degrees Celsius, NaN where absent).
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import list_gaps, show_day
from marketdata.tables import Options, Table, heading_key

HEADINGS = {
    "maximum": re.compile(r"(max(imum)?temp(erature)?|tmax|maximum)(deg(rees?)?c|c)?"),
    "minimum": re.compile(r"(min(imum)?temp(erature)?|tmin|minimum)(deg(rees?)?c|c)?"),
}
STATION = ("site number", "station", "station number", "Bureau of Meteorology station number")
COLDEST, HOTTEST = -40, 60
KEYS = ["station", "date"]


def _value_columns(table: Table) -> dict[str, int]:
    return {
        name: position
        for position, heading in enumerate(table.header)
        for name, pattern in HEADINGS.items()
        if pattern.fullmatch(heading_key(heading))
    }


def _recognises(table: Table) -> bool:
    if table.find("site number") is not None:
        return True
    return bool(_value_columns(table)) and table.find("date", "day") is not None


def _stations(table: Table) -> "pd.Series[str] | str":
    """Each row's station. ACORN-SAT names it once, and a spreadsheet drops its leading zero."""
    column = table.find(*STATION)
    if column is None:
        return ""
    text = table.text(column).str.removesuffix(".0")
    named = text[text != ""].unique()
    if len(named) == 1:
        return str(named[0]).zfill(6 if named[0].isdigit() else 0)
    text = text.where(text != "").ffill().fillna("")
    return text.where(~text.str.isdigit(), text.str.zfill(6))


def _dates(table: Table) -> np.ndarray:
    if table.find("date") is not None or table.find("year") is None:
        return table.stamps(table.column("date"), allow_blank=True).astype("datetime64[D]")
    parts = {part: table.numbers(table.column(part)) for part in ("year", "month", "day")}
    dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce").to_numpy("datetime64[D]")
    if np.isnat(dates).any():
        raise table.fault(int(np.isnat(dates).argmax()), table.column("day"), "this is not a date.")
    return dates


def _observations(table: Table) -> Iterator[pd.DataFrame]:
    columns = _value_columns(table)
    if not columns:
        raise ReadError(f"{table.name} has no maximum temperature or minimum temperature column.")
    for name, pattern in HEADINGS.items():
        if sum(bool(pattern.fullmatch(heading_key(heading))) for heading in table.header) > 1:
            raise ReadError(f"{table.name} has two {name} temperature columns.")
    dates, stations = _dates(table), _stations(table)
    for name, column in columns.items():
        values = table.numbers(column)
        if (odd := (values < COLDEST) | (values > HOTTEST)).any():
            raise table.fault(int(odd.argmax()), column, "this is not a temperature in Celsius.")
        if (undated := np.isnat(dates) & ~np.isnan(values)).any():
            raise table.fault(int(undated.argmax()), column, "this temperature has no date.")
        station = stations if isinstance(stations, str) else stations.to_numpy()
        yield pd.DataFrame({"station": station, "date": dates, "kind": name, "value": values})


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0, interval="A day")
    rows = pd.concat([rows for table in tables for rows in _observations(table)])
    dated = rows.dropna(subset="date")
    filled = dated.dropna(subset="value")
    distinct = filled.drop_duplicates()
    summary.leave_out(len(dated) - len(filled), "with a blank temperature")
    summary.leave_out(len(filled) - len(distinct), "repeating a day, counted once")
    if distinct.empty:
        raise ReadError("Every temperature is blank.")
    if len(clashes := distinct[distinct.duplicated([*KEYS, "kind"])]):
        station, day, kind, _ = clashes.iloc[0]
        where = f" at station {station}" if station else ""
        raise ReadError(f"{show_day(day)} has two different {kind} temperatures{where}.")
    wide = distinct.pivot(index=KEYS, columns="kind", values="value")
    summary.units = {kind: f"{kind.capitalize()} temperature (°C)" for kind in wide.columns}
    frame = wide.reindex(columns=list(HEADINGS)).rename_axis(columns=None).reset_index()
    _describe(frame, summary)
    return ParsedData(frame, summary)


def _describe(frame: pd.DataFrame, summary: Summary) -> None:
    summary.rows = len(frame)
    summary.span = f"{show_day(frame['date'].min())} to {show_day(frame['date'].max())}"
    day, gaps = np.timedelta64(1, "D"), []
    for station, rows in frame.dropna(subset=list(summary.units)).groupby("station"):
        days = rows["date"].to_numpy()
        where = f"Station {station}: " if frame["station"].nunique() > 1 else ""
        for row in np.flatnonzero(np.diff(days) > day):
            first, last = show_day(days[row] + day), show_day(days[row + 1] - day)
            gaps.append(where + (first if first == last else f"{first} to {last}"))
    summary.gaps = list_gaps(gaps, len(gaps))
    summary.notes = [f"Station {station}" for station in frame["station"].unique() if station]


WEATHER = Format("weather", "Daily temperatures", _recognises, _read, rank=90)
