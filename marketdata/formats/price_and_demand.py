"""AEMO's monthly price and demand files.

The frame has `region`, `interval_end`, `minutes`, `demand` (MW) and `price` ($/MWh).
"""

from collections.abc import Sequence

import pandas as pd

from marketdata.errors import ReadError
from marketdata.reading import Format, Reading, Summary
from marketdata.series import settle
from marketdata.tables import Options, Table

COLUMNS = ("REGION", "SETTLEMENTDATE", "TOTALDEMAND", "RRP", "PERIODTYPE")


def _recognises(table: Table) -> bool:
    return sum(table.find(column) is not None for column in COLUMNS) >= 3


def _rows(table: Table) -> pd.DataFrame:
    period = table.find("PERIODTYPE")
    return pd.DataFrame(
        {
            "region": table.text(table.column("REGION")).str.upper().to_numpy(),
            "interval_end": table.stamps(table.column("SETTLEMENTDATE")),
            "demand": table.numbers(table.column("TOTALDEMAND")),
            "price": table.numbers(table.column("RRP")),
            "period": "" if period is None else table.text(period).str.upper().to_numpy(),
        }
    )


def _read(tables: Sequence[Table], options: Options) -> Reading:
    rows = pd.concat(map(_rows, tables), ignore_index=True)
    summary = Summary(rows=0, units={"price": "Price ($/MWh)", "demand": "Demand (MW)"})
    traded = rows.pop("period").isin(["", "TRADE"])
    if not traded.any():
        raise ReadError("Every row is a forecast: none has the PERIODTYPE of TRADE.")
    if not traded.all():
        summary.left_out.append(f"{(~traded).sum():,} forecast rows, whose PERIODTYPE is not TRADE")
    regions = dict(list(rows[traded].groupby("region")))
    summary.regions = list(map(str, regions))
    settled = [settle(frame, ["demand", "price"], summary) for frame in regions.values()]
    return Reading(pd.concat(settled, ignore_index=True), summary)


PRICE_AND_DEMAND = Format("price-and-demand", "AEMO price and demand", _recognises, _read)
