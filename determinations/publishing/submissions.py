"""Lodging a submission, and staff's handling of it."""

import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import User
from determinations.core.editions.edition import topic_key
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.editing.change_log import differences, log
from determinations.editing.versions import editing
from determinations.errors import Conflict
from determinations.models import Issue, Submission, Version
from determinations.publishing import page_cache
from determinations.publishing.responses import HANDLED, RESPONSE_ON

CLOSED = "Consultation on this version is not open, so nothing was lodged."


def visible(version: Version, *, public: bool) -> QuerySet:
    submissions = version.submissions.all()
    return submissions.filter(released=True) if public else submissions


def lodge(version: Version, submission: Submission, upload: UploadedFile | None) -> Submission:
    submission.version = version
    if upload:
        submission.attachment = default_storage.save(f"attachments/{uuid.uuid4().hex}", upload)
        submission.attachment_name = CONTROL_CHARACTERS.sub("", upload.name)
    submission.save()
    return submission


@contextmanager
def handling(submission: Submission, user: User, revision: int) -> Iterator[Submission]:
    """Hold a submission that was read at `revision`, while it is released or answered."""
    with transaction.atomic():
        current = Submission.objects.select_for_update().get(pk=submission.pk)
        if current.revision != revision:
            raise Conflict
        before = _described(current)
        yield current
        _spell_topics_alike(current)
        current.released = current.released and not current.set_aside
        current.revision += 1
        current.save()
        action, changed = HANDLED.format(current.pk), differences(before, _described(current))
        log(current.version, user, action, changed)
        # The next version will publish this, so it is an edit of that version too.
        versions = current.version.determination.versions
        if changed and (following := versions.exclude(state=Version.State.PUBLISHED).first()):
            with editing(following, user):
                log(following, user, action)
        transaction.on_commit(page_cache.forget)


def _spell_topics_alike(submission: Submission) -> None:
    """A topic takes the spelling that another submission on this determination already has."""
    others = Issue.objects.filter(
        submission__version__determination=submission.version.determination_id
    ).exclude(submission=submission)
    spelt = {topic_key(topic): topic for topic in others.reverse().values_list("topic", flat=True)}
    for issue in submission.issues.all():
        if (topic := spelt.setdefault(topic_key(issue.topic), issue.topic)) != issue.topic:
            submission.issues.filter(pk=issue.pk).update(topic=topic)


def _described(submission: Submission) -> dict[str, str]:
    described = {
        "Released": "Yes" if submission.released else "No",
        "Set aside": submission.set_aside or "No",
    }
    seen = Counter[str]()
    for issue in submission.issues.all():
        seen[issue.topic] += 1
        again = f" ({seen[issue.topic]})" if seen[issue.topic] > 1 else ""
        described[f"{RESPONSE_ON}{issue.topic}{again}"] = issue.response or "None"
    return described
