"""Limits on how many anonymous requests of each sort one process works on at once.

Each sort has a lane, with a few places and a short queue. The server has a thread for every place
in every lane, and some to spare, so that cached pages and staff never wait for a thread.
"""

import threading
import weakref
from collections.abc import Callable
from functools import cache
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse

from accounts.throttle import Throttled

LONGEST_WAIT_SECONDS = 30
# Pages are built in the server itself until this many are waiting.
CROWD = 3
# By lane: what answers its requests in another process, where the server has provided for that.
# It gives the name of another lane if the request turns out to belong there.
ELSEWHERE: dict[str, Callable[[HttpRequest, str], HttpResponse | str]] = {}


class HandOver(BaseException):
    """Leaves a view, past every handler of errors, so that its request is answered elsewhere."""

    def __init__(self, lane: str) -> None:
        self.lane = lane


class Busy(Throttled):
    def __init__(self) -> None:
        super().__init__(5)
        self.args = ("The site is busy with other requests like this one. Try again shortly.",)


class Lane:
    def __init__(self, at_once: int, waiting: int) -> None:
        self._working, self._counting = threading.Semaphore(at_once), threading.Lock()
        self._places, self.present = at_once + waiting, 0

    def enter(self) -> None:
        with self._counting:
            if self.present >= self._places:
                raise Busy
            self.present += 1
        if self._working.acquire(blocking=False):
            return
        # PostgreSQL has few connections, and a queue must not use them up.
        if connection.vendor == "postgresql" and not connection.in_atomic_block:
            connection.close()
        if not self._working.acquire(timeout=LONGEST_WAIT_SECONDS):
            with self._counting:
                self.present -= 1
            raise Busy

    def leave(self) -> None:
        with self._counting:
            self.present -= 1
        self._working.release()


@cache
def _lanes() -> dict[str, Lane]:
    return {name: Lane(*sizes) for name, sizes in settings.LANES.items()}


class Turn:
    """A request's place in a lane. It holds one at a time."""

    def __init__(self, request: HttpRequest) -> None:
        self._lanes, self._held = _lanes(), ""
        self._is_read = request.method == "GET"

    def answer(
        self, request: HttpRequest, lane: str, here: Callable[..., HttpResponse]
    ) -> HttpResponse:
        """Answer from this process or another, following the request from lane to lane."""
        while True:
            try:
                self.move_to(lane)
                return here(request)
            except HandOver as onward:
                answer = ELSEWHERE[onward.lane](request, onward.lane)
            if not isinstance(answer, str):
                return answer
            lane = answer

    def move_to(self, name: str) -> None:
        if name != self._held:
            self.end()
            self._lanes[name].enter()
            self._held = name
            crowded = self._is_read and self._lanes[name].present > CROWD
            if name in ELSEWHERE and (name != "pages" or crowded):
                raise HandOver(name)

    def end(self) -> None:
        held, self._held = self._held, ""
        if held:
            self._lanes[held].leave()

    def end_with(self, response: HttpResponse) -> None:
        """A streamed answer is worked out as it is sent, so it keeps its place until then."""
        if response.streaming:
            response._resource_closers.append(self.end)
            weakref.finalize(response, self.end)
        else:
            self.end()


def wait_for(request: HttpRequest | Any, lane: str) -> None:
    """Do the rest of this request in a lane. Raises `Busy` if its queue is full. Staff pass.

    The request may be started again in another process, so call this before changing anything.
    """
    if turn := getattr(request, "turn", None):
        turn.move_to(lane)
