"""The work that the home page puts before one member of staff."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Count, Max, Min

from accounts.models import User
from determinations.models import Submission, Version
from workbench.models import Thread

MOST_LISTED = 8


def work_in_hand(user: User, waiting: Iterable[Version]) -> dict[str, Any]:
    """`waiting` is the versions in review."""
    mine = Version.objects.filter(
        contributors=user, determination__frozen="", determination__withdrawn_at=None
    ).exclude(state=Version.State.PUBLISHED)
    editing = list(
        mine.filter(state=Version.State.EDITING)
        .select_related("determination")
        .defer("reasons", "former_secrets")
        .order_by("-updated_at")
    )
    waiting, own = list(waiting), set(mine.values_list("pk", flat=True))
    threads = Thread.objects.filter(resolved_at=None)
    counts = dict(threads.values_list("version__determination").annotate(Count("pk")).order_by())
    returned = threads.filter(sent_back=True, version__in=mine).prefetch_related("comments")
    reasons = {thread.version_id: thread.comments.all()[0] for thread in returned}
    for version in (*editing, *waiting):
        version.open_comments = counts.get(version.determination_id, 0)
        version.reason = reasons.get(version.pk)
        version.yours_to_approve = user.can_approve and version.pk not in own
    in_progress = [version for version in editing if not version.reason]
    return {
        "sent_back": [version for version in editing if version.reason],
        "waiting": sorted(waiting, key=lambda version: not version.yours_to_approve),
        "mine": in_progress[:MOST_LISTED],
        "more": in_progress[MOST_LISTED:],
        "lodged": _newly_lodged(),
    }


def _newly_lodged() -> list[dict[str, Any]]:
    """By version, the submissions that nobody has yet released or answered."""
    untouched = Submission.objects.filter(revision=1, released=False)
    groups = untouched.values("version").annotate(
        count=Count("pk"), first=Min("pk"), last=Max("lodged_at")
    )
    listed = list(groups.order_by("-last")[:MOST_LISTED])
    versions = Version.objects.select_related("determination").in_bulk(
        [group["version"] for group in listed]
    )
    return [group | {"version": versions[group["version"]]} for group in listed]
