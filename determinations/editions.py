"""The edition of a version that a reader gets."""

from determinations.core.edition import ComponentEdition, Edition
from determinations.core.links import references
from determinations.core.program import VERSION
from determinations.graph import Graph
from determinations.models import Dataset

DETAILS = (
    "title", "note", "number", "stage", "jurisdiction", "year", "legal_basis", "reasons",
    "findings", "effective_from", "consultation_closes",
)  # fmt: skip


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
        program=VERSION,
        slug=version.determination.slug,
        components=components,
        datasets={d.id: d.info() for d in Dataset.objects.filter(pk__in=used).order_by("id")},
        **{name: getattr(version, name) for name in DETAILS},
    )
