"""Review and publication, and the new versions that follow a published one."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from determinations import page_cache
from determinations.changes import log
from determinations.core.edition import SNAPSHOT_FORMAT
from determinations.core.links import nearest
from determinations.core.public import public_edition
from determinations.editing import Conflict, as_file, fill, new_determination
from determinations.editions import working_edition
from determinations.graph import STATUS_LABELS, Graph
from determinations.marks import carry_marks
from determinations.models import Component, Snapshot, Version
from marketdata.calendar import next_year

State, Stage = Version.State, Version.Stage
CARRIED = ("title", "note", "jurisdiction", "subject", "year", "legal_basis")


SENT_BACK = "Sent back for changes"


class NotNow(Exception):
    """The version is not in a state for this step."""


def blockers(graph: Graph) -> list[str]:
    """Why this version cannot be reviewed or published as it stands."""
    if not graph.components:
        return ["There is nothing to publish: add a component."]
    unready = [key for key in graph.components if not graph.is_current(key)]
    if unready:
        return [
            f"{graph.components[k].title}: {STATUS_LABELS[graph.status(k)].lower()}."
            for k in unready
        ]
    full, found = working_edition(graph), []
    for component, public in zip(full.components, public_edition(full).components, strict=True):
        assert component.record
        names = component.record.figures | component.record.checks
        found += [
            f"{component.title} releases “{name}”, which is not one of its "
            f"figures.{nearest(name, names)}"
            for name in component.released
            if name not in names
        ]
        if (
            set(component.failed_checks()) - set(public.failed_checks())
            and not full.findings.strip()
        ):
            found.append(
                f"{component.title} fails a check that is withheld from the public. "
                "Release the check, or state it under Findings in the details."
            )
    return found


def barred(version: Version, user: User) -> str:
    """Why this person cannot publish this version, or nothing."""
    if not user.can_approve:
        return "Only an approver can publish."
    if version.contributors.filter(pk=user.pk).exists():
        return "You edited or submitted this version, so another approver must publish it."
    return ""


@contextmanager
def _moving(version: Version, from_state: str, revision: int | None) -> Iterator[Version]:
    with transaction.atomic():
        version = version.locked()
        version.refuse_if_published()
        if version.state != from_state:
            waiting = version.state == State.IN_REVIEW
            raise NotNow(
                "This is already in review."
                if waiting
                else "This is not in review: submit it first."
            )
        if revision not in (None, version.revision):
            raise Conflict
        yield version
        version.save()


def _ready(version: Version) -> Graph:
    graph = Graph(version)
    if reasons := blockers(graph):
        raise NotNow(" ".join(["This is not ready.", *reasons]))
    return graph


def submit(version: Version, user: User, revision: int | None = None) -> Version:
    with _moving(version, State.EDITING, revision) as version:
        _ready(version)
        version.state = State.IN_REVIEW
        version.contributors.add(user)
        log(version, user, "Submitted for review")
    return version


def send_back(version: Version, user: User, comment: str) -> Version:
    with _moving(version, State.IN_REVIEW, None) as version:
        version.state = State.EDITING
        log(version, user, SENT_BACK, comment=comment)
    return version


def publish(version: Version, user: User, revision: int | None = None) -> Version:
    """Freeze the snapshot. `revision` is the one that the approver reviewed, if known."""
    with _moving(version, State.IN_REVIEW, revision) as version:
        if reason := barred(version, user):
            raise PermissionDenied(reason)
        full = working_edition(_ready(version))
        version.published_at = full.published_at = timezone.now()
        version.state, version.published_by = State.PUBLISHED, user
        Snapshot.objects.create(
            version=version,
            format=SNAPSHOT_FORMAT,
            full=full.to_json(),
            public=public_edition(full).to_json(),
        )
        log(version, user, "Published")
        transaction.on_commit(page_cache.forget)
    return version


def next_stages(version: Version) -> list[str]:
    """The stages that a version made from this one can have. Only the latest can be followed."""
    if (
        not version.is_published
        or version.determination.versions.filter(number__gt=version.number).exists()
    ):
        return []
    return [Stage.FINAL, Stage.DRAFT] if version.stage == Stage.DRAFT else [Stage.AMENDED]


def start_next(version: Version, user: User, stage: str) -> Version:
    """The final from a draft, a revised draft, or an amendment of a final."""
    with transaction.atomic():
        version = version.locked()
        if stage not in (stages := next_stages(version)):
            hint = f"The next version can be: {', '.join(stages)}." if stages else ""
            raise NotNow(
                hint or "A new version can start only from the latest, once that is published."
            )
        kept = {
            name: getattr(version, name)
            for name in (*CARRIED, "reasons", "findings", "effective_from")
        }
        new = Version.objects.create(
            determination=version.determination, number=version.number + 1, stage=stage, **kept
        )
        for old in version.components.all():
            fill(Component(version=new, outcome_id=old.outcome_id), as_file(old)).save()
        new.contributors.add(user)
        log(new, user, f"Started from version {version.number}")
    return new


def roll_forward(version: Version, user: User) -> Version:
    """Next year's first draft. It has an address of its own, so this year's stays current."""
    if not version.is_published:
        raise NotNow("Only a published version can be rolled forward.")
    details = {name: getattr(version, name) for name in CARRIED}
    if version.year:
        details["year"] = next_year(version.year)
        details["title"] = version.title.replace(version.year, details["year"])
    with transaction.atomic():
        determination = new_determination(details["title"], follows=version)
        new = Version.objects.create(determination=determination, number=1, **details)
        for old in version.components.all():
            given = as_file(old)
            if roll := old.definition.roll_forward:
                given.inputs = roll(deepcopy(old.inputs))
                carry_marks(old, given)
            # Releasing a figure is a decision about one year's value.
            given.released = []
            fill(Component(version=new), given).save()
        new.contributors.add(user)
        log(new, user, f"Rolled forward from {version.title}, version {version.number}")
    return new
