"""Storing uploads as datasets, and opening them again without parsing twice."""

import io
import re
from collections.abc import Iterable, Sequence

import pyarrow as pa
import pyarrow.parquet as pq
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile

from determinations.core.calculating.kinds import KINDS
from determinations.core.calculating.program import VERSION
from determinations.core.editions.edition import DatasetInfo
from determinations.core.inputs.datasets import (
    DatasetFiles,
    dataset_id,
    distinct,
    packed_digests,
    parsing_key,
)
from determinations.core.inputs.links import Raw, references
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.core.inputs.table_spec import Rows, tables_of
from determinations.models import Dataset
from determinations.storage import files as storage
from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File, check_size
from marketdata.options import check_names
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.spelling import quoted
from marketdata.tables import Options, Table, heading_key, read_tables
from workings import Refusal


class StoredDataset(DatasetFiles):
    """A dataset's files, with their parsed data kept in storage as Parquet."""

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

    def parse(self, format: Format, options: Options) -> ParsedData:
        name = self._parsed_name(format, options)
        if default_storage.exists(name):
            try:
                table = pq.read_table(pa.BufferReader(storage.read(name)))
                summary = Summary.model_validate_json(table.schema.metadata[b"summary"])
                return ParsedData(table.to_pandas(), summary)
            except pa.ArrowInvalid:
                pass  # Cut short by a crash, or still being written.
        parsed = super().parse(format, options)
        self.remember(format, options, parsed)
        return parsed

    def remember(self, format: Format, options: Options, parsed: ParsedData) -> None:
        table = pa.Table.from_pandas(parsed.frame)
        metadata = table.schema.metadata | {b"summary": parsed.summary.model_dump_json()}
        content = io.BytesIO()
        pq.write_table(table.replace_schema_metadata(metadata), content)
        storage.keep(self._parsed_name(format, options), content.getvalue())

    def _parsed_name(self, format: Format, options: Options) -> str:
        return f"parsed/{VERSION}/{self.id}/{parsing_key(format, options)}.parquet"


def open_dataset(dataset: str) -> DatasetFiles:
    known = re.fullmatch("[0-9a-f]{64}", dataset) and Dataset.objects.filter(pk=dataset).first()
    if not known:
        raise Refusal(f"There is no dataset {quoted(dataset)}.")
    return StoredDataset(known)


def info_of(dataset: Dataset) -> DatasetInfo:
    if dataset.packed is None:
        dataset.packed = packed_digests(StoredDataset(dataset).files())
        dataset.save(update_fields=["packed"])
    return dataset.info()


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
        # Uploading a file again is how one that storage has lost is put back.
        _keep_files(by_hash)
        return known
    tables = read_tables(by_hash.values(), options)
    format, spec = formats.recognise(tables), _closest_input(tables)
    # A dated column of numbers passes for a load, unless it is just what a table input takes.
    if format is None or (format.loose and _is_exactly(spec, tables)):
        return keep(by_hash, options, who, spec.label, _table_summary(spec, tables))
    if pair := formats.read_together(tables, options):
        return keep(by_hash, options, who, *pair)
    parsed = formats.read_as(format, tables, options)
    dataset = keep(by_hash, options, who, format.title, parsed.summary, format.name)
    StoredDataset(dataset).remember(format, options, parsed)
    return dataset


def store_files(files: DatasetFiles, who: str) -> Dataset:
    """Keep files that a component has already read, even if they do not read on their own."""
    try:
        return store(files.files(), who, files.options)
    except ReadError:
        return keep(distinct(files.files()), files.options, who, "Files", None)


def keep(
    by_hash: dict[str, File],
    options: Options,
    who: str,
    title: str,
    summary: Summary | None,
    format: str = "",
) -> Dataset:
    _keep_files(by_hash)
    details = {
        "format": format,
        "title": title,
        "files": [
            {"name": f.name, "sha256": h, "size": len(f.content)} for h, f in by_hash.items()
        ],
        "packed": packed_digests(by_hash.values()),
        "options": dict(options),
        "summary": summary and summary.model_dump(),
        "uploaded_by": who,
    }
    return Dataset.objects.get_or_create(id=dataset_id(by_hash, options), defaults=details)[0]


def _keep_files(by_hash: dict[str, File]) -> None:
    for sha256, file in by_hash.items():
        storage.keep(storage.upload_name(sha256), file.content)


def _closest_input(tables: Sequence[Table]) -> Rows:
    """The table input, of any kind, whose columns the files come closest to."""
    headings = {heading_key(heading) for table in tables for heading in table.header}
    specs = [spec for kind in KINDS.values() for spec in tables_of(kind.inputs).values()]

    def fit(spec: Rows) -> tuple[int, int]:
        found = {name for heading, name in spec.headings().items() if heading in headings}
        lacking = sum(c.required and name not in found for name, c in spec.columns.items())
        return len(found), -lacking

    return max(specs, key=fit)


def _is_exactly(spec: Rows, tables: Sequence[Table]) -> bool:
    return not spec.bulk and all(spec.fit(table) == len(table.header) > 1 for table in tables)


def _table_summary(spec: Rows, tables: Sequence[Table]) -> Summary:
    if max(map(spec.fit, tables)) < 2:
        longest = max(tables, key=len)
        known = "; ".join(format.title for format in formats.known_formats().values())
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
            if column.numeric:
                table.numbers(position)
            elif column.is_date:
                _ = table.date_order
    summary = Summary(rows=sum(map(len, tables)))
    formats.add_remarks(summary, tables)
    return summary


def infos_named_in(inputs: Iterable[Raw]) -> dict[str, DatasetInfo]:
    """Each dataset that some components' inputs name, by id."""
    named = {reference["dataset"] for raw in inputs for _, reference in references(raw, "dataset")}
    return {d.id: info_of(d) for d in Dataset.objects.filter(pk__in=named).order_by("id")}
