"""Files to download."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.text import slugify

from accounts import turns
from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations.browsing.downloads import attachment, document_response, file_response
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import ComponentEdition
from determinations.core.inputs.table_spec import tables_of
from determinations.errors import WrongState
from determinations.exports import csv_files
from determinations.pages.views.opening import open_version
from determinations.publishing.page_cache import cacheable
from determinations.storage import files as storage


def csv_attachment(content: str | Iterable[str], title: str) -> HttpResponse:
    # Excel reads UTF-8 only with a byte-order mark.
    if isinstance(content, str) and not content.isascii():
        content = "\ufeff" + content
    return attachment(content, f"{slugify(title) or 'table'}.csv", "text/csv; charset=utf-8")


def _refuse_if_stale(component: ComponentEdition) -> None:
    # A page can say that it is out of date. A CSV file, once saved, cannot.
    if component.status != "current":
        raise WrongState("This result is out of date. Calculate it, then download.")


@access(get=Rule.ANYONE)
def document(request: HttpRequest, slug: str, number: int, name: str) -> HttpResponse:
    return document_response(open_version(request, slug, number), name)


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
    download = KINDS[component.kind].downloads.get(name) if component.kind in KINDS else None
    if download is None or not component.arrays:
        raise Http404
    _refuse_if_stale(component)
    throttle(request, "bulk-download")
    turns.wait_for(request, "exports")
    return csv_attachment(download.write(storage.load_arrays(component.arrays)), f"{key} {name}")


@access(get=Rule.ANYONE)
def template(request: HttpRequest, kind: str, name: str) -> HttpResponse:
    spec = tables_of(KINDS[kind].inputs).get(name) if kind in KINDS else None
    if spec is None:
        raise Http404
    headings = [column.heading for column in spec.columns.values()]
    return csv_attachment(csv_files.write([headings]), f"{spec.label} template")
