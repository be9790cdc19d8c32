"""The workings of a number, the trail that led to it, and the sources at the end of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from determinations.core.calculating.file import Citation
from determinations.core.editions.located import Located
from determinations.core.editions.spread import inputs_behind
from determinations.core.inputs.paths import input_name
from determinations.pages.display.links import figure, workings_url
from workings.record import DEFAULT_NOTE

LONGEST = 40
MOST_SOURCES, MOST_NAMED = 12, 4


@dataclass
class Trail:
    steps: Sequence[Located]
    query: str

    def url(self, *further: Located, upto: int | None = None) -> str:
        first, *then = [*self.steps[:upto], *further][-LONGEST:]
        return workings_url(first, self.query, then)

    def link(self, at: Located) -> Any:
        return figure(at, url=self.url(at))

    def earlier(self) -> list[tuple[Located, str]]:
        return [(at, self.url(upto=n)) for n, at in enumerate(self.steps[:-1], 1)]


@dataclass
class Source:
    citation: Citation | None
    inputs: list[tuple[str, str]] = field(default_factory=list)
    count: int = 0

    @property
    def more(self) -> int:
        return self.count - len(self.inputs)


def sources_of(trail: Trail) -> list[Source]:
    """Every source that the trail's last number rests on, with some of the inputs from each."""
    at = trail.steps[-1]
    found: dict[str, Source] = {}
    behind = [] if at.node.withheld else inputs_behind(at.edition, *at.place)
    for (key, path), is_link in reversed(behind):
        component = at.edition.component(key)
        if is_link or component is None or component.record is None:
            continue
        number = Located.find(at.edition, key, f"input/{path}")
        citation = component.source_of(path)
        if number and citation is None and number.node.note == DEFAULT_NOTE:
            continue
        source = found.setdefault(str(citation or ""), Source(citation))
        source.count += 1
        if len(source.inputs) < MOST_NAMED:
            entries = (e.label for e in component.record.inputs if e.name == input_name(path))
            label = number.node.label if number else f"{next(entries, path)} (files)"
            source.inputs.append((label, trail.link(number) if number else ""))
    return sorted(found.values(), key=lambda source: source.citation is None)


def sources_context(trail: Trail) -> dict[str, Any]:
    sources = sources_of(trail)
    return {"sources": sources[:MOST_SOURCES], "more_sources": len(sources[MOST_SOURCES:])}
