"""The file formats that Gazettal knows, recognised by content and never by name."""

from collections.abc import Iterable, Sequence

from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.cpi import CPI
from marketdata.formats.dispatch import DISPATCH_PRICES, MARKET_REPORTS
from marketdata.formats.liabilities import LIABILITIES
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.formats.rooftop import ROOFTOP
from marketdata.formats.simulations import SIMULATIONS
from marketdata.formats.weather import WEATHER
from marketdata.reading import Format, Reading
from marketdata.tables import Options, Table, read_tables

# The most particular come first.
FORMATS = {
    format.name: format
    for format in [
        ROOFTOP,
        MARKET_REPORTS,
        DISPATCH_PRICES,
        PRICE_AND_DEMAND,
        SIMULATIONS,
        LIABILITIES,
        CPI,
        WEATHER,
        LOAD,
    ]
}


def recognise(tables: Sequence[Table]) -> Format | None:
    return next((f for f in FORMATS.values() if any(map(f.recognises, tables))), None)


def read(format: Format, files: Iterable[File], options: Options | None = None) -> Reading:
    """Read files as one format, or raise `ReadError`."""
    return read_as(format, read_tables(files, options), options or {})


def read_as(format: Format, tables: Sequence[Table], options: Options) -> Reading:
    wanted = [table for table in tables if format.recognises(table)]
    for table in tables:
        if not format.recognises(table) and not (wanted and table.report):
            if other := recognise([table]):
                raise ReadError(
                    f"{table.name} holds “{other.title}”, where “{format.title}” is needed."
                )
            if ", sheet " not in table.name:
                wanted.append(table)
    return format.read(wanted or tables, options)
