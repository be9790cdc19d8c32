"""Limits on what one anonymous address can ask for."""

import logging
import time

from django.conf import settings
from django.core.cache import BaseCache, caches
from django.http import HttpRequest
from redis import RedisError

logger = logging.getLogger(__name__)


class Throttled(Exception):
    def __init__(self, wait: int) -> None:
        super().__init__(
            f"There have been too many of these from your address. Try again in {wait:,} seconds."
        )
        self.wait = wait


def throttle(request: HttpRequest, action: str) -> None:
    # A request that is handed to another process comes here twice.
    if request.user.is_authenticated or request.META.get(f"gazettal.counted.{action}"):
        return
    request.META[f"gazettal.counted.{action}"] = "yes"
    limit = settings.THROTTLES[action]
    key = f"throttle:{action}:{request.META.get('REMOTE_ADDR')}"
    try:
        _count(caches["throttles"], key, *limit)
    except RedisError as error:
        logger.warning("Redis is down, so this process counts requests for itself: %s", error)
        _count(caches["default"], key, *limit)


def _count(cache: BaseCache, key: str, most: int, seconds: int) -> None:
    cache.add(key, 0, seconds)
    try:
        count = cache.incr(key)
    except ValueError:  # The window ended this instant.
        return
    if count == 1:
        # If the key expired within `incr`, Redis has made it again with no expiry.
        cache.touch(key, seconds)
        cache.set(f"{key}:ends", time.time() + seconds, seconds)
    if count > most:
        raise Throttled(max(round(cache.get(f"{key}:ends", 0) - time.time()), 1))
