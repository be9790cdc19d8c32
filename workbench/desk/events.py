"""What follows from a step in review, whether it came from a page, the API or a command."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from determinations.models import Change, Submission
from determinations.publishing.review import PUBLISHED, SENT_BACK, SUBMITTED
from workbench.desk import mail
from workbench.models import Comment, Thread

LETTERS = {SUBMITTED: mail.submitted, SENT_BACK: mail.sent_back, PUBLISHED: mail.published}


@receiver(post_save, sender=Change)
def _logged(instance: Change, created: bool, raw: bool, **more: Any) -> None:
    if not created or raw or instance.action not in LETTERS:
        return
    if instance.action == SENT_BACK:
        thread = Thread.objects.create(version=instance.version, sent_back=True)
        Comment.objects.create(thread=thread, who=instance.who, text=instance.comment)
    LETTERS[instance.action](instance.version, instance.who)


@receiver(post_save, sender=Submission)
def _lodged(instance: Submission, created: bool, raw: bool, **more: Any) -> None:
    if created and not raw:
        mail.lodged(instance)
