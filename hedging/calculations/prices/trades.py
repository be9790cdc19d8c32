"""Typed rows or files of trades as one frame, whose index is a typed row's position.

A row that is neither a quarter, a strip nor a certificate has the sort of thing that it is as its
product, and no period.
"""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.table_spec import Rows
from hedging.calculations.prices.inputs import PricesInputs, Trade
from hedging.calculations.prices.products import (
    identify,
    not_priced,
    read_period,
    read_traded,
)
from marketdata.calendar import REGIONS
from marketdata.errors import Question, ReadError
from marketdata.formats import futures
from marketdata.spelling import quoted
from marketdata.tables import Table
from workings import Refusal, Result

COLUMNS = ["date", "product", "period", "region", "price", "volume"]
NAMING = COLUMNS[1:4]


def from_rows(rows: Sequence[Trade]) -> pd.DataFrame:
    listed = []
    for row in rows:
        names = _named(row.product, row.period, row.region, row.date)
        listed.append([row.date, *names, float(row.price), float(row.volume)])
    return pd.DataFrame(listed, columns=COLUMNS).astype({"date": "datetime64[s]"}).assign(time="")


def from_files(result: Result, data: Data) -> pd.DataFrame:
    tables = data.tables()
    logs = [table for table in tables if futures.recognises(table)]
    lists = [table for table in tables if table not in logs]
    try:
        frames = [_read(table).assign(time="", file=-1 - n) for n, table in enumerate(lists)]
        frames += [_decoded(futures.read(logs, data.options).frame)] if logs else []
    except ReadError as error:
        raise Refusal(str(error), data.path) from error
    # A log's row numbers have no heading, which is its layout and no cause for a warning.
    remarks = [r for t in tables for r in t.remarks() if t in lists or "no heading" not in r]
    for remark in remarks:
        result.warn(remark)
    rows = pd.concat(frames, ignore_index=True)
    if (rows.groupby("date")["file"].nunique() > 1).any():
        # Like rows in one file are separate trades. Across files they are an overlap.
        counted = rows[COLUMNS].assign(repeat=rows.groupby([*COLUMNS, "file"]).cumcount())
        if (repeats := counted.duplicated()).any():
            result.warn(f"{repeats.sum():,} rows are in more than one file, and are counted once.")
            rows = rows[~repeats].reset_index(drop=True)
    return rows[[*COLUMNS, "time"]]


def _named(product: str, period: str | None, region: str | None, day: date) -> tuple[str, str, str]:
    if sort := not_priced(product):
        return sort, "", ""
    instrument, where = identify(product, period, region, day)
    return *instrument, where


def _decoded(log: pd.DataFrame) -> pd.DataFrame:
    """Each code is read once for each year in which it traded."""
    which, codes = log["code"].factorize()
    rows, pairs = pd.factorize(which * 10_000 + log["date"].dt.year.to_numpy())
    names = [_named(codes[n // 10_000], None, None, date(n % 10_000, 1, 1)) for n in pairs.tolist()]
    return log.join(pd.DataFrame(names, columns=NAMING).take(rows).set_axis(log.index))


def _read(table: Table) -> pd.DataFrame:
    spec = specs_of(PricesInputs)["trades"]
    assert isinstance(spec, Rows)
    at = spec.match(table)
    readers = {"product": _read_code, "period": read_period, "region": _read_region}
    named = {name: _each(table, at[name], read) for name, read in readers.items() if name in at}
    dates = _each(table, at["date"], lambda text: table.stamp(text).date())
    frame = pd.DataFrame({"date": np.array(dates, dtype="datetime64[D]")})
    for name in ("price", "volume"):
        frame[name] = table.numbers(at[name])
    for name in ("date", "price", "volume"):
        bad = frame[name].isna() if name == "date" else ~(frame[name] >= 0)
        if bad.any():
            wanted = "a date" if name == "date" else "a number, 0 or more"
            raise table.fault(int(bad.argmax()), at[name], f"this needs {wanted}.")
    return frame.join(_instruments(table, at["product"], named, frame["date"].dt.year.tolist()))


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


def _read_code(text: str) -> str:
    return text.upper() if not_priced(text) else read_traded(text)


def _read_region(text: str) -> str:
    for code, name in REGIONS.items():
        if text.upper() in (code, code.removesuffix("1"), name.upper()):
            return code
    raise ReadError(f"{quoted(text)} is not one of: {', '.join(REGIONS)}.")


def _instruments(
    table: Table, column: int, named: dict[str, np.ndarray], years: list[int]
) -> pd.DataFrame:
    blank = [None] * len(table)
    written = list(zip(*(named.get(name, blank) for name in NAMING), years, strict=True))
    known = {}
    for row in dict.fromkeys(written):
        product, period, region, year = row
        try:
            known[row] = _named(_read_code(product or ""), period, region, date(year, 1, 1))
        except ReadError as error:
            raise table.fault(written.index(row), column, str(error)) from None
    return pd.DataFrame([known[row] for row in written], columns=NAMING)
