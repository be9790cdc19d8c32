"""Giving a component other inputs, without ever taking a confidential mark or a source away."""

from collections.abc import Mapping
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
from determinations.core.inputs.row_identity import Edit, TypedOver
from determinations.editing.annotations import ANNOTATIONS
from determinations.editing.lasting_marks import withheld_unmarked
from determinations.models import Component, Version
from determinations.publishing.snapshots import working_edition
from determinations.runs.graph import Graph
from workbench.trial import behind
from workings import Problem, Refusal

NOW_MARKED = "A value that takes the place of a withheld link or file is marked confidential."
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
    copied = withheld_but_typed(version, component, inputs)
    given = editing.as_file(component)
    given.inputs, given.title = inputs, title or given.title
    saved = save(version, user, given, component.revision, omitted=ANNOTATIONS)
    notices = list(saved.notices)
    if marks := [path for path in copied if not covered(path, set(saved.confidential))]:
        given = editing.as_file(saved)
        given.confidential = [*saved.confidential, *marks]
        save(version, user, given, saved.revision)
        notices.append(NOW_MARKED)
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


def withheld_but_typed(
    version: Version, component: Component, inputs: Raw, typed_over: TypedOver | None = None
) -> list[str]:
    """Where `inputs` type values over a link or a file that another component's mark withholds."""
    if not any(version.components.values_list("confidential", flat=True)):
        return []
    edit = Edit(component.definition.inputs, component.inputs, inputs, typed_over)
    cut = [
        (path, reference, place)
        for way in ("from", "dataset")
        for path, reference in references(component.inputs, way)
        for place in {edit.moved(path), *edit.candidates(path)}
        if place and not isinstance(value_at(inputs, place, {}), dict)
    ]
    if not cut:
        return []
    graph, places = Graph(version), []
    public = public_edition(working_edition(graph))
    unmarked = withheld_unmarked(graph.components.values())
    for path, reference, place in cut:
        if "from" in reference:
            secret = _is_withheld(graph, public, reference["from"], reference.get("figure"))
        else:
            secret = any(path in enclosing(other) for other in unmarked.get(component.key, []))
        if secret:
            places.append(place)
    return places


def _is_withheld(graph: Graph, public: Edition, key: str, figure: str | None) -> bool:
    component = public.component(key)
    if component is None or component.record is None or component.status != "current":
        # With no result to judge by, it is withheld if anything behind it is.
        unmarked = withheld_unmarked(graph.components.values())
        return any(graph.components[k].confidential or k in unmarked for k in behind(graph, key))
    if figure is None:
        return component.restricted
    return figure not in component.record.figures or component.record.figure(figure).withheld


def caution(graph: Graph, key: str, figure: str | None = None) -> list[str]:
    """A notice, if values derived from this component or figure could give a secret away."""
    if not any(graph.components[other].confidential for other in behind(graph, key)):
        return []
    withheld = _is_withheld(graph, public_edition(working_edition(graph)), key, figure)
    return [FROM_SECRETS] if withheld else []
