"""The edition of a version that a reader gets."""

import uuid
from functools import lru_cache

from determinations import consultation
from determinations.core.edition import SNAPSHOT_FORMAT, ComponentEdition, Edition
from determinations.core.links import references
from determinations.core.program import VERSION
from determinations.core.public import public_edition
from determinations.graph import Graph
from determinations.models import Dataset, Snapshot, Version

DETAILS = (
    "title", "note", "number", "stage", "jurisdiction", "year", "legal_basis", "reasons",
    "findings", "effective_from", "consultation_closes",
)  # fmt: skip


def edition_of(version: Version, *, public: bool, graph: Graph | None = None) -> Edition:
    if version.is_published:
        return published_edition(version, public=public)
    full = working_edition(graph or Graph(version))
    return public_edition(full) if public else full


def snapshot_id(version: Version) -> uuid.UUID:
    return Snapshot.objects.values_list("pk", flat=True).get(version=version)


def published_edition(version: Version, *, public: bool = True) -> Edition:
    """Read from the snapshot alone. It is shared between requests, so never to be changed."""
    return _thaw(snapshot_id(version), "public" if public else "full")


@lru_cache(maxsize=32)
def _thaw(snapshot: uuid.UUID, edition: str) -> Edition:
    return Edition.model_validate_json(
        Snapshot.objects.values_list(edition, flat=True).get(pk=snapshot)
    )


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
        )
        for key, component in graph.components.items()
    ]
    used = {r["dataset"] for c in components for _, r in references(c.inputs, "dataset")}
    return Edition(
        format=SNAPSHOT_FORMAT,
        program=VERSION,
        consultation=consultation.record_for(version),
        slug=version.determination.slug,
        components=components,
        datasets={d.id: d.info() for d in Dataset.objects.filter(pk__in=used).order_by("id")},
        **{name: getattr(version, name) for name in DETAILS},
    )
