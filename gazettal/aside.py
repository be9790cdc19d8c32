"""A further process that answers one lane's requests for `serve`, one at a time.

Threads share one interpreter, so a calculation in the server itself would slow every cached page.
This process yields the processor to the server, and can be stopped if it overruns.
"""

import io
import logging
import os
import socket
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

import django
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.db import close_old_connections
from django.http import HttpRequest, HttpResponse

from accounts.turns import Busy, HandOver
from gazettal.cli import collect_rarely

logger = logging.getLogger(__name__)

LONGEST_SECONDS, IDLE_SECONDS = 60, 600
# The server has done, or will do, what these do.
LEFT_TO_THE_SERVER = ("log_requests", "serve_published", "take_turns")


class Aside:
    """It starts when it is needed, and ends when idle. Its lane lets in one caller at a time."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None

    def __call__(self, request: HttpRequest, lane: str) -> HttpResponse | str:
        (stream := request.environ["wsgi.input"]).seek(0)
        environ = {name: value for name, value in request.environ.items() if isinstance(value, str)}
        asked = environ, stream.read(), lane
        # One that has ended is found out only by asking it. These requests change nothing.
        for _ in range(1 + (self.process is not None)):
            try:
                if self.process is None:
                    self._start()
                self._link.send(asked)
                if self._link.poll(LONGEST_SECONDS):
                    return self._link.recv()
            except (OSError, EOFError):
                self.stop()
            else:
                self.stop()
                break
        logger.error("A costly request for %r overran, or ended its process", request.path)
        raise Busy

    def _start(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            self._link = Connection(ours.detach())
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], process_group=0
            )

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None


class Held(NamedTuple):
    """Stands in for a request's turn, which the server holds."""

    lane: str

    def move_to(self, lane: str) -> None:
        if lane != self.lane:
            raise HandOver(lane)


def _answer(
    handler: WSGIHandler, environ: dict[str, str], body: bytes, lane: str
) -> HttpResponse | str:
    request = WSGIRequest(environ | {"wsgi.input": io.BytesIO(body)})
    request.turn = Held(lane)
    try:
        response = handler.get_response(request)
    except HandOver as onward:
        return onward.lane
    finally:
        request.close()
        close_old_connections()
    response._resource_closers.clear()
    return response


def _serve(link: Connection) -> None:
    """The server's end closes however the server dies."""
    os.nice(4)
    collect_rarely()
    django.setup(set_prefix=False)
    settings.MIDDLEWARE = [m for m in settings.MIDDLEWARE if not m.endswith(LEFT_TO_THE_SERVER)]
    handler = WSGIHandler()
    with suppress(EOFError, ConnectionError):
        while link.poll(IDLE_SECONDS):
            asked = link.recv()
            close_old_connections()
            link.send(_answer(handler, *asked))


if __name__ == "__main__":
    _serve(Connection(int(sys.argv[1])))
