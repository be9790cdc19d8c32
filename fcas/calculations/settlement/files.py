"""Liability files, which a determination file may list together with their dispatch reports."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from determinations.core.inputs.datasets import Data
from marketdata.formats.dispatch import DISPATCH_PRICES
from marketdata.formats.liabilities import LIABILITIES
from marketdata.parsed import Format, ParsedData
from marketdata.tables import Options, Table
from workings import Refusal


class Prices(NamedTuple):
    reading: ParsedData
    path: str


def _one_side(format: Format) -> Format:
    def read(tables: Sequence[Table], options: Options) -> ParsedData:
        return format.read([table for table in tables if format.recognises(table)], options)

    return Format(f"{format.name}-among-others", format.title, _is_either, read)


def _is_either(table: Table) -> bool:
    return LIABILITIES.recognises(table) or DISPATCH_PRICES.recognises(table)


def read_liabilities(data: Data) -> tuple[pd.DataFrame, Prices | None]:
    try:
        return data.read(LIABILITIES).frame, None
    except Refusal:
        tables = data.tables()
        if not all(any(map(side.recognises, tables)) for side in (LIABILITIES, DISPATCH_PRICES)):
            raise
    prices = Prices(data.read(_one_side(DISPATCH_PRICES)), data.path)
    return data.read(_one_side(LIABILITIES)).frame, prices
