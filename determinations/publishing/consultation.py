"""Consultation on a draft: when it is open, and what it leaves on the record of the final."""

from django.db.models import QuerySet

from determinations.core.editions.edition import Consultation, Raised, topic_key
from determinations.models import Issue, Submission, Version


def is_open(version: Version) -> bool:
    """From publication until the closing date or, if there is none, until the next version."""
    return (
        version.is_published
        and version.stage == Version.Stage.DRAFT
        and not version.consultation_has_closed
        and version.superseded_by() is None
    )


def earlier_submissions(version: Version) -> QuerySet:
    return Submission.objects.filter(
        version__determination=version.determination_id,
        version__number__lt=version.number,
        set_aside="",
    )


def record_for(version: Version) -> Consultation | None:
    """Who raised what on the drafts before this version. Only released submissions are named."""
    submissions = list(earlier_submissions(version).prefetch_related("issues"))
    if not submissions:
        return None
    released = [submission for submission in submissions if submission.released]
    return Consultation(
        received=len(submissions),
        submissions=[
            Raised(
                stakeholder=s.stakeholder, issues=[(i.topic, i.response) for i in s.issues.all()]
            )
            for s in released
        ],
    )


def drafts_consulted_on(version: Version, *, public: bool) -> list[Version]:
    """The earlier versions that have submissions for this reader to see."""
    submissions = earlier_submissions(version)
    visible = submissions.filter(released=True) if public else submissions
    return list(version.determination.versions.filter(submissions__in=visible).distinct())


def is_decided(draft: Version) -> bool:
    """Once a final is published, a response has nothing to wait for, and is public at once."""
    later = draft.determination.versions.filter(state=Version.State.PUBLISHED)
    return bool(later.exclude(stage=Version.Stage.DRAFT).exists())


def late_responses(version: Version, sealed: Consultation | None) -> list[Issue]:
    """Responses to released submissions that a published final does not have."""
    if not version.is_published or version.stage == Version.Stage.DRAFT:
        return []
    known = {(topic_key(t), who, text) for t, who, text in sealed.responses()} if sealed else set()
    issues = Issue.objects.filter(submission__in=earlier_submissions(version).filter(released=True))
    return [
        issue
        for issue in issues.exclude(response="").select_related(
            "submission__version__determination"
        )
        if (topic_key(issue.topic), issue.submission.stakeholder, issue.response) not in known
    ]
