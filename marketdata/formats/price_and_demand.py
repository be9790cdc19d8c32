"""AEMO's monthly price and demand files, or the same figures from its dispatch or trading reports.

The frame has `region`, `interval_end`, `minutes`, `demand` (MW) and `price` ($/MWh).
"""

from collections.abc import Sequence

import pandas as pd

from marketdata.errors import ReadError
from marketdata.formats import reports
from marketdata.reading import Format, Reading, Summary
from marketdata.series import settle_regions
from marketdata.tables import Options, Table

COLUMNS = ("REGION", "SETTLEMENTDATE", "TOTALDEMAND", "RRP", "PERIODTYPE")


def _recognises(table: Table) -> bool:
    if table.report:
        return reports.is_report(table)
    return sum(table.find(column) is not None for column in COLUMNS) >= 3


def _rows(table: Table) -> pd.DataFrame:
    period = table.find("PERIODTYPE")
    return pd.DataFrame(
        {
            "region": table.regions(table.column("REGION", "REGIONID")),
            "interval_end": table.stamps(table.column("SETTLEMENTDATE")),
            "demand": table.numbers(table.column("TOTALDEMAND")),
            "price": table.numbers(table.column("RRP")),
            "period": "" if period is None else table.text(period).str.upper().to_numpy(),
        }
    )


def _traded(tables: Sequence[Table], summary: Summary) -> pd.DataFrame:
    rows = pd.concat(map(_rows, tables), ignore_index=True)
    traded = rows.pop("period").isin(["", "TRADE"])
    if not traded.any():
        raise ReadError("Every row is a forecast: none has the PERIODTYPE of TRADE.")
    summary.leave_out(int((~traded).sum()), "of forecasts, whose PERIODTYPE is not TRADE")
    return rows[traded]


def _read(tables: Sequence[Table], options: Options) -> Reading:
    summary = Summary(rows=0, units={"price": "Price ($/MWh)", "demand": "Demand (MW)"})
    parts = []
    if monthly := [table for table in tables if not table.report]:
        parts.append(_traded(monthly, summary))
    if archived := [table for table in tables if table.report]:
        parts.append(reports.price_and_demand(archived, summary))
    rows = pd.concat(parts, ignore_index=True)
    if monthly and archived:
        del rows["minutes"]
    return Reading(settle_regions(rows, ["demand", "price"], summary), summary)


PRICE_AND_DEMAND = Format("price-and-demand", "AEMO price and demand", _recognises, _read)
