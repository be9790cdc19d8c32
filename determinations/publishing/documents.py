"""A version's workbook, report and bundle. A publication's are built once and kept."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.crypto import salted_hmac

from determinations.core.editions.edition import Edition
from determinations.exports.bundle import Sealed, bundle
from determinations.exports.workbook import workbook
from determinations.models import Version
from determinations.publishing.snapshots import last_years_edition
from determinations.storage import files as storage

DIGEST_LENGTH = 64


class Document(NamedTuple):
    extension: str
    media_type: str
    build: Callable[[Version, Edition, Sealed | None], bytes]


def _workbook(version: Version, edition: Edition, sealed: Sealed | None) -> bytes:
    return workbook(edition)


def _report(version: Version, edition: Edition, sealed: Sealed | None) -> bytes:
    # Matplotlib takes half a second to import, which only a report should pay.
    report = import_module("determinations.exports.report").report
    # A report says the same whenever it is built, whatever has since become of last year's.
    before = last_years_edition(version, public=edition.public, as_at=version.published_at)
    return bytes(report(edition, before, settings.PUBLISHER))


def _bundle(version: Version, edition: Edition, sealed: Sealed | None) -> bytes:
    return bundle(edition, lambda sha256: storage.read(storage.upload_name(sha256)), sealed)


DOCUMENTS = {
    "report": Document("pdf", "application/pdf", _report),
    "workbook": Document(
        "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook
    ),
    "bundle": Document("zip", "application/zip", _bundle),
}


def build(version: Version, edition: Edition, sealed: Sealed | None, name: str) -> bytes:
    since = {
        "published_at": edition.published_at and timezone.localtime(edition.published_at),
        "withdrawal": version.determination.withdrawal,
        "digest": sealed.seal.digest if sealed else "",
    }
    return DOCUMENTS[name].build(version, edition.model_copy(update=since), sealed)


def content_tag(version: Version, sealed: Sealed, name: str) -> str:
    """Names a published document, and changes only if the publication is withdrawn."""
    withdrawn = "-withdrawn" if version.determination.withdrawn_at else ""
    return f"{sealed.seal.digest}-{'public' if sealed.salt is None else 'full'}-{name}{withdrawn}"


def keep(tag: str, content: bytes) -> None:
    stored = f"documents/{tag}"
    default_storage.delete(stored)
    storage.keep(stored, _signature(stored, content) + content)


def kept(tag: str) -> bytes:
    """The file opens with a keyed hash, so that one cut short or altered is built again."""
    stored = f"documents/{tag}"
    try:
        found = storage.read(stored)
    except FileNotFoundError:
        return b""
    content = found[DIGEST_LENGTH:]
    return content if _signature(stored, content) == found[:DIGEST_LENGTH] else b""


def _signature(stored: str, content: bytes) -> bytes:
    return salted_hmac(stored, content, algorithm="sha256").hexdigest().encode()
