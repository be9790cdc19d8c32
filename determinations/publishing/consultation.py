"""Consultation on a draft: when it is open, and what it leaves on the record of the final."""

from django.db.models import QuerySet

from determinations.core.editions.edition import Consultation, Raised
from determinations.models import Submission, Version


def is_open(version: Version) -> bool:
    """From publication until the closing date, or until the draft is superseded or withdrawn."""
    return (
        version.is_published
        and version.stage == Version.Stage.DRAFT
        and not version.consultation_has_closed
        and not version.determination.withdrawn_at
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
                reference=s.pk,
                stakeholder=s.stakeholder,
                issues=[(i.topic, i.response) for i in s.issues.all()],
            )
            for s in released
        ],
    )


def drafts_consulted_on(version: Version, *, public: bool) -> list[Version]:
    """The earlier versions that have submissions for this reader to see."""
    submissions = earlier_submissions(version)
    visible = submissions.filter(released=True) if public else submissions
    return list(version.determination.versions.filter(submissions__in=visible).distinct())
