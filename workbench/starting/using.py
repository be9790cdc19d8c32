"""Starting a determination, or adding a component, from a starting point."""

from collections.abc import Mapping
from copy import copy
from typing import NamedTuple

from django.utils.text import slugify

from accounts.models import User
from determinations.core.calculating.file import (
    MOST_COMPONENTS,
    ComponentFile,
    DeterminationFile,
    validated,
)
from determinations.core.calculating.kinds import KINDS, kind_named
from determinations.core.inputs.flat import flatten
from determinations.core.inputs.links import references
from determinations.core.inputs.paths import set_value
from determinations.editing import create_unchecked, fill
from determinations.editing.annotations import Carrying
from determinations.editing.change_log import describe, differences, log
from determinations.editing.former_secrets import FormerSecrets
from determinations.editing.versions import editing, refuse_if_frozen
from determinations.models import Component, Dataset, Version
from workbench.models import StartingPoint
from workbench.starting.saving import clear
from workings import Refusal


class Link(NamedTuple):
    path: str
    label: str
    # What it was linked to. A whole table or series has no figure.
    key: str
    figure: str


def file_of(point: StartingPoint) -> DeterminationFile:
    file: DeterminationFile = validated(DeterminationFile, point.file)
    return file


def contents(point: StartingPoint) -> list[tuple[str, str, str]]:
    """Each component's title, its kind's, and what it holds."""
    found = []
    for given in file_of(point).components:
        kind = KINDS.get(given.kind)
        items = flatten(kind.inputs, given.inputs) if kind else ()
        count = sum(item.spec.numeric and not isinstance(item.raw, dict) for item in items)
        holds = f"{count:,} typed number{'s' * (count != 1)}" if count else "No typed numbers"
        marks = ", with confidential marks" if given.confidential else ""
        found.append(
            (
                given.title,
                kind.title if kind else f"{given.kind}, which is not installed",
                f"{holds}{marks}.",
            )
        )
    return found


def links_of(given: ComponentFile) -> list[Link]:
    return [
        Link(item.path, item.label, item.raw["from"], item.raw.get("figure", ""))
        for item in flatten(kind_named(given.kind).inputs, given.inputs)
        if isinstance(item.raw, dict) and "from" in item.raw
    ]


def _without_lost_files(given: ComponentFile) -> list[str]:
    """Clear each input whose dataset has since been deleted, and say so."""
    labels = {i.path: i.label for i in flatten(kind_named(given.kind).inputs, given.inputs)}
    named = {path: reference["dataset"] for path, reference in references(given.inputs, "dataset")}
    kept = set(Dataset.objects.filter(pk__in=named.values()).values_list("pk", flat=True))
    lost = [path for path, dataset in named.items() if dataset not in kept]
    for path in lost:
        clear(given.inputs, path)
    return [
        f"{given.title}: the files for {labels[path]} have been deleted. Upload them again."
        for path in lost
    ]


def start(
    point: StartingPoint, user: User, details: Mapping[str, str]
) -> tuple[Version, list[str]]:
    """A new determination, and what its author should be told."""
    file = validated(DeterminationFile, point.file | dict(details))
    notices = [notice for given in file.components for notice in _without_lost_files(given)]
    version = create_unchecked(file, user)
    log(version, user, f"Started from the starting point {point.name}")
    return version, notices


def add(
    point: StartingPoint,
    version: Version,
    user: User,
    title: str,
    links: Mapping[str, Mapping[str, str] | None],
) -> tuple[Component, list[str]]:
    """`links` has, by path, what each linked input is to link to here. The rest are left blank.

    Its inputs are not checked, since some may be still to come.
    """
    (given,) = file_of(point).components
    notices = _without_lost_files(given)
    for link in links_of(given):
        if target := links.get(link.path):
            set_value(given.inputs, link.path, dict(target))
        else:
            clear(given.inputs, link.path)
            notices.append(f"{link.label} was a link, and is left blank. Link it, or type a value.")
        given.sources.pop(link.path, None)
    with editing(version, user) as version:
        refuse_if_frozen(version)
        taken = set(version.components.values_list("key", flat=True))
        if len(taken) >= MOST_COMPONENTS:
            raise Refusal(f"A version can have at most {MOST_COMPONENTS} components.")
        stem = slugify(title)[:70].strip("-_") or given.kind
        keys = (stem if n == 1 else f"{stem}-{n}" for n in range(1, len(taken) + 2))
        given = validated(
            ComponentFile,
            given.model_dump() | {"key": next(k for k in keys if k not in taken), "title": title},
        )
        # It may have been saved before one of its values was marked here.
        component = Component(version=version, kind=given.kind)
        carrying = Carrying(
            copy(component), given, FormerSecrets(version.former_secrets, given.kind)
        )
        carrying.apply(component, recited=True)
        notices += carrying.notices
        fill(component, given)
        component.save()
        action = f"Added {component.title}, from the starting point {point.name}"
        log(version, user, action, differences({}, describe(component)))
    return component, notices
