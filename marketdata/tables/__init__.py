"""The one table reader. Every upload, pasted block and `files` input comes through here."""

from collections.abc import Iterable

from marketdata import limits
from marketdata.errors import ReadError
from marketdata.files import OLE, ZIP, File, unpack
from marketdata.options import Options
from marketdata.tables import delimited, nem12, workbooks
from marketdata.tables.encoding import decode, is_unicode, table_text
from marketdata.tables.mms import Reports
from marketdata.tables.sniffing import sniff
from marketdata.tables.table import Table, heading_key

__all__ = ["Options", "Table", "decode", "heading_key", "read_pasted", "read_tables"]


def read_tables(files: Iterable[File], options: Options | None = None) -> list[Table]:
    """A table for each text file, each sheet of a workbook, and each kind of MMS table."""
    options = options or {}
    tables: list[Table] = []
    reports, lines = Reports(options), 0
    for file in unpack(files):
        if file.content.startswith((OLE, *ZIP)):
            tables += workbooks.read(file, options, reports)
            continue
        content = table_text(file, options.get("encoding", ""))
        if meters := nem12.read(file.name, content, options):
            tables.append(meters)
            continue
        text = sniff(file.name, content)
        lines += text.lines
        if lines > limits.MOST_ROWS:
            raise ReadError(f"{file.name} goes past the limit of {limits.MOST_ROWS:,} rows.")
        if not reports.take(text):
            tables.append(delimited.read(text, options))
            if not options.get("encoding") and not is_unicode(file.content):
                tables[-1].undeclared = file.content
    tables += reports.tables()
    if not tables:
        raise ReadError("No file was given.")
    return tables


def read_pasted(
    text: str, headings: Iterable[str], columns: list[str], options: Options | None = None
) -> Table:
    """A pasted block. If no row near its top has any of `headings`, its columns are `columns`."""
    block = sniff("The pasted block", text.lstrip("\ufeff").encode(errors="replace"))
    known = {heading_key(heading) for heading in headings}
    return delimited.read_block(block, known, columns, options or {})
