"""A load or generation series. The frame has `interval_end`, `minutes` and `mw`."""

from collections.abc import Sequence

import pandas as pd

from marketdata.reading import Format, Reading, Summary
from marketdata.series import settle
from marketdata.tables import Options, Table

VALUE_HEADINGS = ("mw", "load", "load_mw", "demand", "demand_mw")


def _recognises(table: Table) -> bool:
    return table.find("interval_end") is not None and len(table.header) == 2


def _rows(table: Table) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "interval_end": table.stamps(table.column("interval_end")),
            "mw": table.numbers(table.column(*VALUE_HEADINGS)),
        }
    )


def _read(tables: Sequence[Table], options: Options) -> Reading:
    summary = Summary(rows=0, units={"mw": "Load (MW)"})
    return Reading(
        settle(pd.concat(map(_rows, tables), ignore_index=True), ["mw"], summary), summary
    )


LOAD = Format("load", "Load series", _recognises, _read)
