"""All that the editor shows of a form as it is typed: faults, marks, links and the answer."""

from copy import copy, deepcopy
from typing import Any

from django.template.loader import render_to_string

from determinations.core.calculating.file import ComponentFile
from determinations.core.calculating.kinds import Aids
from determinations.core.inputs.links import Raw, linked_keys, references
from determinations.core.inputs.parsing import NEEDED, locate
from determinations.editing.annotations import ANNOTATIONS, Carrying
from determinations.editing.former_secrets import FormerSecrets
from determinations.editing.marking import with_marks
from determinations.models import Component
from determinations.pages.forms.component import ComponentForm
from determinations.runs.graph import Graph
from workbench.editor.movement import summarise
from workbench.trial import CRASH, Skipped, Trial, Tried
from workings import Refusal
from workings.record import Record

# Joined to what follows, so that a line cannot end between a minus and its number.
MINUS = "−\u2060"
# Other components are left untried after this long, so that typing never waits on a long chain.
PATIENCE_SECONDS = 3
ON_A_WORKER = "This is calculated on a worker, once it is saved."


def live_answer(graph: Graph, form: ComponentForm, raw: Raw) -> dict[str, Any]:
    """`raw` is the result of `form.inputs()`."""
    key = form.key
    unread = bool(form.faults())
    tried = _try(graph, form, raw)
    # A value that cannot be read is left out of `raw`, so a result would be for other inputs.
    record = None if unread else tried.record(key)
    faults = form.faults()
    cells = {path: cell for path, cell in form.cells() if cell.errors}
    needed = [path for path, cell in cells.items() if cell.is_blank and not cell.mark]
    errors = [fault for fault in faults if fault.path not in needed]
    moved = _moved(graph, key, tried) if record else {}
    effects = (
        (graph.components[k].title, _effect(entry)) for k, entry in moved.items() if k != key
    )
    panel = {
        "downstream": [(title, effect) for title, effect in effects if effect],
        "summary": record and summarise(record, _saved(graph, key)),
        "sentences": [text.replace("−", MINUS) for text in record.sentences()[:1]]
        if record
        else [],
        "notices": [*record.doubts.values(), *record.warnings] if record else [],
        "errors": errors,
        "needed": [
            (path, locate(form.kind.inputs, path), _why(cells[path].errors)) for path in needed
        ],
        "untried": _why_untried(tried, key),
        "behind": form.is_behind,
    }
    aids = form.kind.aids(raw, record, tried.links) if form.kind.aids else Aids({}, {})
    return {
        "panel": render_to_string("workbench/editor/answer.html", panel),
        "outline": {
            other: render_to_string("workbench/editor/outline_answer.html", entry)
            for other, entry in moved.items()
        },
        "errors": {path: " ".join(cell.errors) for path, cell in cells.items()},
        "needed": needed,
        "cautions": form.cautions,
        "links": _linked_values(tried, raw),
        "marks": _marks(graph, form, raw),
        **aids._asdict(),
    }


def _try(graph: Graph, form: ComponentForm, raw: Raw) -> Tried:
    """Calculate the form's inputs and what rests on them, and put any refusal on the form."""
    key = form.key
    wanted, added = [key, *graph.dependants(key)], {key: form.kind}
    try:
        tried = Trial(graph).run({key: raw}, wanted, added=added, seconds=PATIENCE_SECONDS)
    except Refusal as circle:
        form.refuse(circle)
        return Tried({}, graph.links())
    if refusal := tried.attempts[key].refusal:
        form.refuse(refusal)
    return tried


def _why_untried(tried: Tried, key: str) -> str:
    own = tried.attempts.get(key)
    if own is None or own.skipped is None:
        return ""
    if own.skipped is Skipped.WAITING_ON_A_LINK:
        linked = filter(None, map(tried.attempts.get, linked_keys(own.upstream.raw)))
        return f"This waits on {next(a.title for a in linked if not a.has_result)}."
    return CRASH if own.skipped is Skipped.CRASHED else ON_A_WORKER


def _why(errors: list[str]) -> str:
    return " ".join(error for error in errors if error != NEEDED)


def _saved(graph: Graph, key: str) -> Record | None:
    current = key in graph.components and graph.is_current(key)
    return graph.components[key].record() if current else None


def _moved(graph: Graph, key: str, tried: Tried) -> dict[str, dict[str, Any]]:
    """For each component that would move, its `summary`, or the `fault` that would stop it."""
    entries: dict[str, dict[str, Any]] = {}
    for other in [key, *graph.dependants(key)]:
        record, saved = tried.record(other), _saved(graph, other)
        if record and record.outputs() != (saved and saved.outputs()):
            entries[other] = {"summary": summarise(record, saved)}
        elif saved and (refusal := tried.attempts[other].refusal):
            entries[other] = {"fault": refusal.problems[0].message}
    return entries


def _effect(entry: dict[str, Any]) -> str:
    if "fault" in entry:
        return "would be refused"
    summary = entry["summary"]
    if summary.failing:
        return f"fails {len(summary.failing)} of {summary.checks}"
    changes = (headline.change for headline in summary.headlines[:1] if headline.change)
    return next(changes, "moves" if summary.others else "")


def _linked_values(tried: Tried, raw: Raw) -> dict[str, str]:
    values = {}
    for path, link in references(raw, "from"):
        record, name = tried.record(link["from"]), link.get("figure")
        if record and name in record.figures:
            values[path] = record.figure(str(name)).show()
    return values


def _marks(graph: Graph, form: ComponentForm, raw: Raw) -> dict[str, Any] | None:
    """The sources and confidential marks that saving would leave. None if that is not known.

    A form that is behind a colleague's save gets the marks that are stored now, on its own rows.
    """
    old = form.component or Component(version=graph.version, kind=form.kind.name)
    given = ComponentFile(key=form.key, kind=form.kind.name, inputs=raw)
    secrets = graph.version.former_secrets
    if old.confidential or old.sources or form.kind.name in secrets:
        former = FormerSecrets(deepcopy(secrets), form.kind.name)
        omitted = ANNOTATIONS if form.component else ()
        # A form that is behind counts rows from an earlier revision, so match them by name alone.
        typed_over = {} if form.is_behind else form.typed_over()
        try:
            Carrying(old, given, former, omitted, typed_over).apply(copy(old))
        except Refusal:
            return None
    elif form.component:
        given.confidential = []
    given = with_marks(given, form.marks())
    sources = {path: source.model_dump() for path, source in given.sources.items()}
    return {"confidential": given.confidential, "sources": sources}
