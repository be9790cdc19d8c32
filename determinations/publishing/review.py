"""Submitting a version for review, sending it back, and publishing it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from determinations.core.editions.doubts import doubts
from determinations.core.editions.edition import Edition
from determinations.core.editions.public import public_edition
from determinations.core.inputs.links import nearest
from determinations.editing.change_log import log
from determinations.errors import Conflict, Doubtful, WrongState
from determinations.models import Determination, Version
from determinations.publishing import building, catalogue, page_cache, sealing
from determinations.publishing.snapshots import content_digest, working_edition
from determinations.runs.graph import STATUS_LABELS, Graph
from marketdata.spelling import quoted
from workings import Refusal

State = Version.State
LONGEST_COMMENT = 10_000
SUBMITTED = "Submitted for review"
SENT_BACK = "Sent back for changes"
PUBLISHED = "Published"


def blockers(graph: Graph) -> list[str]:
    """Why this version cannot be reviewed or published as it stands. Doubts are listed apart."""
    if withdrawal := graph.version.determination.withdrawal:
        return [withdrawal]
    if not graph.components:
        return ["There is nothing to publish: add a component."]
    unready = [key for key in graph.components if not graph.is_current(key)]
    if unready:
        return [
            f"{graph.components[k].title}: {STATUS_LABELS[graph.status(k)].lower()}."
            for k in unready
        ]
    full, found = working_edition(graph), building.trial_problems(graph.version)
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
            raise WrongState(
                "This is already in review."
                if waiting
                else "This is not in review: submit it first."
            )
        if revision not in (None, version.revision):
            raise Conflict
        yield version
        version.save()


def _ready(version: Version) -> Edition:
    graph = Graph(version)
    if reasons := blockers(graph):
        raise WrongState(" ".join(["This is not ready.", *reasons]))
    return working_edition(graph)


def submit(
    version: Version, user: User, revision: int | None = None, settled: Collection[str] = ()
) -> Version:
    """`settled` names the doubts that this person has looked into, and accepts."""
    with _moving(version, State.EDITING, revision) as version:
        full = _ready(version)
        _settle(version, user, full, settled)
        if full.findings != version.findings:
            change = [["Findings", version.findings, full.findings]]
            log(version, user, "Dropped the earlier findings, whose checks no longer fail", change)
            version.findings = full.findings
        version.state, version.submitted_digest = State.IN_REVIEW, content_digest(full)
        version.contributors.add(user)
        log(version, user, SUBMITTED)
        building.start_trial(version)
    return version


def _settle(version: Version, user: User, full: Edition, names: Collection[str]) -> None:
    found = dict(doubts(full))
    for name in names:
        if name not in found:
            raise Refusal(f"There is no doubt {quoted(name)}.{nearest(name, found)}", "settled")
    if unsettled := {name: text for name, text in found.items() if name not in names}:
        raise Doubtful(unsettled)
    for name, message in found.items():
        log(version, user, f"Settled the doubt {name}", comment=message)
    version.settled = found
    for component in full.components:
        if component.unsure:
            version.components.filter(key=component.key).update(unsure=[])
            component.unsure = []


def send_back(version: Version, user: User, comment: str) -> Version:
    """The comment is kept even if an edit, or another approver, has just ended the review."""
    with transaction.atomic():
        version = version.locked()
        steps = version.changes.filter(action__in=[SUBMITTED, SENT_BACK])
        last = steps.values_list("who", "comment").first()
        overtaken = last is not None and last != (user.username, comment)
        with _moving(version, version.state if overtaken else State.IN_REVIEW, None) as version:
            version.state, version.submitted_digest, version.settled = State.EDITING, "", {}
            log(version, user, SENT_BACK, comment=comment)
    return version


def publish(
    version: Version, user: User, revision: int | None = None, approved: str | None = None
) -> Version:
    """Freeze and seal the snapshot.

    `revision` and `approved`, a content digest, say what the approver reviewed, if that is known.
    """
    building.finish_trial(version)
    with _moving(version, State.IN_REVIEW, revision) as version:
        if reason := barred(version, user):
            raise PermissionDenied(reason)
        full = _ready(version)
        content = content_digest(full)
        if approved not in (None, content):
            raise Conflict
        if content != version.submitted_digest:
            raise WrongState(
                "This is no longer what was submitted, as happens when it is recalculated after an "
                "upgrade. Send it back, and have it submitted again."
            )
        version.published_at = full.published_at = timezone.now()
        version.state, version.published_by = State.PUBLISHED, user
        snapshot = sealing.seal(version, full.to_json(), public_edition(full).to_json())
        log(version, user, PUBLISHED, comment=f"Its digest is {snapshot.digest}.")
        building.start_builds(version)
        catalogue.note_change(version)
        transaction.on_commit(page_cache.forget)
    return version


def withdraw(determination: Determination, user: User, reason: str) -> None:
    """Say on every page and document of every version that it no longer stands."""
    Determination.objects.filter(pk=determination.pk).update(
        withdrawn_at=timezone.now(), withdrawal_reason=reason
    )
    log(determination.versions.last(), user, "Withdrew the determination", comment=reason)
    catalogue.note_change(determination.versions.last())
    transaction.on_commit(page_cache.forget)
