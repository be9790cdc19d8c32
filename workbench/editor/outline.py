"""An unpublished version at a glance: each component's state and answer, and the next step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import in_words
from determinations.models import Component, Version
from determinations.runs.graph import STATUS_LABELS, Graph
from workbench.desk.threads import open_counts
from workbench.editor.movement import Summary, summarise
from workings import Problem


@dataclass
class Entry:
    component: Component
    status: str
    state: str
    uses: list[str]
    feeds: list[str]
    summary: Summary | None = None
    # What is still to be entered, or why it was refused.
    detail: str = ""
    comments: int = 0


class Step(NamedTuple):
    """`url` is blank when there is only waiting to do."""

    words: str
    url: str = ""
    posts: bool = False


def entries(graph: Graph) -> list[Entry]:
    comments = open_counts(graph.version)
    return [replace(_entry(graph, key), comments=comments[key]) for key in graph.order]


def _entry(graph: Graph, key: str) -> Entry:
    component, status = graph.components[key], graph.status(key)
    titles = {other: c.title for other, c in graph.components.items()}
    entry = Entry(
        component,
        status,
        STATUS_LABELS[status],
        [titles[other] for other in graph.linked[key] if other in titles],
        [titles[other] for other in graph.order if key in graph.linked[other]],
    )
    if status == "current" and (record := component.record()):
        entry.summary = summarise(record)
    elif missing := list(dict.fromkeys(_missing(component, graph.version))):
        entry.status, entry.state = "unfilled", "To fill in"
        entry.detail = f"Needs {', '.join(missing[:4])}{' and more' if missing[4:] else ''}."
    elif status == "failed" and (awaited := graph.awaited(key)):
        entry.status, entry.state = "awaiting", "Waiting"
        entry.detail = f"Waits on {titles[awaited[0]]}."
    elif status == "failed" and (problems := graph.runs[key].problems):
        entry.detail = in_words(component.definition.inputs, Problem(*problems[0]))
    return entry


def _missing(component: Component, version: Version) -> Iterator[str]:
    for name, spec in specs_of(component.definition.inputs).items():
        given = component.inputs.get(name)
        if given is None and spec.required and not (spec.from_version and version.year):
            yield spec.label
        elif spec.columns and isinstance(given, list):
            needed = {column for column, cell in spec.columns.items() if cell.required}
            if not all(needed <= row.keys() for row in given):
                yield spec.label


def next_step(version: Version, listed: list[Entry], doubts: int) -> Step:
    base = version.get_absolute_url()
    if not listed:
        return Step("Add a component", f"{base}add/")
    for entry in listed:
        if entry.status in ("unfilled", "failed"):
            verb = "Fill in" if entry.status == "unfilled" else "Mend"
            return Step(
                f"{verb} {entry.component.title}", f"{entry.component.get_absolute_url()}edit/"
            )
    if any(entry.status in ("waiting", "queued", "running") for entry in listed):
        return Step("Wait for the calculations")
    if any(entry.status != "current" for entry in listed):
        return Step("Bring the results up to date", f"{base}calculate/", posts=True)
    if version.state == Version.State.IN_REVIEW:
        return Step("A second person approves it", f"{base}review/")
    if doubts:
        return Step("Settle what is in doubt", f"{base}review/")
    return Step("Send it for approval", f"{base}review/")
