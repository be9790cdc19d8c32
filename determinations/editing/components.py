"""Adding, replacing and removing the components of an unpublished version."""

from collections.abc import Collection
from copy import copy, deepcopy

from django.db import transaction

from accounts.models import User
from determinations.core.calculating.checking import check_paths
from determinations.core.calculating.file import MOST_COMPONENTS, ComponentFile
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.flat import inputs_digest
from determinations.core.inputs.links import in_order
from determinations.core.inputs.row_identity import Edit, TypedOver
from determinations.editing.annotations import Carrying
from determinations.editing.change_log import describe, differences, log
from determinations.editing.former_secrets import FormerSecrets
from determinations.editing.lasting_marks import make_lasting, may_untie
from determinations.editing.versions import editing, refuse_if_frozen
from determinations.errors import Conflict
from determinations.models import Component, Version
from determinations.runs import outcomes
from determinations.runs.graph import Graph
from workings import Refusal

KEPT_SECRET = (
    "Inputs that were withheld only because of a mark elsewhere are now marked themselves, so that "
    "this change cannot publish them. The change log lists them."
)


def as_file(component: Component) -> ComponentFile:
    fields = ("key", "kind", "title", "inputs", "sources", "confidential", "released")
    return ComponentFile(**{name: getattr(component, name) for name in fields})


def fill(component: Component, given: ComponentFile) -> Component:
    component.key, component.kind, component.title = given.key, given.kind, given.display_title
    component.inputs = given.inputs
    component.sources = {path: citation.model_dump() for path, citation in given.sources.items()}
    component.confidential, component.released = given.confidential_paths, given.released
    return component


def copy_of(old: Component, version: Version) -> Component:
    """The same component for another version, unsaved and with no result."""
    own = {name: deepcopy(getattr(old, name)) for name in ("row_ids", "rows_made", "unsure")}
    return fill(Component(version=version, **own), as_file(old).model_copy(deep=True))


def save_component(
    version: Version,
    user: User,
    given: ComponentFile,
    revision: int | None,
    *,
    omitted: Collection[str] = (),
    typed_over: TypedOver | None = None,
    recited: bool = False,
    confirmed: bool = False,
    graph: Graph | None = None,
) -> Component:
    """Add a component (`revision` None), or replace the one that was read at `revision`.

    `Carrying` explains `omitted`, `typed_over` and `recited`. `confirmed` accepts the unsure marks
    as they stand. The result's `notices` are for the person who saved it.
    """
    parsed = kind_named(given.kind).parse(given.inputs, (graph or Graph(version)).links())
    given = given.model_copy()
    with transaction.atomic():
        version = version.locked()
        version.refuse_if_published()
        existing = version.components.filter(key=given.key).first()
        if (existing.revision if existing else None) != revision:
            raise Conflict
        _check_room(version, existing, given)
        lasting = (
            make_lasting(version, user) if existing and may_untie(existing, given.inputs) else {}
        )
        if existing and given.key in lasting:
            existing.refresh_from_db()
            if given.confidential is not None:
                given.confidential = [*given.confidential, *lasting[given.key]]
        old = existing or Component(version=version, kind=given.kind)
        before = describe(existing) if existing else {}
        former = FormerSecrets(version.former_secrets, given.kind)
        carrying = Carrying(copy(old), given, former, omitted, typed_over)
        carrying.apply(old, recited=recited)
        check_paths(given, parsed)
        component = fill(old, given)
        component.unsure = [] if confirmed else component.unsure
        component.notices = [*carrying.notices, *([KEPT_SECRET] if lasting else [])]
        details = differences(before, describe(component))
        moved = component.digest != inputs_digest(component.definition.inputs, component.inputs)
        if moved or before.get("Title") != component.title:
            refuse_if_frozen(version)
        if details or moved:
            with editing(version, user) as held:
                held.former_secrets = version.former_secrets
                component.revision = 1 + (old.revision if existing else version.spent_revision())
                component.save()
                log(
                    version,
                    user,
                    f"{'Changed' if existing else 'Added'} {component.title}",
                    details,
                )
    return component


def _check_room(version: Version, existing: Component | None, given: ComponentFile) -> None:
    if existing and existing.kind != given.kind:
        raise Refusal("A component's kind cannot change. Add another component.", "kind")
    others = dict(version.components.values_list("key", "inputs"))
    if not existing and len(others) >= MOST_COMPONENTS:
        raise Refusal(f"A version can have at most {MOST_COMPONENTS} components.")
    in_order(others | {given.key: given.inputs})


def delete_component(version: Version, user: User, key: str, revision: int) -> None:
    with editing(version, user) as version:
        refuse_if_frozen(version)
        graph = Graph(version)
        component = graph.components.get(key)
        if component is None or component.revision != revision:
            raise Conflict
        if users := [graph.components[k].title for k in graph.order if key in graph.linked[k]]:
            raise Refusal(
                f"{component.title} cannot be removed while {', '.join(users)} links to it."
            )
        if component.confidential and key in make_lasting(version, user):
            component.refresh_from_db()
        details = differences(describe(component), {})
        gone = Edit(component.definition.inputs, component.inputs, {})
        FormerSecrets(version.former_secrets, component.kind).remember(gone, component.confidential)
        version.spend_revision(component.revision)
        outcomes.discard_parts(component)
        component.delete()
        log(version, user, f"Removed {component.title}", details)
