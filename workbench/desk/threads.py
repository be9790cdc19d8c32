"""Comments on a version, a component or an input. They are in no edition, so never public."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from determinations.core.inputs.paths import InputPath
from determinations.models import Version
from determinations.publishing import LONGEST_COMMENT
from workbench.desk import mail
from workbench.models import Comment, Thread
from workbench.places import Place, Places
from workings import Refusal


class Located(NamedTuple):
    """A thread, with where it points in one version as that now stands."""

    thread: Thread
    label: str
    # The input's path and value, if it is on one that is still there.
    path: str = ""
    value: str = ""
    gone: bool = False

    @property
    def renamed(self) -> bool:
        return bool(self.path) and self.label != self.thread.label


def threads_of(version: Version) -> QuerySet:
    """Its own, and those of the versions before it."""
    return Thread.objects.filter(
        version__determination=version.determination_id, version__number__lte=version.number
    )


def open_threads(version: Version) -> QuerySet:
    return threads_of(version).filter(resolved_at=None)


def open_counts(version: Version) -> Counter[str]:
    """By component key. Those on the whole version are under ""."""
    return Counter(open_threads(version).values_list("key", flat=True))


def locate(version: Version, threads: QuerySet | Iterable[Thread]) -> list[Located]:
    if isinstance(threads, QuerySet):
        threads = threads.select_related("version").prefetch_related("comments")
    listed = list(threads)
    keys = {thread.key for thread in listed if thread.key}
    places = {c.key: Places(c) for c in version.components.filter(key__in=keys)}
    return [_located(thread, places.get(thread.key)) for thread in listed]


def _located(thread: Thread, places: Places | None) -> Located:
    if places is None:
        return Located(thread, thread.label, gone=bool(thread.key))
    if not thread.place:
        return Located(thread, places.component.title)
    if path := places.find(Place(**thread.place), renamed=True):
        return Located(thread, _label(places, path), path, places.shown(path))
    return Located(thread, thread.label, gone=True)


def _label(places: Places, path: str) -> str:
    return f"{places.component.title} › {places.label(path)}"


def start(version: Version, user: User, text: str, key: str = "", token: str = "") -> Thread:
    """`token` is from `Places`. If its row has just gone, the comment goes on the table."""
    thread = Thread(version=version)
    if component := version.components.filter(key=key).first():
        places = Places(component)
        thread.key, thread.label = key, component.title
        if path := places.from_token(token) or places.from_token(InputPath.parse(token).name):
            thread.place = places.place(path)._asdict()
            thread.label, thread.value = _label(places, path), places.shown(path)
    with transaction.atomic():
        thread.save()
        reply(version, thread, user, text)
    return thread


@transaction.atomic
def reply(version: Version, thread: Thread, user: User, text: str) -> None:
    """A reply opens a resolved thread again, so that it is not missed."""
    text = text.replace("\0", "").replace("\r\n", "\n").strip()
    if not 0 < len(text) <= LONGEST_COMMENT:
        raise Refusal(f"Write a comment of up to {LONGEST_COMMENT:,} characters.")
    reopen(thread)
    Comment.objects.create(thread=thread, who=user.username, text=text)
    mail.commented(version, thread, user.username)


@transaction.atomic
def resolve(thread: Thread, user: User, seen: int) -> None:
    """`seen` is how many of its comments this person has read."""
    thread = Thread.objects.select_for_update().get(pk=thread.pk)
    if thread.comments.count() > seen:
        raise Refusal("Someone has replied since you opened this. Read it, then resolve it.")
    if thread.resolved_at is None:
        thread.resolved_by, thread.resolved_at = user.username, timezone.now()
        thread.save()


def reopen(thread: Thread) -> None:
    Thread.objects.filter(pk=thread.pk).update(resolved_by="", resolved_at=None)
