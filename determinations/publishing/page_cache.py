"""Published pages are built once, and served to anonymous readers from memory with an ETag."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.cache import caches
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.cache import get_conditional_response, patch_vary_headers, set_response_etag

from accounts.access import Handler
from determinations.core.inputs.datasets import digest
from determinations.models import Determination, Snapshot, Submission

LARGEST_PAGE = 2 * 1024**2
# How long another process's publication can go unnoticed here.
RECHECK_SECONDS = 1

_era = ("", float("-inf"))
# How long a request waits for another that is already building the same page.
CROWD_SECONDS = 2
_building: dict[str, threading.Event] = {}


def forget() -> None:
    """Call when anything that the public sees has changed."""
    global _era
    _era = ("", float("-inf"))


def _current_era() -> str:
    """Part of every page's key. It changes with each publication, submission, withdrawal or day."""
    global _era
    era, checked = _era
    if time.monotonic() - checked > RECHECK_SECONDS:
        published = Snapshot.objects.aggregate(count=Count("pk"), last=Max("version__published_at"))
        released = Submission.objects.aggregate(Max("updated_at"))
        withdrawn = Determination.objects.aggregate(Max("withdrawn_at"))
        era = str([published, released, withdrawn, timezone.localdate()])
        _era = (era, time.monotonic())
    return era


def cacheable(response: HttpResponse) -> HttpResponse:
    """Mark a response as the same for every anonymous reader."""
    response.is_cacheable = True
    return response


def _is_anonymous_read(request: HttpRequest) -> bool:
    personal = settings.SESSION_COOKIE_NAME in request.COOKIES or "messages" in request.COOKIES
    return request.method == "GET" and not personal and "HTTP_AUTHORIZATION" not in request.META


@contextmanager
def _alone(key: str) -> Iterator[None]:
    """A crowd that asks for one page waits briefly for the first to build it."""
    mine = threading.Event()
    if (first := _building.setdefault(key, mine)) is not mine:
        first.wait(CROWD_SECONDS)
    try:
        yield
    finally:
        if first is mine:
            del _building[key]
            mine.set()


def _keep(key: str, response: HttpResponse) -> bool:
    """Whether the response is everyone's. If so, it is given an ETag and, size allowing, kept."""
    if not getattr(response, "is_cacheable", False) or response.status_code != 200:
        return False
    if response.cookies:
        return False
    if not response.has_header("ETag"):
        set_response_etag(response)
    response["Cache-Control"] = "no-cache"
    patch_vary_headers(response, ["Cookie", "Authorization"])
    if len(response.content) <= LARGEST_PAGE:
        caches["pages"].set(key, response)
    return True


def serve_published(handler: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        if not _is_anonymous_read(request) or request.path.startswith(settings.PROBE_PATHS):
            return handler(request)
        key = digest(f"{_current_era()} {request.build_absolute_uri()}".encode())
        if (response := caches["pages"].get(key)) is None:
            with _alone(key):
                response = caches["pages"].get(key)
                if response is None and not _keep(key, response := handler(request)):
                    return response
        return get_conditional_response(request, etag=response["ETag"], response=response)

    return respond
