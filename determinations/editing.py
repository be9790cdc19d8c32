"""Every change to an unpublished version. Pages, the API and commands all come through here."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.text import slugify

from accounts.models import User
from determinations import datasets
from determinations.changes import describe, differences, log
from determinations.core.checking import check, check_component
from determinations.core.file import MOST_COMPONENTS, ComponentFile, DeterminationFile
from determinations.core.flat import inputs_digest
from determinations.core.links import in_order
from determinations.core.local import LocalFile
from determinations.graph import Graph
from determinations.models import Component, Determination, Frozen, Version
from determinations.runs import lifecycle, outcomes
from workings import Refusal

# Addresses under /determinations/ that are not determinations.
RESERVED_SLUGS = {"new"}


class Conflict(Exception):
    """Someone else saved first."""

    def __init__(self) -> None:
        super().__init__("Someone else changed this after you opened it. Nothing was saved.")


def read_revision(text: str) -> int:
    """The revision that a form or a header gives, or 0, which matches none."""
    return int(text) if text.isdecimal() and len(text) < 10 else 0


@contextmanager
def editing(version: Version, user: User) -> Iterator[Version]:
    """Hold a version while it changes. An edit during review returns it to editing."""
    with transaction.atomic():
        version = version.locked()
        if version.is_published:
            raise Frozen
        yield version
        if version.state == Version.State.IN_REVIEW:
            version.state = Version.State.EDITING
            log(version, user, "Returned to editing by an edit during review")
        version.revision += 1
        version.subject = subject_of(version)
        version.save()
        version.contributors.add(user)
        lifecycle.cancel_outdated(Graph(version))


def subject_of(version: Version) -> str:
    subjects = Counter(
        component.definition.subject for component in version.components.only("kind", "version")
    )
    return subjects.most_common(1)[0][0] if subjects else ""


def new_determination(title: str, **details: Any) -> Determination:
    stem = slugify(title)[:80].strip("-_") or "determination"
    taken = set(Determination.objects.filter(slug__startswith=stem).values_list("slug", flat=True))
    number = 1
    while True:
        slug = stem if number == 1 else f"{stem}-{number}"
        number += 1
        if slug not in taken | RESERVED_SLUGS:
            try:
                with transaction.atomic():
                    return Determination.objects.create(slug=slug, **details)
            except IntegrityError:
                continue


def create(file: DeterminationFile, user: User | None) -> Version:
    """Version 1 of a new determination."""
    check(file, datasets.open_shelf)
    return create_unchecked(file, user)


def create_unchecked(file: DeterminationFile, user: User | None) -> Version:
    """For a file that is checked already, or a starting point whose inputs are still to come."""
    with transaction.atomic():
        details = file.model_dump(exclude={"components"})
        version = Version.objects.create(
            determination=new_determination(file.title), number=1, **details
        )
        for component in file.components:
            fill(Component(version=version), component).save()
        version.subject = subject_of(version)
        version.save()
        if user:
            version.contributors.add(user)
        log(version, user, "Created the determination")
    return version


def store_datasets(local: LocalFile, user: User | None) -> None:
    for shelf in local.shelves.values():
        datasets.store_shelf(shelf, user.username if user else "")


def import_local(local: LocalFile, user: User | None) -> Version:
    """The file may also name datasets that are stored here already."""
    check(local.file, lambda dataset: local.shelves.get(dataset) or datasets.open_shelf(dataset))
    store_datasets(local, user)
    return create_unchecked(local.file, user)


def as_file(component: Component) -> ComponentFile:
    fields = ("key", "kind", "title", "inputs", "sources", "confidential", "released")
    return ComponentFile(**{name: getattr(component, name) for name in fields})


def fill(component: Component, given: ComponentFile) -> Component:
    component.key, component.kind, component.title = given.key, given.kind, given.display_title
    component.inputs = given.inputs
    component.sources = {path: citation.model_dump() for path, citation in given.sources.items()}
    component.confidential, component.released = given.confidential_paths, given.released
    return component


def save_component(
    version: Version, user: User, given: ComponentFile, revision: int | None
) -> Component:
    """Add a component (`revision` None), or replace the one that was read at `revision`."""
    graph = Graph(version)
    check_component(given, graph.links())
    with transaction.atomic():
        version = version.locked()
        version.refuse_if_published()
        existing = version.components.filter(key=given.key).first()
        if (existing.revision if existing else None) != revision:
            raise Conflict
        if existing and existing.kind != given.kind:
            raise Refusal("A component's kind cannot change. Add another component.", "kind")
        others = dict(version.components.values_list("key", "inputs"))
        if not existing and len(others) >= MOST_COMPONENTS:
            raise Refusal(f"A version can have at most {MOST_COMPONENTS} components.")
        in_order(others | {given.key: given.inputs})
        before = describe(existing) if existing else {}
        digest = existing.digest if existing else None
        component = fill(existing or Component(version=version, revision=0), given)
        details = differences(before, describe(component))
        if details or digest != inputs_digest(component.definition.inputs, component.inputs):
            with editing(version, user):
                component.revision += 1
                component.save()
                log(
                    version,
                    user,
                    f"{'Changed' if existing else 'Added'} {component.title}",
                    details,
                )
    return component


def delete_component(version: Version, user: User, key: str, revision: int) -> None:
    with editing(version, user) as version:
        graph = Graph(version)
        component = graph.components.get(key)
        if component is None or component.revision != revision:
            raise Conflict
        if users := [graph.components[k].title for k in graph.order if key in graph.linked[k]]:
            raise Refusal(
                f"{component.title} cannot be removed while {', '.join(users)} links to it."
            )
        log(version, user, f"Removed {component.title}", differences(describe(component), {}))
        outcomes.discard_parts(component)
        component.delete()


def save_details(version: Version, user: User, values: Mapping[str, Any], revision: int) -> None:
    """Change a version's title, dates, reasons and the like."""
    with transaction.atomic():
        current = version.locked()
        current.refuse_if_published()
        labels = {
            name: str(Version._meta.get_field(name).verbose_name).capitalize() for name in values
        }
        before = {labels[name]: str(getattr(current, name) or "") for name in values}
        details = differences(before, {labels[name]: str(v or "") for name, v in values.items()})
        if not details:
            return
        if current.revision != revision:
            raise Conflict
        if values.get("stage", current.stage) not in current.possible_stages():
            raise Refusal(
                "Versions run from draft to final, and only a final can be amended.", "stage"
            )
        with editing(current, user) as current:
            for name, value in values.items():
                setattr(current, name, value)
            log(current, user, "Changed the details", details)
