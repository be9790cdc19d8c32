"""The file formats that Gazettal knows, recognised by content and never by name."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.cpi import CPI
from marketdata.formats.dispatch import DISPATCH_PRICES, MARKET_REPORTS
from marketdata.formats.liabilities import LIABILITIES
from marketdata.formats.load import LOAD
from marketdata.formats.local_requirement import LOCAL_REQUIREMENT
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.formats.rooftop import ROOFTOP
from marketdata.formats.simulations import SIMULATIONS
from marketdata.formats.weather import WEATHER
from marketdata.reading import Format, Reading, Summary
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
        LOCAL_REQUIREMENT,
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
    wanted = _wanted(format, tables)
    reading = format.read(wanted, options)
    for table in tables:
        if table.sheet and table not in wanted:
            table.notes[:] = ["Not used"]
            table.left_out.clear()
    add_remarks(reading.summary, tables)
    return reading


def add_remarks(summary: Summary, tables: Sequence[Table]) -> None:
    """Tell of what the table reader decided, naming the first file to which each note applies."""
    notes = sorted({(note, table.name) for table in tables for note in table.notes})
    for note, pairs in groupby(notes, key=lambda pair: pair[0]):
        first, *more = (name for _, name in pairs)
        summary.note(f"{note} ({first}{f' and {len(more):,} more' if more else ''})")
    for table in tables:
        for reason, count in table.left_out.items():
            summary.leave_out(count, reason)


def _wanted(format: Format, tables: Sequence[Table]) -> list[Table]:
    """Every file must be of the format, but a workbook or a report may hold other tables too."""
    fitting = [table for table in tables if format.recognises(table)]
    workbooks = {table.workbook for table in fitting if table.workbook}
    reported = any(table.report for table in fitting)
    wanted = []
    for table in tables:
        if table not in fitting:
            if (table.report and reported) or (
                table.workbook in workbooks and not _resembles(table, fitting)
            ):
                continue
            if other := recognise([table]):
                raise ReadError(
                    f"{table.name} holds “{other.title}”, where “{format.title}” is needed."
                )
        wanted.append(table)
    # If no sheet fits, the longest is the one whose missing column is worth naming.
    return wanted if fitting else sorted(wanted, key=len, reverse=True)


def _resembles(table: Table, others: Sequence[Table]) -> bool:
    """Whether a sheet looks meant to be one of the rest, with a heading mistyped."""
    return any(2 * len(set(table.header) & set(o.header)) >= len(o.header) for o in others)
