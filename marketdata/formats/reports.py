"""The regional tables of AEMO's dispatch and trading reports, as series."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.parsed import Summary
from marketdata.tables import Table
from marketdata.tables.mms import DISPATCH, TRADING

LAST_HALF_HOUR = np.datetime64("2021-10-01T00:00")
KEYS = ["region", "interval_end", "minutes"]


def is_report(table: Table) -> bool:
    return table.report in DISPATCH + TRADING


def holding(tables: Sequence[Table], heading: str) -> list[Table]:
    return [table for table in tables if table.find(heading) is not None]


def one_run(tables: Sequence[Table], summary: Summary) -> list[Table]:
    """Trading tables alone if they have price and demand, as history once took them."""
    trading = [table for table in tables if table.report in TRADING]
    if not trading or not all(holding(trading, h) for h in ("RRP", "TOTALDEMAND")):
        return list(tables)
    unused = sum(len(table) for table in tables if table.report in DISPATCH)
    summary.leave_out(unused, "of dispatch figures, since the files have trading figures too")
    return trading


def is_pricing_run(table: Table, summary: Summary) -> NDArray[np.bool_]:
    if table.report not in DISPATCH and table.find("INTERVENTION") is None:
        return np.ones(len(table), bool)
    column = table.column("INTERVENTION")
    run = table.numbers(column)
    if (odd := ~np.isin(run, (0, 1))).any():
        raise table.fault(int(odd.argmax()), column, "this must be 0 or 1.")
    summary.leave_out(int(run.sum()), "from the physical run of an intervention")
    return np.asarray(run == 0)


def pricing_run(
    tables: Sequence[Table],
    columns: Mapping[str, str],
    summary: Summary,
    *,
    five_minute: bool = False,
) -> pd.DataFrame:
    """The named columns of each table, less the physical run of an intervention.

    Trading figures are what was settled, so they displace the dispatch figures of their interval.
    With `five_minute`, half-hourly ones displace none.
    """
    frames = []
    for table in tables:
        ends = table.stamps(table.column("SETTLEMENTDATE", "interval_end"))
        half_hourly = (ends <= LAST_HALF_HOUR) & (table.report in TRADING)
        frame = pd.DataFrame(
            {
                "region": table.regions(table.column("REGIONID", "REGION")),
                "interval_end": ends,
                "minutes": np.where(half_hourly, 30, 5),
                "traded": table.report in TRADING,
            }
            | {name: table.numbers(table.column(heading)) for name, heading in columns.items()}
        )
        frames.append(frame[is_pricing_run(table, summary)])
    rows = pd.concat(frames, ignore_index=True)
    if rows.empty:
        raise ReadError("Every row has an INTERVENTION of 1: none is from the pricing run.")
    traded = rows.pop("traded")
    if traded.all() or not traded.any():
        return rows
    displaced = ~traded & _within(rows, rows[traded], (5,) if five_minute else (5, 30))
    summary.leave_out(int(displaced.sum()), "of dispatch figures that have trading figures too")
    return rows[~displaced]


def _within(rows: pd.DataFrame, others: pd.DataFrame, lengths: Sequence[int]) -> NDArray[np.bool_]:
    """Which rows lie in one of the others' intervals of these lengths."""
    theirs, inside = pd.MultiIndex.from_frame(others[KEYS]), np.zeros(len(rows), bool)
    for minutes in lengths:
        ends = rows["interval_end"].dt.ceil(f"{minutes}min")
        inside |= pd.MultiIndex.from_frame(
            rows.assign(interval_end=ends, minutes=minutes)[KEYS]
        ).isin(theirs)
    return inside


def _to_half_hours(rows: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Where the other side is half-hourly, six five-minute figures become their mean."""
    if not ((rows["minutes"] == 5).any() and (others["minutes"] == 30).any()):
        return rows
    finer = (rows["minutes"] == 5) & _within(rows, others, [30])
    halves = rows[finer].assign(
        interval_end=rows["interval_end"][finer].dt.ceil("30min"), minutes=30
    )
    groups = halves.groupby(KEYS)
    return pd.concat([rows[~finer], groups.mean().where(groups.count() == 6).reset_index()])


def price_and_demand(tables: Sequence[Table], summary: Summary) -> pd.DataFrame:
    """Prices and demands joined by region and time. Either may be blank."""
    prices, demands = holding(tables, "RRP"), holding(tables, "TOTALDEMAND")
    if not demands:
        raise ReadError(
            f"{tables[0].name} has prices and no demand. Add the DISPATCHREGIONSUM archive for "
            "the same days, or use AEMO's monthly price and demand files."
        )
    if not prices:
        raise ReadError(
            f"{tables[0].name} has demand and no prices. Add the DISPATCHPRICE archive for the "
            "same days, or use AEMO's monthly price and demand files."
        )
    return join(
        pricing_run(demands, {"demand": "TOTALDEMAND"}, summary),
        pricing_run(prices, {"price": "RRP"}, summary),
        summary,
    )


def join(demands: pd.DataFrame, prices: pd.DataFrame, summary: Summary) -> pd.DataFrame:
    sides = [side.drop_duplicates() for side in (demands, prices)]
    repeats = len(demands) + len(prices) - sum(map(len, sides))
    summary.leave_out(repeats, "repeating an interval, counted once")
    # Two rows for an interval are enough to show a clash, and more would multiply in the join.
    demands, prices = (side.groupby(KEYS).head(2) for side in sides)
    demands, prices = _to_half_hours(demands, prices), _to_half_hours(prices, demands)
    return demands.merge(prices, on=KEYS, how="outer")
