"""Holding an unpublished version while it changes, and changing its details."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from accounts.models import User
from determinations.editing.change_log import differences, log
from determinations.editing.lasting_marks import make_lasting
from determinations.errors import Conflict, WrongState
from determinations.models import Frozen, Run, Version
from determinations.models.run import ACTIVE
from determinations.runs import lifecycle
from determinations.runs.graph import Graph
from workings import Refusal

# The details that say what a version is of. They are frozen along with its inputs.
IDENTIFYING = {"title", "note", "jurisdiction", "year", "stage"}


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
        version.submitted_digest, version.settled = "", {}
        version.subject = subject_of(version)
        version.save()
        version.contributors.add(user)
        if Run.objects.filter(component__version=version, state__in=ACTIVE).exists():
            lifecycle.cancel_outdated(Graph(version))


def refuse_if_frozen(version: Version) -> None:
    if reason := version.determination.frozen:
        raise WrongState(reason)


def subject_of(version: Version) -> str:
    subjects = Counter(
        component.definition.subject for component in version.components.only("kind", "version")
    )
    return subjects.most_common(1)[0][0] if subjects else ""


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
        if any(values[name] != getattr(current, name) for name in values.keys() & IDENTIFYING):
            refuse_if_frozen(current)
        if values.get("stage", current.stage) not in current.possible_stages():
            raise Refusal(
                "Versions run from draft to final, and only a final can be amended.", "stage"
            )
        with editing(current, user) as current:
            if values.get("year", current.year) != current.year:
                make_lasting(current, user)
            for name, value in values.items():
                setattr(current, name, value)
            log(current, user, "Changed the details", details)
