"""Files to download."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations import storage
from determinations.core.edition import ComponentEdition
from determinations.core.kinds import KINDS
from determinations.core.model import specs_of
from determinations.core.table_spec import Rows
from determinations.documents import DOCUMENTS, content_of
from determinations.editions import edition_of, snapshot_id
from determinations.exports import csv_files
from determinations.exports.determination_file import determination_file
from determinations.page_cache import cacheable
from determinations.publishing import NotNow
from determinations.views.opening import Opened, open_version


def attachment(content: bytes | str | Iterable[str], name: str, content_type: str) -> HttpResponse:
    whole = isinstance(content, bytes | str)
    response = (HttpResponse if whole else StreamingHttpResponse)(
        content, content_type=content_type
    )
    response["Content-Disposition"] = content_disposition_header(True, name)
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def csv_attachment(content: str | Iterable[str], title: str) -> HttpResponse:
    # Excel reads UTF-8 only with a byte-order mark.
    if isinstance(content, str) and not content.isascii():
        content = "\ufeff" + content
    return attachment(content, f"{slugify(title) or 'table'}.csv", "text/csv; charset=utf-8")


def _refuse_if_stale(component: ComponentEdition) -> None:
    # A page can say that it is out of date. A CSV file, once saved, cannot.
    if component.status != "current":
        raise NotNow("This result is out of date. Calculate it, then download.")


def document_response(opened: Opened, name: str) -> HttpResponse:
    version, document = opened.version, DOCUMENTS[name]
    edition = "public" if opened.public else "full"
    etag = f'"{snapshot_id(version)}-{edition}-{name}"' if version.is_published else None
    response = get_conditional_response(opened.request, etag=etag) if etag else None
    if response is None:
        standing = version.stage if version.is_published else "unpublished"
        full = "" if opened.public else "-full"
        stem = f"{version.determination.slug}-v{version.number}-{standing}{full}"
        content = content_of(version, name, public=opened.public)
        response = attachment(content, f"{stem}.{document.extension}", document.media_type)
    if etag:
        response["ETag"] = etag
    return cacheable(response) if response.status_code == 200 else response


@access(get=Rule.ANYONE)
def document(request: HttpRequest, slug: str, number: int, name: str) -> HttpResponse:
    return document_response(open_version(request, slug, number), name)


def file_response(opened: Opened) -> HttpResponse:
    version = opened.version
    content = determination_file(edition_of(version, public=False))
    name = f"{version.determination.slug}-v{version.number}.json"
    return attachment(content, name, "application/json")


@access(get=Rule.STAFF)
def file(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    return file_response(open_version(request, slug, number))


@access(get=Rule.ANYONE)
def table(request: HttpRequest, slug: str, number: int, key: str, index: int) -> HttpResponse:
    shown = open_version(request, slug, number).shown(key)
    _refuse_if_stale(shown.component)
    record, tables = shown.record, shown.all_tables
    if not 1 <= index <= len(tables):
        raise Http404
    chosen = tables[index - 1]
    return cacheable(csv_attachment(csv_files.table_csv(record, chosen), f"{key} {chosen.title}"))


@access(get=Rule.ANYONE)
def bulk(request: HttpRequest, slug: str, number: int, key: str, name: str) -> HttpResponse:
    component = open_version(request, slug, number).component(key)
    download = KINDS[component.kind].downloads.get(name)
    if download is None or not component.arrays:
        raise Http404
    _refuse_if_stale(component)
    throttle(request, "bulk-download")
    return csv_attachment(download.write(storage.load_arrays(component.arrays)), f"{key} {name}")


@access(get=Rule.ANYONE)
def template(request: HttpRequest, kind: str, name: str) -> HttpResponse:
    spec = specs_of(KINDS[kind].inputs).get(name) if kind in KINDS else None
    if not isinstance(spec, Rows):
        raise Http404
    headings = [column.heading for column in spec.columns.values()]
    return csv_attachment(csv_files.write([headings]), f"{spec.label} template")
