"""Waitress, set up to refuse a large body on its headers. By itself it stores the body first."""

import logging
import sys
from copy import copy
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import Error, connection, connections
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer

from accounts import turns
from accounts.recognition import has_live_session, has_live_token
from gazettal.aside import Aside
from gazettal.middleware import REFUSED, largest_body

logger = logging.getLogger(__name__)

# For cached pages and for staff. Every place in a lane has a thread besides.
SPARE_THREADS = 8
# A browser reads no answer until it has sent everything, so this much is read and thrown away.
MOST_DISCARDED = 256 * 1024**2
# Python's own 5 ms would have a quick request wait that long, many times over, on a slow one.
SWITCH_SECONDS = 0.0002


class Parser(HTTPRequestParser):
    adj: Any
    content_length: int
    expect_continue: bool

    def __init__(self, channel: "Channel", adjustments: Any) -> None:
        super().__init__(adjustments)
        self._channel = channel

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        limit = largest_body(self.path, staff=False)
        if self.chunked or self.content_length > limit:
            limit = largest_body(self.path, staff=self._is_staff())
        if self.chunked:
            self.adj = copy(self.adj)
            self.adj.max_request_body_size = limit + 1
        elif self.content_length > limit:
            self._refuse(limit)

    def _refuse(self, limit: int) -> None:
        """Pass it on with no body, for the application to word the refusal."""
        if self.expect_continue or self.content_length > MOST_DISCARDED:
            self.headers["CONNECTION"] = "close"
        self._channel.discarding = self.content_length
        self.headers[REFUSED.removeprefix("HTTP_")] = str(limit)
        self.body_rcv, self.content_length, self.expect_continue = None, 0, False

    def _is_staff(self) -> bool:
        try:
            if self.path.startswith("/api/"):
                return has_live_token(self.headers.get("AUTHORIZATION", ""))
            return has_live_session(self.headers.get("COOKIE", ""))
        except Error as error:
            logger.warning("The sender of a large request could not be looked up: %s", error)
            return False
        finally:
            connection.close()


class Discarder:
    """Stands in for a request while the body of a refused one arrives."""

    expect_continue = completed = False
    empty = True

    def __init__(self, channel: "Channel") -> None:
        self._channel = channel

    def received(self, data: bytes) -> int:
        taken = min(len(data), self._channel.discarding)
        self._channel.discarding -= taken
        self.completed = not self._channel.discarding
        return taken


class Channel(HTTPChannel):
    discarding = 0

    def parser_class(self, adjustments: Any) -> Parser | Discarder:
        return Discarder(self) if self.discarding else Parser(self, adjustments)


def create_server(host: str, port: int) -> Any:
    options: dict[str, Any] = {
        "threads": SPARE_THREADS + sum(map(sum, settings.LANES.values())),
        "ident": "",
        "connection_limit": 500,
        "asyncore_use_poll": True,
        "recv_bytes": 65_536,
        "max_request_body_size": settings.LARGEST_UPLOAD_MB * 1024**2 + 1,
    }
    if settings.TRUSTED_PROXY:
        options |= {
            "trusted_proxy": settings.TRUSTED_PROXY,
            "trusted_proxy_count": settings.PROXY_COUNT,
            "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
        }
    if connection.vendor == "postgresql":
        # So many threads could not each keep a connection.
        connections.settings["default"]["CONN_MAX_AGE"] = 0
    turns.ELSEWHERE.update({lane: Aside() for lane in ("pages", "calculations", "builds")})
    sys.setswitchinterval(SWITCH_SECONDS)
    sockets: dict[int, Any] = {}
    server = waitress.create_server(
        get_wsgi_application(), map=sockets, host=host, port=port, **options
    )
    for listener in sockets.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    return server
