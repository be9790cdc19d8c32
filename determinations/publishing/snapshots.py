"""The edition of a version that a reader gets."""

import json
from datetime import datetime
from functools import lru_cache
from typing import Any

from determinations.core.calculating.program import VERSION, library_versions
from determinations.core.editions.edition import SNAPSHOT_FORMAT, ComponentEdition, Edition
from determinations.core.editions.public import public_edition
from determinations.core.inputs.datasets import digest
from determinations.errors import BrokenSeal
from determinations.exports.bundle import Sealed
from determinations.models import Version
from determinations.publishing import consultation, sealing
from determinations.runs.graph import Graph
from determinations.storage.datasets import infos_named_in
from marketdata.years import Year
from workings.record import Record

DETAILS = (
    "title", "note", "number", "stage", "jurisdiction", "year", "legal_basis", "reasons",
    "findings", "effective_from", "consultation_closes",
)  # fmt: skip


def edition_of(version: Version, *, public: bool, graph: Graph | None = None) -> Edition:
    if version.is_published:
        return published_edition(version, public=public)
    full = working_edition(graph or Graph(version))
    return public_edition(full) if public else full


def published_edition(version: Version, *, public: bool = True) -> Edition:
    """Read from the snapshot alone. It is shared between requests, so never to be changed."""
    return thaw(version, sealing.read(version, public=public))


def last_years_decision(version: Version, as_at: datetime | None = None) -> Version | None:
    """What stood for the year before, now or `as_at` a time: not a draft, and not withdrawn."""
    before = version.last_year(as_at)
    if before is None or before.stage == Version.Stage.DRAFT:
        return None
    withdrawn = before.determination.withdrawn_at
    if withdrawn and (as_at is None or withdrawn <= as_at):
        return None
    # A version that was rolled forward may since have been given any year.
    if before.year and version.year and Year(before.year).start + 1 != Year(version.year).start:
        return None
    return before


def last_years_edition(
    version: Version, *, public: bool = True, as_at: datetime | None = None
) -> Edition | None:
    before = last_years_decision(version, as_at)
    try:
        return published_edition(before, public=public) if before else None
    except BrokenSeal:
        return None


def thaw(version: Version, sealed: Sealed) -> Edition:
    """The edition in a checked snapshot. Pages also show the version's row, which must agree."""
    edition = _parsed(sealed.text)
    if any(getattr(version, name) != getattr(edition, name) for name in (*DETAILS, "published_at")):
        raise sealing.broken(version, "its details are not those that were published")
    return edition


@lru_cache(maxsize=32)
def _parsed(text: str) -> Edition:
    return Edition.model_validate_json(text)


def content_digest(edition: Edition) -> str:
    """What an approver approves: a digest of all that will be published, except its date."""
    # Anyone can lodge a submission, and must not be able to hold up publication by doing so.
    left_out: Any = {
        "published_at": True,
        "libraries": True,
        "program": True,
        "consultation": {"received": True, "submissions": {"__all__": {"reference"}}},
        "components": {"__all__": {"arrays"}},
    }
    content = edition.model_dump(mode="json", exclude=left_out, exclude_defaults=True)
    if content.get("consultation") == {"submissions": []}:
        del content["consultation"]
    # PostgreSQL gives the names in a JSON column back in an order of its own.
    return digest(json.dumps(content, sort_keys=True).encode())


def _findings(version: Version, edition: Edition) -> str:
    """Findings copied from the version before are kept only while the same checks fail."""
    earlier = version.determination.versions.filter(number__lt=version.number)
    previous = earlier.last() if version.findings else None
    ready = all(component.status == "current" for component in edition.components)
    if not (previous and ready and previous.findings == version.findings):
        return str(version.findings)
    failed = [
        {(c.key, name) for c in each.components for name in c.failed_checks()}
        for each in (published_edition(previous, public=False), edition)
    ]
    return str(version.findings) if failed[0] == failed[1] else ""


def working_edition(graph: Graph) -> Edition:
    """The full edition of an unpublished version. Stale results are in it, marked by status."""
    version = graph.version
    components = [
        ComponentEdition(
            key=key,
            kind=component.kind,
            kind_title=component.definition.title,
            title=component.title,
            status=graph.status(key),
            simulated=component.definition.simulate is not None,
            inputs=component.inputs,
            record=component.record(),
            arrays=component.arrays or "",
            sources=component.sources,
            confidential=component.confidential,
            released=component.released,
            year=(component.record() or Record()).scope.year or version.year,
            row_ids=component.row_ids,
            unsure=component.unsure,
        )
        for key, component in graph.components.items()
    ]
    edition = Edition(
        format=SNAPSHOT_FORMAT,
        program=VERSION,
        libraries=library_versions(),
        consultation=consultation.record_for(version),
        slug=version.determination.slug,
        components=components,
        datasets=infos_named_in(component.inputs for component in components),
        **{name: getattr(version, name) for name in DETAILS},
    )
    edition.findings = _findings(version, edition)
    return edition
