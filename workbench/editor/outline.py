"""An unpublished version at a glance: each component's state and answer, and the next step."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from django.core.cache import cache

from determinations.core.inputs.parsing import in_words, locate
from determinations.core.inputs.paths import input_name, value_at
from determinations.models import Component, Version
from determinations.runs.graph import STATUS_LABELS, Graph
from workbench.desk.threads import open_counts
from workbench.editor.movement import Summary, summarise
from workings import Problem, Refusal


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
    """The next thing to do. `url` is blank if it is only to wait, and `posts` makes it a button."""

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
    elif not graph.is_active(key):
        _say_what_stops(entry, graph)
    return entry


def _say_what_stops(entry: Entry, graph: Graph) -> None:
    component, awaited = entry.component, graph.awaited(entry.component.key)
    model, problems = component.definition.inputs, _problems(graph, component.key)
    blank = [p.path for p in problems if p.path and value_at(component.inputs, p.path) is None]
    if missing := list(dict.fromkeys(locate(model, input_name(path)) for path in blank)):
        entry.status, entry.state = "unfilled", "To fill in"
        entry.detail = f"Needs {', '.join(missing[:4])}{' and more' if missing[4:] else ''}."
    elif problems:
        entry.status, entry.state = "failed", "To mend"
        entry.detail = in_words(model, problems[0])
    elif awaited and not component.outcome_id and entry.status != "cancelled":
        entry.status, entry.state = "awaiting", "Waiting"
        entry.detail = f"Waits on {graph.components[awaited[0]].title}."
    elif entry.status == "failed":
        entry.status, entry.state = "stale", STATUS_LABELS["stale"]


def _problems(graph: Graph, key: str) -> list[Problem]:
    """Why its last run failed. If it has not had one, what is plainly wrong with its inputs."""
    component, awaited = graph.components[key], graph.awaited(key)
    if graph.status(key) == "failed" and not awaited:
        return [Problem(*problem) for problem in graph.runs[key].problems]
    if component.outcome_id:
        return []

    def refused() -> list[Problem]:
        try:
            component.definition.parse(component.inputs, graph.links())
        except Refusal as refusal:
            return list(refusal.problems)
        return []

    # Parsing can mean reading files, and the outline is on every page.
    return cache.get_or_set(f"problems:{graph.fingerprints[key]}:{len(awaited)}", refused)


def next_step(version: Version, listed: list[Entry], doubts: int | None) -> Step:
    """`doubts` is None if they have not been counted."""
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
    if doubts is None:
        return Step("Go to the review page", f"{base}review/")
    if doubts:
        return Step("Settle what is in doubt", f"{base}review/")
    return Step("Send it for approval", f"{base}review/")
