"""AEMO's estimates of rooftop solar output (ROOFTOP_PV_ACTUAL).

The frame has `region`, `interval_end`, `minutes` and `mw`, with one estimate for each interval.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from marketdata.calendar import REGIONS
from marketdata.errors import ReadError
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import settle_regions, show_stamp
from marketdata.tables import Options, Table, mms

# The best first: sampled from real systems, then the day-after estimate, then satellite images.
TYPES = ("MEASUREMENT", "DAILY", "SATELLITE")
SUB_REGION = "(QLD|NSW|VIC|SA|TAS)[A-Z]{1,2}"
KEYS = ["region", "interval_end"]


def _recognises(table: Table) -> bool:
    if table.report:
        return table.report == mms.ROOFTOP
    return sum(table.find(h) is not None for h in ("INTERVAL_DATETIME", "REGIONID", "POWER")) == 3


def _rows(table: Table) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "region": table.regions(table.column("REGIONID"), also=SUB_REGION),
            "interval_end": table.stamps(table.column("INTERVAL_DATETIME")),
            "mw": table.numbers(table.column("POWER")),
            "rank": 0,
        }
    )
    if (column := table.find("TYPE")) is not None:
        written, rows = table.distinct(column)
        known = [TYPES.index(text.upper()) if text.upper() in TYPES else -1 for text in written]
        frame["rank"] = ranks = np.array(known)[rows]
        if (ranks < 0).any():
            raise table.fault(int(ranks.argmin()), column, f"this must be {' or '.join(TYPES)}.")
    return frame


def _best(rows: pd.DataFrame, summary: Summary) -> pd.DataFrame:
    distinct = rows.drop_duplicates()
    summary.leave_out(len(rows) - len(distinct), "repeating an interval, counted once")
    ranked = distinct.sort_values([*KEYS, "rank"])
    best = ranked.drop_duplicates(KEYS)
    rivals = ranked[ranked.duplicated([*KEYS, "rank"], keep=False)]
    if len(clashes := rivals[rivals.index.isin(best.index)]):
        region, end = clashes.iloc[0][KEYS]
        raise ReadError(
            f"{region}: The interval ending {show_stamp(end)} has two different values."
        )
    summary.leave_out(len(ranked) - len(best), "for an interval that has a better TYPE of estimate")
    return best


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0, units={"mw": "Rooftop solar (MW)"})
    rows = pd.concat(map(_rows, tables), ignore_index=True)
    regional = rows[rows["region"].isin(REGIONS)]
    summary.leave_out(len(rows) - len(regional), "for sub-regions, which their regions include")
    filled = regional.dropna(subset="mw")
    summary.leave_out(len(regional) - len(filled), "with a blank POWER")
    if filled.empty:
        raise ReadError(f"{tables[0].name} has no rooftop output for a whole region.")
    best = _best(filled, summary)
    if any(table.find("TYPE") is not None for table in tables):
        counts = best["rank"].value_counts().sort_index()
        used = (f"{TYPES[rank]} for {n:,}" for rank, n in zip(counts.index, counts, strict=True))
        summary.notes.append(f"Estimates used, by number of intervals: {', '.join(used)}")
    frame = best.drop(columns="rank").assign(minutes=30)
    return ParsedData(settle_regions(frame, ["mw"], summary), summary)


ROOFTOP = Format("rooftop", "AEMO rooftop solar", _recognises, _read, rank=10)
