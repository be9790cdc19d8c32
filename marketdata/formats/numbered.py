"""A series that dates each row and numbers its period within the day, with no time of day."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.formats.profiles import DAY, days_of
from marketdata.series import LENGTH_CHOICES, LENGTHS, MINUTE, show_day
from marketdata.tables import Table, heading_key

_PERIOD = re.compile("(trading|settlement)?(period|interval|halfhour|ti)(id|no|number)?")
_WHOLE = re.compile(r"\d{1,3}([.,]0+)?")
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!0?0:00(?!:[1-9]))\d\d?:\d\d")
_SERIAL_WITH_TIME = re.compile(r"\d{5}[.,]0*[1-9]\d*")
MINUTES_OF = {1440 // minutes: minutes for minutes in LENGTHS}
DAY_STARTS = {
    "00:00": "Midnight, as a settlement day does",
    "04:00": "4 am, as a trading day does in the National Electricity Market",
    "08:00": "8 am, as a trading day does in Western Australia",
}


def columns(table: Table) -> list[int]:
    """The columns of dates and of period numbers, or none if the table is not laid out so."""
    if (day := table.find(*DAY)) is None:
        return []
    rows = [table.row(row) for row in range(min(len(table), 2))]
    if any(_TIME_OF_DAY.search(cell) for row in rows for cell in row):
        return []
    if any(_SERIAL_WITH_TIME.fullmatch(row[day]) for row in rows):
        return []
    for column, heading in enumerate(table.header):
        if _PERIOD.fullmatch(heading_key(heading)) and _WHOLE.fullmatch(rows[0][column]):
            return [day, column]
    return []


def intervals(table: Table, column: int) -> tuple[Times, NDArray[np.int64]]:
    """Each row's interval: its end, and its length in minutes. `column` has the period numbers."""
    days, periods = days_of(table), table.numbers(column)
    if (odd := ~np.isin(periods, np.arange(1, max(MINUTES_OF) + 1))).any():
        message = f"a period must be a whole number from 1 to {max(MINUTES_OF)}."
        raise table.fault(int(odd.argmax()), column, message)
    numbers = periods.astype(np.int64)
    minutes = _minutes(table, days, numbers)
    start = table.choose("day_starts", "when does period 1 of each date start?", DAY_STARTS)
    table.note(f"Periods are {minutes} minutes, and each date's first starts at {start}")
    return days + (int(start[:2]) * 60 + numbers * minutes) * MINUTE, np.full(len(table), minutes)


def _minutes(table: Table, days: Times, numbers: NDArray[np.int64]) -> int:
    """A day that stops short may have longer periods, or be one on which the clocks change."""
    lasts = pd.Series(numbers).groupby(days).max()
    usual = int(lasts.mode().max())
    if len(lasts) == 1 or usual not in MINUTES_OF or "minutes" in table.options:
        usual = 1440 // int(table.choose("minutes", "how long is each period?", LENGTH_CHOICES))
    if len(short := lasts[lasts != usual]):
        raise ReadError(
            f"{table.name}: {show_day(short.index[0])} runs to period {short.iloc[0]}, and a day "
            f"of {MINUTES_OF[usual]} minute periods runs to {usual}. With no times, each day must "
            "reach its last period. Remove that day, or give each row its time."
        )
    return MINUTES_OF[usual]
