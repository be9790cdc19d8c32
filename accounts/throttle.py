"""Limits on what one anonymous address can ask for. Each web process counts for itself."""

import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest


class Throttled(Exception):
    def __init__(self, wait: int) -> None:
        super().__init__(
            f"There have been too many of these from your address. Try again in {wait:,} seconds."
        )
        self.wait = wait


def throttle(request: HttpRequest, action: str) -> None:
    if request.user.is_authenticated:
        return
    most, seconds = settings.THROTTLES[action]
    key = f"throttle:{action}:{request.META.get('REMOTE_ADDR')}"
    if cache.add(key, 0, seconds):
        cache.set(f"{key}:ends", time.time() + seconds, seconds)
    try:
        count = cache.incr(key)
    except ValueError:  # The window ended this instant.
        return
    if count > most:
        raise Throttled(max(round(cache.get(f"{key}:ends", 0) - time.time()), 1))
