"""A version as readers see it. Pages, the API and every download are drawn from one of these.

A snapshot is two editions as JSON, the full and the public. Add fields with defaults; for any
other change, raise `SNAPSHOT_FORMAT` and keep reading the earlier numbers.
"""

from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, Field

from determinations.core.calculating.file import Citation
from determinations.core.inputs.paths import covered, enclosing
from marketdata.parsed import Summary
from workings.record import DEFAULT_NOTE, Node, Record
from workings.units import Unit

SNAPSHOT_FORMAT = 3


def united(node: Node, unit: str = "") -> Node:
    """A node that shows the unit it is measured in."""
    unit = (unit or node.scope.unit).removesuffix("/*")
    if node.unit.symbol or not unit:
        return node
    return node.model_copy(update={"unit": Unit(unit, node.unit.places)})


class FileInfo(BaseModel):
    name: str
    sha256: str
    size: int


class DatasetInfo(BaseModel):
    title: str
    files: list[FileInfo]
    options: dict[str, str] = Field(default_factory=dict)
    summary: Summary | None = None
    # The SHA-256 of each file inside those that are archives.
    packed: list[str] = Field(default_factory=list)


class ComponentEdition(BaseModel):
    key: str
    kind: str
    kind_title: str
    title: str
    status: str = "current"
    simulated: bool = False
    inputs: dict[str, Any]
    record: Record | None = None
    # The stored file of the result's arrays. The public edition names it only if all is public.
    arrays: str = ""
    sources: dict[str, Citation] = Field(default_factory=dict)
    confidential: list[str] = Field(default_factory=list)
    released: list[str] = Field(default_factory=list)
    # In the public edition: something that this rests on is confidential, here or upstream.
    restricted: bool = False
    # The year that its headlines are for: its own, or else the version's.
    year: str = ""
    # The identity of each typed row, by table.
    row_ids: dict[str, list[int]] = Field(default_factory=dict)
    # In an unpublished version: the tables whose confidential marks await confirmation.
    unsure: list[str] = Field(default_factory=list)

    def source_of(self, path: str) -> Citation | None:
        """An input's own source, or else its row's or its table's. A default is from neither."""
        node = self.record.nodes.get(f"input/{path}") if self.record else None
        places = [path] if node and node.note == DEFAULT_NOTE else enclosing(path)
        cited = [place for place in places if place in self.sources]
        return self.sources[cited[-1]] if cited else None

    def is_confidential(self, path: str) -> bool:
        return covered(path, set(self.confidential))

    def headlines(self) -> list[tuple[str, Node]]:
        record = self.record
        if record is None:
            return []
        return [
            (name, record.figure(name)) for name in record.headlines or list(record.figures)[:1]
        ]

    def headline_label(self, node: Node) -> str:
        """Its label, naming its year."""
        year = node.scope.year or self.year
        if not year or year in node.label:
            return node.label
        return f"{node.label.removesuffix(' this year')}, {year}"

    def labelled_headlines(self) -> list[tuple[str, Node]]:
        return [(self.headline_label(node), united(node)) for _, node in self.headlines()]

    @property
    def lead_in(self) -> str:
        """Words to put before the first sentence, if that does not name the year."""
        first = next(iter(self.record.sentences()), "") if self.record else ""
        return f"For {self.year}: " if first and self.year and self.year not in first else ""

    def failed_checks(self) -> dict[str, Node]:
        if self.record is None:
            return {}
        outcomes = self.record.check_values()
        return {n: self.record.nodes[self.record.checks[n]] for n, ok in outcomes.items() if not ok}


def topic_key(topic: str) -> str:
    return " ".join(topic.split()).casefold()


class Raised(BaseModel):
    """What one released submission raised."""

    stakeholder: str
    # Each topic that the submission raised, and the response.
    issues: list[tuple[str, str]]
    # The submission's number, or 0 in a snapshot from before that was kept.
    reference: int = 0


class Consultation(BaseModel):
    received: int
    submissions: list[Raised]

    def summary(self) -> str:
        count = "One submission was" if self.received == 1 else f"{self.received} submissions were"
        withheld = self.received - len(self.submissions)
        return f"{count} received on the draft." + (
            f" Confidential or not released: {withheld}." if withheld else ""
        )

    def _spellings(self) -> dict[str, str]:
        """Each topic's first spelling, since topics that differ in capitals or spaces are one."""
        raised = [topic for each in self.submissions for topic, _ in each.issues]
        return {topic_key(topic): topic for topic in reversed(raised)}

    def topics(self) -> list[str]:
        return [topic for _, topic in sorted(self._spellings().items())]

    def who_raised_what(self) -> list[list[str]]:
        keys, rows = sorted(self._spellings()), []
        for raised in self.submissions:
            own = {topic_key(topic) for topic, _ in raised.issues}
            rows.append([raised.stakeholder, *("Yes" if key in own else "Nil" for key in keys)])
        return rows

    def responses(self) -> list[tuple[str, str, str]]:
        """Topic, stakeholder and response, by topic."""
        spelt = self._spellings()
        listed = [
            (spelt[topic_key(topic)], raised.stakeholder, text)
            for raised in self.submissions
            for topic, text in raised.issues
            if text
        ]
        return sorted(listed, key=lambda item: topic_key(item[0]))


class Edition(BaseModel):
    format: int
    program: str
    public: bool = False
    title: str
    note: str = ""
    slug: str = ""
    number: int = 1
    stage: str = ""
    jurisdiction: str = ""
    year: str = ""
    legal_basis: str = ""
    reasons: str = ""
    findings: str = ""
    effective_from: date | None = None
    consultation_closes: date | None = None
    published_at: datetime | None = None
    consultation: Consultation | None = None
    components: list[ComponentEdition]
    datasets: dict[str, DatasetInfo] = Field(default_factory=dict)
    libraries: dict[str, str] = Field(default_factory=dict)
    # These two are known only after publication, so they are for documents and not in a snapshot.
    digest: str = Field(default="", exclude=True)
    withdrawal: str = Field(default="", exclude=True)

    def to_json(self) -> str:
        return self.model_dump_json(exclude_defaults=True)

    def failed_checks(self) -> list[tuple[str, str]]:
        """Each failed check's component and label. These are stated as findings."""
        return [
            (c.title, node.label) for c in self.components for node in c.failed_checks().values()
        ]

    def component(self, key: str) -> ComponentEdition | None:
        return next((component for component in self.components if component.key == key), None)

    @property
    def holds_secrets(self) -> bool:
        return not self.public and any(component.confidential for component in self.components)

    @property
    def standing(self) -> str:
        """What this is, in words that no reader can mistake for something more settled."""
        if self.withdrawal:
            return "Withdrawn"
        if self.published_at is None:
            return "Unpublished working copy"
        return {"draft": "Draft, not final", "final": "Final", "amended": "Amended final"}[
            self.stage
        ]
