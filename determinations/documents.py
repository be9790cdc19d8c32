"""A version's workbook, report and bundle. A published version's are built once and kept."""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from django.core.files.storage import default_storage

from determinations import editions, storage
from determinations.core.data import digest
from determinations.core.edition import Edition
from determinations.exports.bundle import bundle
from determinations.exports.workbook import workbook
from determinations.models import Version

DIGEST_LENGTH = 64
# One build at a time, so that a crowd at publication does not each make the same file.
_building = threading.Lock()


class Document(NamedTuple):
    extension: str
    media_type: str
    build: Callable[[Edition], bytes]


def _report(edition: Edition) -> bytes:
    # Matplotlib takes half a second to import, which only a report should pay.
    return bytes(import_module("determinations.exports.report").report(edition))


def _bundle(edition: Edition) -> bytes:
    return bundle(edition, lambda sha256: storage.read(storage.upload_name(sha256)))


DOCUMENTS = {
    "workbook": Document(
        "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", workbook
    ),
    "report": Document("pdf", "application/pdf", _report),
    "bundle": Document("zip", "application/zip", _bundle),
}


def content_of(version: Version, name: str, *, public: bool) -> bytes:
    build = DOCUMENTS[name].build
    if not version.is_published:
        return build(editions.edition_of(version, public=public))
    stored = f"documents/{editions.snapshot_id(version)}/{'public' if public else 'full'}-{name}"
    if content := _kept(stored):
        return content
    with _building:
        if not (content := _kept(stored)):
            content = build(editions.published_edition(version, public=public))
            storage.keep(stored, digest(content).encode() + content)
    return content


def _kept(stored: str) -> bytes:
    """The file opens with its own hash, so that one cut short or half written is not served."""
    kept = storage.read(stored) if default_storage.exists(stored) else b""
    content = kept[DIGEST_LENGTH:]
    return content if digest(content).encode() == kept[:DIGEST_LENGTH] else b""
