"""The file formats that Gazettal knows, recognised by content and never by name."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib import import_module
from itertools import groupby
from pkgutil import iter_modules

from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.tables import Options, Table, nem12, read_tables


@cache
def known_formats() -> dict[str, Format]:
    """Each format that a module of this package declares, in the order that they are tried."""
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    found = {v.name: v for m in modules for v in vars(m).values() if isinstance(v, Format)}
    return dict(sorted(found.items(), key=lambda item: (item[1].rank, item[0])))


def recognise(tables: Sequence[Table]) -> Format | None:
    return next((f for f in known_formats().values() if any(map(f.recognises, tables))), None)


def read_together(tables: Sequence[Table], options: Options) -> tuple[str, Summary] | None:
    """The title and summary of files of two formats, where one is `priced_by` the other."""
    present = [f for f in known_formats().values() if any(map(f.recognises, tables))]
    for format in present:
        if format.priced_by and present[0].name == format.priced_by[0]:
            other = known_formats()[format.priced_by[1]]
            theirs = [table for table in tables if present[0].recognises(table)]
            summary = read_as(format, [t for t in tables if t not in theirs], options).summary
            summary.note(f"Prices from {read_as(other, theirs, options).summary.span}")
            return paired_title(format), summary
    return None


def paired_title(format: Format) -> str:
    return f"{format.title} with dispatch prices"


def read(format: Format, files: Iterable[File], options: Options | None = None) -> ParsedData:
    """Read files as one format, or raise `ReadError`."""
    return read_as(format, read_tables(files, options), options or {})


def read_as(format: Format, tables: Sequence[Table], options: Options) -> ParsedData:
    wanted = _wanted(format, tables)
    parsed = format.read(wanted, options)
    for table in tables:
        if table.sheet and table not in wanted:
            table.notes[:] = ["Not used"]
            table.left_out.clear()
    add_remarks(parsed.summary, tables)
    return parsed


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
    reported = any(_is_mms(table) for table in fitting)
    wanted = []
    for table in tables:
        if table not in fitting:
            if (_is_mms(table) and reported) or (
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


def _is_mms(table: Table) -> bool:
    return table.report not in ("", nem12.REPORT)


def _resembles(table: Table, others: Sequence[Table]) -> bool:
    """Whether a sheet looks meant to be one of the rest, with a heading mistyped."""
    return any(2 * len(set(table.header) & set(o.header)) >= len(o.header) for o in others)
