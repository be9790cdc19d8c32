"""Responses that carry a file, the same from a page as from the API."""

from collections.abc import Iterable

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header

from determinations.browsing.documents import DOCUMENTS, content_of, content_tag
from determinations.browsing.requested import RequestedVersion
from determinations.exports.determination_file import determination_file
from determinations.models import Submission
from determinations.publishing.page_cache import cacheable
from determinations.publishing.snapshots import edition_of
from determinations.storage import files as storage


def attachment(content: bytes | str | Iterable[str], name: str, content_type: str) -> HttpResponse:
    whole = isinstance(content, bytes | str)
    response = (HttpResponse if whole else StreamingHttpResponse)(
        content, content_type=content_type
    )
    response["Content-Disposition"] = content_disposition_header(True, name)
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def document_response(requested: RequestedVersion, name: str) -> HttpResponse:
    version, document = requested.version, DOCUMENTS[name]
    etag = f'"{content_tag(requested, name)}"' if version.is_published else None
    response = get_conditional_response(requested.request, etag=etag) if etag else None
    if response is None:
        standing = version.stage if version.is_published else "unpublished"
        standing = "withdrawn" if version.determination.withdrawn_at else standing
        full = "" if requested.public else "-full"
        stem = f"{version.determination.slug}-v{version.number}-{standing}{full}"
        content = content_of(requested, name)
        response = attachment(content, f"{stem}.{document.extension}", document.media_type)
    if etag:
        response["ETag"] = etag
    return cacheable(response) if response.status_code == 200 else response


def file_response(requested: RequestedVersion) -> HttpResponse:
    version = requested.version
    content = determination_file(edition_of(version, public=False))
    name = f"{version.determination.slug}-v{version.number}.json"
    return attachment(content, name, "application/json")


def attachment_response(lodged: Submission) -> HttpResponse:
    if not lodged.attachment:
        raise Http404
    return attachment(
        storage.read(lodged.attachment), lodged.attachment_name, "application/octet-stream"
    )
