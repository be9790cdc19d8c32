"""Telling staff by email that something awaits them.

A message gives a title and a link. Comments, figures and stakeholders' names may be confidential,
so they stay behind the sign-in.
"""

import logging
from collections.abc import Iterable
from functools import partial
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.models import Role, User
from determinations.models import Submission, Version
from workbench.models import Thread

logger = logging.getLogger(__name__)
TIMEOUT_SECONDS = 10


def submitted(version: Version, who: str) -> None:
    approvers = User.objects.filter(role__in=[Role.APPROVER, Role.ADMIN])
    free = approvers.exclude(pk__in=version.contributors.all())
    _tell(free, who, "Waiting for review", version, f"{who} has submitted", version.url("review"))


def sent_back(version: Version, who: str) -> None:
    staff = version.contributors.all()
    _tell(staff, who, "Sent back", version, f"{who} has sent back", version.url("comments"))


def published(version: Version, who: str) -> None:
    staff = version.contributors.all()
    _tell(staff, who, "Published", version, f"{who} has published", version.get_absolute_url())


def commented(version: Version, thread: Thread, who: str) -> None:
    involved = Q(pk__in=version.contributors.all()) | Q(username__in=thread.comments.values("who"))
    path = f"{version.url('comments')}#thread-{thread.pk}"
    _tell(User.objects.filter(involved), who, "Comment", version, f"{who} has commented on", path)


def lodged(submission: Submission) -> None:
    version, path = submission.version, submission.get_absolute_url()
    staff = version.contributors.all()
    _tell(staff, "", "Submission lodged", version, "A submission has been lodged on", path)


def _tell(staff: QuerySet, who: str, topic: str, version: Version, lead: str, path: str) -> None:
    if not settings.CAN_SEND_EMAIL:
        return
    others = staff.filter(is_active=True).exclude(username=who).exclude(email="")
    title = " ".join(version.title.split())
    body = f"{lead} {title}, version {version.number}.\n\n{_link(path)}\n"
    addresses = dict.fromkeys(others.values_list("email", flat=True))
    letters = [EmailMessage(f"{topic}: {title}", body, to=[address]) for address in addresses]
    if letters:
        transaction.on_commit(partial(_send, letters))


def _link(path: str) -> str:
    """From the settings, since a request's own Host header is the sender's to choose."""
    host = next((host for host in settings.HOSTS if host[0] not in ".*"), None)
    return f"{'https' if settings.HTTPS else 'http'}://{host}{path}" if host else f"See {path}"


def _send(letters: Iterable[EmailMessage]) -> None:
    """The step is done already, and a fault in the mail must not hide that."""
    try:
        with get_connection(timeout=TIMEOUT_SECONDS) as connection:
            for letter in letters:
                try:
                    connection.send_messages([letter])
                except (SMTPRecipientsRefused, ValueError) as error:
                    logger.warning("Email to %s was refused: %s", letter.to[0], error)
    except Exception as error:
        logger.warning("Email could not be sent: %s", error)
