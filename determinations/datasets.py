"""Storing uploads as datasets, and opening them again without parsing twice."""

import io
import re
from collections.abc import Iterable, Sequence

import pyarrow as pa
import pyarrow.parquet as pq
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile

from determinations import storage
from determinations.core.data import Shelf, dataset_id, distinct, reading_key
from determinations.core.kinds import KINDS
from determinations.core.model import specs_of
from determinations.core.program import VERSION
from determinations.core.specs import CONTROL_CHARACTERS, Number, Text
from determinations.core.table_spec import Rows
from determinations.models import Dataset
from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File, check_size
from marketdata.formats.dispatch import DISPATCH_PRICES, MARKET_REPORTS
from marketdata.formats.liabilities import LIABILITIES
from marketdata.formats.load import LOAD
from marketdata.options import check_names
from marketdata.reading import Format, Reading, Summary
from marketdata.spelling import quoted
from marketdata.tables import Options, Table, heading_key, read_tables
from workings import Refusal


class StoredShelf(Shelf):
    """A dataset's files, with each reading kept in storage as Parquet."""

    def __init__(self, dataset: Dataset) -> None:
        super().__init__(options=dataset.options)
        self.id = dataset.id
        self._listing = dataset.files

    def files(self) -> list[File]:
        return [
            File(f["name"], storage.read(storage.upload_name(f["sha256"]))) for f in self._listing
        ]

    def names(self) -> list[str]:
        return [file["name"] for file in self._listing]

    def parse(self, format: Format, options: Options) -> Reading:
        name = self._parsed_name(format, options)
        if default_storage.exists(name):
            try:
                table = pq.read_table(pa.BufferReader(storage.read(name)))
                summary = Summary.model_validate_json(table.schema.metadata[b"summary"])
                return Reading(table.to_pandas(), summary)
            except pa.ArrowInvalid:
                pass  # Cut short by a crash, or still being written.
        reading = super().parse(format, options)
        self.remember(format, options, reading)
        return reading

    def remember(self, format: Format, options: Options, reading: Reading) -> None:
        table = pa.Table.from_pandas(reading.frame)
        metadata = table.schema.metadata | {b"summary": reading.summary.model_dump_json()}
        content = io.BytesIO()
        pq.write_table(table.replace_schema_metadata(metadata), content)
        storage.keep(self._parsed_name(format, options), content.getvalue())

    def _parsed_name(self, format: Format, options: Options) -> str:
        return f"parsed/{VERSION}/{self.id}/{reading_key(format, options)}.parquet"


def open_shelf(dataset: str) -> Shelf:
    known = re.fullmatch("[0-9a-f]{64}", dataset) and Dataset.objects.filter(pk=dataset).first()
    if not known:
        raise Refusal(f"There is no dataset {quoted(dataset)}.")
    return StoredShelf(known)


def uploaded(uploads: Sequence[UploadedFile]) -> list[File]:
    for upload in uploads:
        check_size(upload.name, upload.size)
    return [File(CONTROL_CHARACTERS.sub("", upload.name), upload.read()) for upload in uploads]


def store(files: Iterable[File], who: str, options: Options | None = None) -> Dataset:
    """Recognise, parse and keep files. Raises `ReadError`, keeping nothing, if they do not read."""
    by_hash, options = distinct(files), dict(options or {})
    if not by_hash:
        raise ReadError("No file was given.")
    check_names(options)
    if known := Dataset.objects.filter(pk=dataset_id(by_hash, options)).first():
        return known
    tables = read_tables(by_hash.values(), options)
    format, spec = formats.recognise(tables), _closest_input(tables)
    # A dated column of numbers passes for a load, unless it is just what a table input takes.
    if format is None or (format is LOAD and _is_exactly(spec, tables)):
        return keep(by_hash, options, who, spec.label, _table_summary(spec, tables))
    if format is MARKET_REPORTS and any(map(LIABILITIES.recognises, tables)):
        title = f"{LIABILITIES.title} with dispatch prices"
        return keep(by_hash, options, who, title, _settlement_summary(tables, options))
    reading = formats.read_as(format, tables, options)
    dataset = keep(by_hash, options, who, format.title, reading.summary, format.name)
    StoredShelf(dataset).remember(format, options, reading)
    return dataset


def store_shelf(shelf: Shelf, who: str) -> Dataset:
    """Keep files that a component has already read, even if they do not read on their own."""
    try:
        return store(shelf.files(), who, shelf.options)
    except ReadError:
        return keep(distinct(shelf.files()), shelf.options, who, "Files", None)


def keep(
    by_hash: dict[str, File],
    options: Options,
    who: str,
    title: str,
    summary: Summary | None,
    format: str = "",
) -> Dataset:
    for sha256, file in by_hash.items():
        storage.keep(storage.upload_name(sha256), file.content)
    details = {
        "format": format,
        "title": title,
        "files": [
            {"name": f.name, "sha256": h, "size": len(f.content)} for h, f in by_hash.items()
        ],
        "options": dict(options),
        "summary": summary and summary.model_dump(),
        "uploaded_by": who,
    }
    return Dataset.objects.get_or_create(id=dataset_id(by_hash, options), defaults=details)[0]


def _closest_input(tables: Sequence[Table]) -> Rows:
    """The table input, of any kind, whose columns the files come closest to."""
    headings = {heading_key(heading) for table in tables for heading in table.header}
    specs = [
        s for kind in KINDS.values() for s in specs_of(kind.inputs).values() if isinstance(s, Rows)
    ]

    def fit(spec: Rows) -> tuple[int, int]:
        found = {name for heading, name in spec.headings().items() if heading in headings}
        lacking = sum(c.required and name not in found for name, c in spec.columns.items())
        return len(found), -lacking

    return max(specs, key=fit)


def _settlement_summary(tables: Sequence[Table], options: Options) -> Summary:
    """Liabilities may come with the reports that price them. No other kinds of file may mix."""
    reports = [table for table in tables if table.report]
    others = [table for table in tables if not table.report]
    summary = formats.read_as(LIABILITIES, others, options).summary
    summary.note(f"Prices from {formats.read_as(DISPATCH_PRICES, reports, options).summary.span}")
    return summary


def _is_exactly(spec: Rows, tables: Sequence[Table]) -> bool:
    return not spec.bulk and all(spec.fit(table) == len(table.header) > 1 for table in tables)


def _table_summary(spec: Rows, tables: Sequence[Table]) -> Summary:
    if max(map(spec.fit, tables)) < 2:
        longest = max(tables, key=len)
        known = "; ".join(format.title for format in formats.FORMATS.values())
        raise ReadError(
            f"{longest.name} is not a file that Gazettal knows. Its headings are "
            f"{quoted(', '.join(longest.header))}. It reads: {known}; and the template of "
            f"any table."
        )
    tables = spec.pick_sheets(tables)
    for table in tables:
        # Asked now, while the person who has the answers is here.
        for name, position in spec.match(table).items():
            column = spec.columns[name]
            if isinstance(column, Number):
                table.numbers(position)
            elif isinstance(column, Text) and column.dated:
                _ = table.date_order
    summary = Summary(rows=sum(map(len, tables)))
    formats.add_remarks(summary, tables)
    return summary
