"""Files to download."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from accounts.access import Rule, access
from determinations import storage
from determinations.core.kinds import KINDS
from determinations.core.model import specs_of
from determinations.core.table_spec import Rows
from determinations.exports import csv_files
from determinations.views.opening import open_version


def attachment(content: bytes | str | Iterable[str], name: str, content_type: str) -> HttpResponse:
    whole = isinstance(content, bytes | str)
    response = (HttpResponse if whole else StreamingHttpResponse)(
        content, content_type=content_type
    )
    response["Content-Disposition"] = content_disposition_header(True, name)
    return response


def csv_attachment(content: str | Iterable[str], title: str) -> HttpResponse:
    # Excel reads UTF-8 only with a byte-order mark.
    if isinstance(content, str) and not content.isascii():
        content = "\ufeff" + content
    return attachment(content, f"{slugify(title) or 'table'}.csv", "text/csv; charset=utf-8")


@access(get=Rule.ANYONE)
def table(request: HttpRequest, slug: str, number: int, key: str, index: int) -> HttpResponse:
    record = open_version(request, slug, number).shown(key).record
    if not 1 <= index <= len(record.tables):
        raise Http404
    chosen = record.tables[index - 1]
    return csv_attachment(csv_files.table_csv(record, chosen), f"{key} {chosen.title}")


@access(get=Rule.ANYONE)
def bulk(request: HttpRequest, slug: str, number: int, key: str, name: str) -> HttpResponse:
    component = open_version(request, slug, number).component(key)
    download = KINDS[component.kind].downloads.get(name)
    if download is None or not component.arrays:
        raise Http404
    return csv_attachment(download.write(storage.load_arrays(component.arrays)), f"{key} {name}")


@access(get=Rule.ANYONE)
def template(request: HttpRequest, kind: str, name: str) -> HttpResponse:
    spec = specs_of(KINDS[kind].inputs).get(name) if kind in KINDS else None
    if not isinstance(spec, Rows):
        raise Http404
    headings = [column.heading for column in spec.columns.values()]
    return csv_attachment(csv_files.write([headings]), f"{spec.label} template")
