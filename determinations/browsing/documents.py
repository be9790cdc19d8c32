"""A version's workbook, report and bundle. A published version's are built once and kept."""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.crypto import salted_hmac

from determinations.browsing.requested import RequestedVersion
from determinations.core.editions.edition import Edition
from determinations.exports.bundle import Sealed, bundle
from determinations.exports.workbook import workbook
from determinations.storage import files as storage

DIGEST_LENGTH = 64
# One build at a time, so that a crowd at publication does not each make the same file.
_building = threading.Lock()


class Document(NamedTuple):
    extension: str
    media_type: str
    build: Callable[[Edition, Sealed | None], bytes]


def _workbook(edition: Edition, sealed: Sealed | None) -> bytes:
    return workbook(edition)


def _report(edition: Edition, sealed: Sealed | None) -> bytes:
    # Matplotlib takes half a second to import, which only a report should pay.
    return bytes(import_module("determinations.exports.report").report(edition))


def _bundle(edition: Edition, sealed: Sealed | None) -> bytes:
    return bundle(edition, lambda sha256: storage.read(storage.upload_name(sha256)), sealed)


DOCUMENTS = {
    "workbook": Document(
        "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook
    ),
    "report": Document("pdf", "application/pdf", _report),
    "bundle": Document("zip", "application/zip", _bundle),
}


def content_tag(requested: RequestedVersion, name: str) -> str:
    """Names a published document, and changes only if the publication is withdrawn."""
    assert requested.sealed
    withdrawn = "-withdrawn" if requested.version.determination.withdrawn_at else ""
    edition = "public" if requested.public else "full"
    return f"{requested.sealed.seal.digest}-{edition}-{name}{withdrawn}"


def content_of(requested: RequestedVersion, name: str) -> bytes:
    if not requested.sealed:
        return _build(requested, name)
    stored = f"documents/{content_tag(requested, name)}"
    if content := _kept(stored):
        return content
    with _building:
        if not (content := _kept(stored)):
            content = _build(requested, name)
            default_storage.delete(stored)
            storage.keep(stored, _signature(stored, content) + content)
    return content


def _build(requested: RequestedVersion, name: str) -> bytes:
    edition, sealed = requested.edition, requested.sealed
    since = {
        "published_at": edition.published_at and timezone.localtime(edition.published_at),
        "withdrawal": requested.version.determination.withdrawal,
        "digest": sealed.seal.digest if sealed else "",
    }
    return DOCUMENTS[name].build(edition.model_copy(update=since), sealed)


def _signature(stored: str, content: bytes) -> bytes:
    return salted_hmac(stored, content, algorithm="sha256").hexdigest().encode()


def _kept(stored: str) -> bytes:
    """The file opens with a keyed hash, so that one cut short or altered is built again."""
    kept = storage.read(stored) if default_storage.exists(stored) else b""
    content = kept[DIGEST_LENGTH:]
    return content if _signature(stored, content) == kept[:DIGEST_LENGTH] else b""
