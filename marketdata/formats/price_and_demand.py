"""AEMO's monthly price and demand files, or the same figures from its dispatch or trading reports.

The frame has `region`, `interval_end`, `minutes`, `demand` (MW) and `price` ($/MWh).
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from marketdata.errors import ReadError
from marketdata.formats import reports
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import settle_regions
from marketdata.spelling import quoted
from marketdata.tables import Options, Table
from marketdata.tables.stacking import stack

COLUMNS = ("REGION", "SETTLEMENTDATE", "TOTALDEMAND", "RRP", "PERIODTYPE")
# An option that only repeats a result from before the correction `mixed-reports`.
TRADING_ALONE = "trading_alone"


def _recognises(table: Table) -> bool:
    if table.report:
        return reports.is_report(table)
    return sum(table.find(column) is not None for column in COLUMNS) >= 3


def _rows(table: Table, summary: Summary) -> pd.DataFrame:
    columns = {
        "region": table.regions(table.column("REGION", "REGIONID")),
        "interval_end": table.stamps(table.column("SETTLEMENTDATE")),
        "demand": table.numbers(table.column("TOTALDEMAND", "TOTALDEMAND (MW)")),
        "price": table.numbers(table.column("RRP", "RRP ($/MWh)")),
        "used": _is_traded(table, summary) & reports.is_pricing_run(table, summary),
    }
    return pd.DataFrame(columns, copy=False)


def _traded(tables: Sequence[Table], summary: Summary) -> pd.DataFrame:
    rows = pd.concat([_rows(table, summary) for table in stack(tables)], ignore_index=True)
    used = rows.pop("used")
    if not used.any():
        raise ReadError("No row is a traded price: each is a forecast or from an intervention.")
    return rows if used.all() else rows[used]


def _is_traded(table: Table, summary: Summary) -> NDArray[np.bool_]:
    if (column := table.find("PERIODTYPE")) is None:
        return np.ones(len(table), bool)
    periods, rows = table.distinct(column)
    for number, period in enumerate(periods):
        if not re.fullmatch(r"[\w ]*", period, re.ASCII):
            message = f"{quoted(period)} is neither TRADE nor a kind of forecast."
            raise table.fault(int((rows == number).argmax()), column, message)
    traded = np.array([period.upper() in ("", "TRADE") for period in periods])[rows]
    summary.leave_out(int((~traded).sum()), "of forecasts, whose PERIODTYPE is not TRADE")
    return traded


def _read(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0, units={"price": "Price ($/MWh)", "demand": "Demand (MW)"})
    parts = []
    if monthly := [table for table in tables if not table.report]:
        parts.append(_traded(monthly, summary))
    if archived := [table for table in tables if table.report]:
        if TRADING_ALONE in options:
            archived = reports.one_run(archived, summary)
        parts.append(reports.price_and_demand(archived, summary))
    rows = pd.concat(parts, ignore_index=True)
    if monthly and archived:
        del rows["minutes"]
    return ParsedData(settle_regions(rows, ["demand", "price"], summary), summary)


PRICE_AND_DEMAND = Format("price-and-demand", "AEMO price and demand", _recognises, _read, rank=40)
