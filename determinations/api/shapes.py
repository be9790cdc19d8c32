"""What the API answers with. The OpenAPI document is derived from these."""

from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, Field

from determinations.browsing.requested import RequestedVersion
from determinations.core.calculating.file import Citation
from determinations.core.editions.edition import ComponentEdition, DatasetInfo
from determinations.core.editions.seal import Seal
from determinations.models import Version
from determinations.runs.graph import STATUS_LABELS, Graph
from workings.record import Record


class Fault(BaseModel):
    path: str
    message: str


class Error(BaseModel):
    detail: str
    problems: list[Fault] = Field(default_factory=list)
    question: dict[str, Any] | None = None
    doubts: dict[str, str] | None = Field(None, description="What blocks review, by name.")


class DatasetOut(DatasetInfo):
    id: str


class ComponentOut(BaseModel):
    key: str
    kind: str
    title: str
    status: str = Field(description=f"One of: {', '.join(STATUS_LABELS)}.")
    inputs: dict[str, Any]
    figures: dict[str, str] = Field(
        description="Empty unless the status is current. A withheld figure is “Confidential”."
    )
    checks: dict[str, bool]
    warnings: list[str]
    notes: list[str]
    sources: dict[str, Citation]
    confidential: list[str]
    released: list[str]
    year: str = Field("", description="The year that its headline figures are for.")
    method_revision: int | None = Field(None, description="That of its kind, when calculated.")
    row_ids: dict[str, list[int]] = Field({}, description="Each typed row's identity, by table.")
    revision: int | None = None
    progress: float | None = None
    problems: list[Fault] = Field(default_factory=list)


class VersionSummary(BaseModel):
    slug: str
    number: int
    title: str
    state: str = Field(description="editing, in_review or published.")
    stage: str = Field(description="draft, final or amended.")
    jurisdiction: str
    subject: str
    year: str
    published_at: datetime | None
    withdrawal: str = Field(description="When and why it was withdrawn, or nothing.")
    url: str
    page: str


class VersionOut(VersionSummary):
    note: str
    legal_basis: str
    reasons: str
    findings: str
    effective_from: date | None
    consultation_closes: date | None
    revision: int
    doubts: dict[str, str] = Field(description="For staff: what blocks review, by name.")
    digest: str | None = Field(description="That of its seal, once it is published.")
    seal: Seal | None
    components: list[ComponentOut]


class Listing(BaseModel):
    """One page of a list. A subclass adds its `results`."""

    count: int
    next: str | None = Field(description="The address of the next page.")


class VersionList(Listing):
    results: list[VersionSummary]


def summary(version: Version) -> dict[str, Any]:
    addresses = {
        "slug": version.determination.slug,
        "withdrawal": version.determination.withdrawal,
        "url": version.url("api-version"),
        "page": version.get_absolute_url(),
    }
    return {
        name: getattr(version, name)
        for name in VersionSummary.model_fields
        if name not in addresses
    } | addresses


def version_out(requested: RequestedVersion) -> dict[str, Any]:
    values = summary(requested.version)
    values["components"] = [component_out(requested, c) for c in requested.edition.components]
    seal = requested.sealed.seal if requested.sealed else None
    values |= {"seal": seal, "digest": seal and seal.digest, "doubts": requested.doubts}
    values["findings"] = requested.edition.findings
    more = {
        name: getattr(requested.version, name)
        for name in VersionOut.model_fields
        if name not in values
    }
    return VersionOut(**values, **more).model_dump(mode="json")


def component_out(requested: RequestedVersion, component: ComponentEdition) -> ComponentOut:
    # A script must never take last week's figure for this week's inputs.
    record = component.record if component.record and component.status == "current" else Record()
    shared = (
        "key",
        "kind",
        "title",
        "status",
        "inputs",
        "sources",
        "confidential",
        "released",
        "year",
        "row_ids",
    )
    return ComponentOut(
        figures=record.figure_values(),
        checks=record.check_values(),
        warnings=[*filter(None, [requested.version.determination.withdrawal]), *record.warnings],
        notes=record.notes,
        method_revision=record.revision if record.nodes else None,
        **{name: getattr(component, name) for name in shared},
        **(_work(requested.graph, component) if requested.editable else {}),
    )


def _work(graph: Graph, component: ComponentEdition) -> dict[str, Any]:
    work: dict[str, Any] = {"revision": graph.components[component.key].revision}
    if component.status != "current" and (run := graph.runs.get(component.key)):
        work |= {
            "progress": run.progress,
            "problems": [Fault(path=p, message=m) for p, m in run.problems],
        }
    return work
