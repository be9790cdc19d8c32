"""Consultation on a draft: when it is open, and what it leaves on the record of the final."""

from django.db.models import QuerySet

from determinations.core.editions.edition import Consultation, Raised
from determinations.models import Submission, Version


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
        version__determination=version.determination_id, version__number__lt=version.number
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
