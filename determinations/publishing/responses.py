"""Which of staff's responses to submissions the public may read.

A response is public only once it is approved: with a version, in whose snapshot it is then sealed,
or on its own after the final. The change log is the record of those later approvals.
"""

from functools import cached_property
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from determinations.core.editions.edition import Consultation, topic_key
from determinations.editing.change_log import log
from determinations.errors import Conflict, WrongState
from determinations.models import Change, Submission, Version
from determinations.publishing import consultation, page_cache
from determinations.publishing.snapshots import published_edition

# Entries in the change log, which are found again by these words.
HANDLED = "Handled submission {}"
APPROVED = "Approved the responses to submission {}"
RESPONSE_ON = "Response on "


class Response(NamedTuple):
    topic: str
    text: str


def written(submission: Submission) -> list[Response]:
    """As staff have them now, approved or not."""
    return [Response(i.topic, i.response) for i in submission.issues.all() if i.response]


def sealed_in(record: Consultation | None, submission: Submission) -> list[Response]:
    return [
        Response(topic, text)
        for raised in (record.submissions if record else ())
        # Earlier snapshots give only the stakeholder's name.
        if raised.reference in (0, submission.pk) and raised.stakeholder == submission.stakeholder
        for topic, text in raised.issues
        if text
    ]


def _missing_from(known: list[Response], responses: list[Response]) -> list[Response]:
    keys = {(topic_key(topic), text) for topic, text in known}
    return [each for each in responses if (topic_key(each.topic), each.text) not in keys]


def _logged(submission: Submission, action: str) -> QuerySet:
    """Newest first."""
    return Change.objects.filter(version=submission.version_id, action=action.format(submission.pk))


class Responses:
    """The standing of the responses to the submissions on one determination."""

    def __init__(self, version: Version) -> None:
        self._published = version.determination.versions.filter(state=Version.State.PUBLISHED)

    @cached_property
    def _latest(self) -> Version:
        return self._published.last()

    @cached_property
    def _sealed(self) -> Consultation | None:
        return published_edition(self._latest).consultation

    @property
    def final_is_published(self) -> bool:
        """If so, a response cannot wait for the final, and is approved on its own."""
        return bool(self._latest.stage != Version.Stage.DRAFT)

    def public(self, submission: Submission) -> list[Response]:
        """As they were last approved."""
        if not submission.released:
            return []
        if (approval := self._approval(submission)) is None:
            return sealed_in(self._sealed, submission)
        return [Response(topic, text) for topic, _, text in approval.details]

    def await_approval(self, submission: Submission) -> bool:
        if not (submission.released and self.final_is_published):
            return False
        approved, now = self.public(submission), written(submission)
        return bool(_missing_from(approved, now) or _missing_from(now, approved))

    def barred(self, submission: Submission, user: User) -> str:
        """Why this person cannot approve these responses, or nothing."""
        if not user.can_approve:
            return "Only an approver can publish them."
        own = _logged(submission, HANDLED).filter(who=user.username)
        if approval := self._approval(submission):
            own = own.filter(pk__gt=approval.pk)
        elif sealed_in(self._sealed, submission):
            own = own.filter(at__gt=self._latest.published_at)
        if any(what.startswith(RESPONSE_ON) for change in own for what, _, _ in change.details):
            return "You wrote or changed these responses, so another approver must publish them."
        return ""

    def _approval(self, submission: Submission) -> Change | None:
        """The last, unless a version has been published since."""
        return _logged(submission, APPROVED).filter(at__gt=self._latest.published_at).first()


def since_publication(
    version: Version, sealed: Consultation | None
) -> list[tuple[Submission, Response]]:
    """The approved responses that a published final does not have."""
    if not version.is_published or version.stage == Version.Stage.DRAFT:
        return []
    responses = Responses(version)
    return [
        (submission, response)
        for submission in _released(version)
        for response in _missing_from(sealed_in(sealed, submission), responses.public(submission))
    ]


def awaiting_approval(version: Version) -> list[Submission]:
    """The submissions before this version whose responses have changed since the final."""
    return [*filter(Responses(version).await_approval, _released(version))]


def _released(version: Version) -> QuerySet:
    submissions = consultation.earlier_submissions(version).filter(released=True)
    return submissions.select_related("version__determination")


def approve(submission: Submission, user: User, revision: int) -> None:
    """Publish the responses that were read at `revision`, in place of those now public."""
    with transaction.atomic():
        current = Submission.objects.select_for_update().get(pk=submission.pk)
        if current.revision != revision:
            raise Conflict
        standing = Responses(current.version)
        if not standing.await_approval(current):
            raise WrongState(
                "No response awaits approval. One does only if its submission is released, and it "
                "differs from what was approved with the final or since."
            )
        if reason := standing.barred(current, user):
            raise PermissionDenied(reason)
        approved = [[topic, "", text] for topic, text in written(current)]
        log(current.version, user, APPROVED.format(current.pk), approved)
        current.revision += 1
        current.save()
        transaction.on_commit(page_cache.forget)
