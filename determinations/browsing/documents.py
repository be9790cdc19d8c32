"""The workbook, report or bundle that a request asks for."""

from accounts import turns
from determinations.browsing.requested import RequestedVersion
from determinations.publishing import building, documents
from determinations.publishing.documents import DOCUMENTS

__all__ = ["DOCUMENTS", "content_of", "content_tag"]


def content_tag(requested: RequestedVersion, name: str) -> str:
    assert requested.sealed
    return documents.content_tag(requested.version, requested.sealed, name)


def content_of(requested: RequestedVersion, name: str) -> bytes:
    version, sealed = requested.version, requested.sealed
    if not sealed:
        return documents.build(version, requested.edition, None, name)
    if content := documents.kept(tag := content_tag(requested, name)):
        return content
    if not requested.public:
        documents.keep(tag, content := documents.build(version, requested.edition, sealed, name))
        return content
    turns.wait_for(requested.request, "builds")
    if not (content := documents.kept(tag)):
        building.build_now(version, name)
    return content or documents.kept(tag)
