"""Typed rows or files of trades as one frame, whose index is a typed row's position."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.table_spec import Rows
from hedging.calculations.prices.inputs import PricesInputs, Trade
from hedging.calculations.prices.products import identify, read_period, read_product
from marketdata.calendar import REGIONS
from marketdata.errors import Question, ReadError
from marketdata.spelling import quoted
from marketdata.tables import Table
from workings import Refusal, Result

COLUMNS = ["date", "product", "period", "region", "price", "volume"]


def from_rows(rows: Sequence[Trade]) -> pd.DataFrame:
    listed = []
    for row in rows:
        instrument, region = row.identity()
        listed.append([row.date, *instrument, region, float(row.price), float(row.volume)])
    return pd.DataFrame(listed, columns=COLUMNS).astype({"date": "datetime64[s]"})


def from_files(result: Result, data: Data) -> pd.DataFrame:
    tables = data.tables()
    try:
        frames = [_read(table) for table in tables]
    except ReadError as error:
        raise Refusal(str(error), data.path) from error
    for remark in (remark for table in tables for remark in table.remarks()):
        result.warn(remark)
    # Like rows in one file are separate trades. Across files they are an overlap.
    rows = pd.concat(f.assign(repeat=f.groupby(COLUMNS).cumcount()) for f in frames)
    distinct = rows.drop_duplicates(ignore_index=True)
    if repeats := len(rows) - len(distinct):
        result.warn(f"{repeats:,} rows are in more than one file, and are counted once.")
    return distinct[COLUMNS]


def _read(table: Table) -> pd.DataFrame:
    spec = specs_of(PricesInputs)["trades"]
    assert isinstance(spec, Rows)
    at = spec.match(table)
    readers = {"product": read_product, "period": read_period, "region": _read_region}
    named = {name: _each(table, at[name], read) for name, read in readers.items() if name in at}
    frame = _instruments(table, at["product"], named)
    dates = _each(table, at["date"], lambda text: table.stamp(text).date())
    frame["date"] = np.array(dates, dtype="datetime64[D]")
    for name in ("price", "volume"):
        frame[name] = table.numbers(at[name])
    for name in ("date", "price", "volume"):
        bad = frame[name].isna() if name == "date" else ~(frame[name] >= 0)
        if bad.any():
            wanted = "a date" if name == "date" else "a number, 0 or more"
            raise table.fault(int(bad.argmax()), at[name], f"this needs {wanted}.")
    return frame


def _each(table: Table, column: int, read: Callable[[str], Any]) -> np.ndarray:
    """A column's values, with None for a blank. Each distinct cell is read once."""
    which, cells = table.text(column).factorize()
    values = np.full(len(cells), None)
    for index, cell in enumerate(cells):
        try:
            values[index] = read(cell) if cell else None
        except Question:
            raise
        except ReadError as error:
            raise table.fault(int((which == index).argmax()), column, str(error)) from None
    return np.asarray(values[which])


def _read_region(text: str) -> str:
    for code, name in REGIONS.items():
        if text.upper() in (code, code.removesuffix("1"), name.upper()):
            return code
    raise ReadError(f"{quoted(text)} is not one of: {', '.join(REGIONS)}.")


def _instruments(table: Table, column: int, named: dict[str, np.ndarray]) -> pd.DataFrame:
    blank = [None] * len(table)
    written = list(zip(*(named.get(name, blank) for name in COLUMNS[1:4]), strict=True))
    known = {}
    for product, period, region in dict.fromkeys(written):
        try:
            instrument, where = identify(read_product(product or ""), period, region)
        except ReadError as error:
            raise table.fault(
                written.index((product, period, region)), column, str(error)
            ) from None
        known[product, period, region] = (*instrument, where)
    return pd.DataFrame([known[row] for row in written], columns=COLUMNS[1:4])
