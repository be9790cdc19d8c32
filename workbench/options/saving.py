"""Giving a component other inputs, without ever taking a confidential mark or a source away."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from accounts.models import User
from determinations import editing
from determinations.core.calculating.file import ComponentFile
from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import Edition
from determinations.core.editions.public import public_edition
from determinations.core.inputs.links import Raw, references
from determinations.core.inputs.parsing import in_words
from determinations.core.inputs.paths import covered, enclosing, set_value, value_at
from determinations.core.inputs.row_identity import Edit
from determinations.editing.annotations import ANNOTATIONS
from determinations.editing.lasting_marks import withheld_unmarked
from determinations.models import Component, Version
from determinations.publishing.snapshots import working_edition
from determinations.runs.graph import Graph
from workings import Problem, Refusal

UNTIED = "A value that takes the place of a withheld link or file is marked confidential."
FROM_SECRETS = (
    "These values were worked out from figures that rest on confidential inputs. Unless they are "
    "marked confidential too, they will be published."
)


def with_values(raw: Raw, values: Mapping[str, Any]) -> Raw:
    changed = deepcopy(raw)
    for path, value in values.items():
        set_value(changed, path, value)
    return changed


def save_inputs(version: Version, user: User, key: str, inputs: Raw, title: str = "") -> list[str]:
    """Marks and sources follow their rows. Returns notices."""
    component = version.components.get(key=key)
    untied = list(_untied(version, component, inputs))
    given = editing.as_file(component)
    given.inputs, given.title = inputs, title or given.title
    saved = save(version, user, given, component.revision, omitted=ANNOTATIONS)
    notices = list(saved.notices)
    if marks := [path for path in untied if not covered(path, set(saved.confidential))]:
        given = editing.as_file(saved)
        given.confidential = [*saved.confidential, *marks]
        save(version, user, given, saved.revision)
        notices.append(UNTIED)
    return notices


def save(
    version: Version, user: User, given: ComponentFile, revision: int | None, **options: Any
) -> Component:
    """A refusal is put in the form's own words, since there is no form to show it on."""
    try:
        return editing.save_component(version, user, given, revision, **options)
    except Refusal as refusal:
        model = kind_named(given.kind).inputs
        causes = (f"{given.display_title}: {in_words(model, p)}" for p in refusal.problems)
        raise Refusal(Problem("", cause) for cause in causes) from None


def _untied(version: Version, component: Component, inputs: Raw) -> Iterator[str]:
    """Where typed values replace a link or a file that is withheld because of another's mark."""
    edit = Edit(component.definition.inputs, component.inputs, inputs)
    cut = [
        (path, reference, place)
        for way in ("from", "dataset")
        for path, reference in references(component.inputs, way)
        for place in {edit.moved(path), *edit.candidates(path)}
        if place and not isinstance(value_at(inputs, place, {}), dict)
    ]
    if not cut or not any(version.components.values_list("confidential", flat=True)):
        return
    graph = Graph(version)
    public = public_edition(working_edition(graph))
    unmarked = withheld_unmarked(graph.components.values()).get(component.key, [])
    for path, reference, place in cut:
        if "from" in reference:
            secret = _is_withheld(public, reference["from"], reference.get("figure"))
        else:
            secret = any(path in enclosing(other) for other in unmarked)
        if secret:
            yield place


def _is_withheld(public: Edition, key: str, figure: str | None) -> bool:
    """A result that is out of date cannot be judged, and is taken to be."""
    component = public.component(key)
    if component is None or component.record is None or component.status != "current":
        return True
    if figure is None:
        return component.restricted
    return figure not in component.record.figures or component.record.figure(figure).withheld


def caution(graph: Graph, key: str, figure: str | None = None) -> list[str]:
    """A notice, if values derived from this component or figure could give a secret away."""
    behind = (c for k, c in graph.components.items() if k == key or key in graph.dependants(k))
    if not any(component.confidential for component in behind):
        return []
    withheld = _is_withheld(public_edition(working_edition(graph)), key, figure)
    return [FROM_SECRETS] if withheld else []
