"""A second process that answers the public's costly requests for `serve`, one at a time.

Threads share one interpreter, so a calculation in the server itself would slow every cached page.
This process yields the processor to the server, and can be stopped if it overruns.
"""

import io
import logging
import os
import socket
import subprocess
import sys
from multiprocessing.connection import Connection

import django
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.db import close_old_connections
from django.http import HttpRequest, HttpResponse

from accounts.turns import Busy

logger = logging.getLogger(__name__)

LONGEST_SECONDS = 60
# The server has done, or will do, what these do.
LEFT_TO_THE_SERVER = ("log_requests", "serve_published", "take_turns")


class Aside:
    """It is started when it is first needed. Its lane lets in one caller at a time."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None

    def __call__(self, request: HttpRequest) -> HttpResponse:
        (stream := request.environ["wsgi.input"]).seek(0)
        environ = {name: value for name, value in request.environ.items() if isinstance(value, str)}
        try:
            if self.process is None or self.process.poll() is not None:
                self._start()
            self._link.send((environ, stream.read()))
            if not self._link.poll(LONGEST_SECONDS):
                raise TimeoutError(f"it took over {LONGEST_SECONDS} seconds")
            return self._link.recv()
        except (OSError, EOFError) as error:
            logger.error("A costly request for %r was given up: %r", request.path, error)
            self.stop()
            raise Busy from None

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


def _answer(link: Connection) -> None:
    """Until the server closes its end, as it does however it dies."""
    django.setup(set_prefix=False)
    settings.MIDDLEWARE = [m for m in settings.MIDDLEWARE if not m.endswith(LEFT_TO_THE_SERVER)]
    handler = WSGIHandler()
    os.nice(2)
    while True:
        try:
            environ, body = link.recv()
            close_old_connections()
            link.send(handler.get_response(WSGIRequest(environ | {"wsgi.input": io.BytesIO(body)})))
        except (EOFError, ConnectionError):
            return


if __name__ == "__main__":
    _answer(Connection(int(sys.argv[1])))
