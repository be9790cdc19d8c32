"""A distributor's price list, recognised so that it can be stored for a component to read."""

from collections.abc import Sequence

import pandas as pd

from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.price_lists import grids, reading
from marketdata.tables import Table

COLUMNS = ["part", "tariff_class", "tariff", "charge", "unit", "price"]


def read(tables: Sequence[Table], options: Options) -> ParsedData:
    """A layout that is unsure is kept, since the component that takes it can map its columns."""
    try:
        prices, notes = reading.read([grids.from_table(table) for table in tables], options, {})
    except ReadError as error:
        prices, notes = [], [f"{error} Its columns can be mapped in a price list"]
    rows = [[str(getattr(each, name)) for name in COLUMNS] for each in prices]
    summary = Summary(rows=len(rows), notes=[note.rstrip(".") for note in notes])
    return ParsedData(pd.DataFrame(rows, columns=COLUMNS), summary)


PRICE_LIST = Format("price-list", "Network price list", reading.is_price_list, read, 95, loose=True)
