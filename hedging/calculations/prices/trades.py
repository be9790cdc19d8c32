"""Typed rows or files of trades as one frame, whose index is a typed row's position."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from determinations.core.data import Data
from hedging.calculations.prices.inputs import Trade
from hedging.calculations.prices.products import identify, read_period, read_product
from marketdata.errors import ReadError
from marketdata.tables import Table
from workings import Refusal, Result

COLUMNS = ["date", "product", "period", "region", "price", "volume"]


def from_rows(rows: Sequence[Trade]) -> pd.DataFrame:
    listed = []
    for row in rows:
        instrument, region = identify(row.product, row.period)
        listed.append([row.date, *instrument, region, float(row.price), float(row.volume)])
    return pd.DataFrame(listed, columns=COLUMNS).astype({"date": "datetime64[s]"})


def from_files(result: Result, data: Data) -> pd.DataFrame:
    try:
        frames = [_read(table) for table in data.tables()]
    except ReadError as error:
        raise Refusal(str(error), data.path) from error
    # Like rows in one file are separate trades. Across files they are an overlap.
    rows = pd.concat(f.assign(repeat=f.groupby(COLUMNS).cumcount()) for f in frames)
    distinct = rows.drop_duplicates(ignore_index=True)
    if repeats := len(rows) - len(distinct):
        result.warn(f"{repeats:,} rows are in more than one file, and are counted once.")
    return distinct[COLUMNS]


def _read(table: Table) -> pd.DataFrame:
    frame = _instruments(table)
    frame["date"] = table.stamps(table.column("date", "trade date")).astype("datetime64[D]")
    headings = {"price": ["price ($/MWh)", "settlement price"], "volume": ["volume (lots)"]}
    for name, others in headings.items():
        column = table.column(name, *others)
        frame[name] = values = table.numbers(column)
        if (bad := ~(values >= 0)).any():
            raise table.fault(int(bad.argmax()), column, "this needs a number, 0 or more.")
    return frame


def _instruments(table: Table) -> pd.DataFrame:
    product, period = table.column("product", "code", "contract"), table.find("period")
    periods = "" if period is None else table.text(period)
    written = pd.DataFrame({"product": table.text(product), "period": periods})
    which = written.groupby(["product", "period"], sort=False).ngroup().to_numpy()
    distinct = []
    for row in np.unique(which, return_index=True)[1]:
        name, when = written.iloc[row]
        column = product
        try:
            name = read_product(name)
            column = product if period is None else period
            instrument, region = identify(name, read_period(when) if when else None)
        except ReadError as error:
            raise table.fault(int(row), column, str(error)) from None
        distinct.append([*instrument, region])
    return pd.DataFrame(distinct, columns=COLUMNS[1:4]).iloc[which].reset_index(drop=True)
