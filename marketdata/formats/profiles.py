"""AEMO's load profile layout: a row for each profile, area and day, with 48 or 288 periods."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.errors import ReadError
from marketdata.formats.power import to_mw, unit_of
from marketdata.parsed import Summary
from marketdata.series import MINUTE
from marketdata.tables import Table, heading_key
from marketdata.tables.zones import refuse_other_zone

DAY = ("SettlementDate", "SETTD", "date", "trading date", "day")
CHOICES = {"profile": ("ProfileName", "profile"), "area": ("ProfileArea", "area")}
_PERIOD = re.compile(r"(period|val|p|interval|ti)?0*([1-9][0-9]{0,2})([kmg]wh?)?")
HALF_HOURS = 48
CREATED = "CreationDT"


def _periods(table: Table) -> list[tuple[int, int]]:
    """Each period's number and column, in order of time."""
    matches = (_PERIOD.fullmatch(heading_key(heading)) for heading in table.header)
    return sorted((int(match[2]), column) for column, match in enumerate(matches) if match)


def recognises(table: Table) -> bool:
    return len(_periods(table)) >= 20


def read(tables: Sequence[Table], summary: Summary) -> list[pd.DataFrame]:
    """The intervals of one profile in one area, asking which if there are several."""
    kept = [np.ones(len(table), bool) for table in tables]
    for option in CHOICES if tables else ():
        kept = _narrow(tables, kept, option, summary)
    others = sum(int((~rows).sum()) for rows in kept)
    summary.leave_out(others, "for other profiles or areas")
    if tables and all(table.find(CREATED) is not None for table in tables):
        kept = _latest(tables, kept, summary)
    return [
        _intervals(t, rows, summary) for t, rows in zip(tables, kept, strict=True) if rows.any()
    ]


def _narrow(
    tables: Sequence[Table], kept: list[NDArray[np.bool_]], option: str, summary: Summary
) -> list[NDArray[np.bool_]]:
    columns = [table.find(*CHOICES[option]) for table in tables]
    names = [
        np.full(len(table), "") if column is None else table.text(column).str.upper().to_numpy()
        for table, column in zip(tables, columns, strict=True)
    ]
    present = sorted({name for each, rows in zip(names, kept, strict=True) for name in each[rows]})
    if present == [""]:
        return kept
    chosen = present[0]
    if len(present) > 1 or option in tables[0].options:
        choices = {name: name for name in present if name}
        chosen = tables[0].choose(option, f"which {option} is wanted?", choices)
    summary.note(f"{option.capitalize()} {chosen}")
    return [rows & (each == chosen) for each, rows in zip(names, kept, strict=True)]


def _latest(
    tables: Sequence[Table], kept: list[NDArray[np.bool_]], summary: Summary
) -> list[NDArray[np.bool_]]:
    """AEMO publishes a day again with each revision of its settlement."""
    wanted, days = np.concatenate(kept), np.concatenate([days_of(table) for table in tables])
    if len(np.unique(days[wanted])) == wanted.sum():
        return kept
    made = np.concatenate([t.stamps(t.column(CREATED), allow_blank=True) for t in tables])
    latest = pd.Series(made).where(wanted).groupby(days).transform("max").to_numpy()
    revised = wanted & (made < latest)
    summary.leave_out(int(revised.sum()), f"for a day that has a row with a later {CREATED}")
    return np.split(wanted & ~revised, np.cumsum([len(table) for table in tables])[:-1])


def days_of(table: Table) -> Times:
    """The dates from which numbered periods are counted, in market time."""
    refuse_other_zone(table, "Give a row for each interval, with its time and zone.")
    days = table.stamps(table.column(*DAY))
    if (timed := days != days.astype("datetime64[D]")).any():
        raise table.fault(int(timed.argmax()), table.column(*DAY), "this must be a date alone.")
    return days


def _intervals(table: Table, rows: NDArray[np.bool_], summary: Summary) -> pd.DataFrame:
    numbers, columns = zip(*_periods(table), strict=True)
    count = HALF_HOURS if numbers[-1] <= HALF_HOURS else 288
    if numbers != tuple(range(1, count + 1)):
        missing = next((n for n in range(1, count + 1) if n not in numbers), None)
        fault = f"no column for period {missing}" if missing else "too many period columns"
        raise ReadError(f"{table.name} has {fault}. A day has 48 or 288 periods.")
    days = days_of(table)
    values = np.column_stack([table.numbers(column) for column in columns])[rows]
    # Reports that span the start of five-minute settlement fill only 48 periods before it.
    half_hourly = np.isnan(values[:, HALF_HOURS:]).all(axis=1)
    if count > HALF_HOURS:
        half_hourly &= days[rows] < np.datetime64("2021-10-01")
    minutes = np.broadcast_to(np.where(half_hourly, 30, 5)[:, None], values.shape)
    offsets = minutes * np.arange(1, count + 1)
    used = offsets <= 1440
    heading = table.header[columns[0]]
    is_aemo = heading_key(heading).startswith(("period", "val"))
    unit = unit_of(table, heading, "kWh" if is_aemo else None)
    summary.note(f"Read from a row a day, in {unit}")
    return pd.DataFrame(
        {
            "interval_end": (days[rows, None] + offsets * MINUTE)[used],
            "minutes": minutes[used],
            "mw": to_mw(values[used], unit, minutes[used]),
        }
    )
