"""The file formats that Gazettal knows, recognised by content and never by name."""

from collections.abc import Iterable, Sequence

from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.formats.simulations import SIMULATIONS
from marketdata.reading import Format, Reading
from marketdata.tables import Options, Table, read_tables

# The most particular come first.
FORMATS = {format.name: format for format in [PRICE_AND_DEMAND, SIMULATIONS, LOAD]}


def recognise(tables: Sequence[Table]) -> Format | None:
    return next((f for f in FORMATS.values() if any(map(f.recognises, tables))), None)


def read(format: Format, files: Iterable[File], options: Options | None = None) -> Reading:
    """Read files as one format, or raise `ReadError`."""
    return read_as(format, read_tables(files, options), options or {})


def read_as(format: Format, tables: Sequence[Table], options: Options) -> Reading:
    for table in tables:
        if not format.recognises(table) and (other := recognise([table])):
            raise ReadError(
                f"{table.name} holds “{other.title}”, where “{format.title}” is needed."
            )
    return format.read(tables, options)
