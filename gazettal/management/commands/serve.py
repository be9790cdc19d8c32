import secrets
import signal
import sys
import threading
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from accounts.models import Role, User
from determinations.exports.publisher import LOGO_TYPES
from determinations.publishing import catalogue
from determinations.runs.sweeper import sweep_until
from gazettal.management.base import DatabaseCommand
from gazettal.management.supervisor import Workers
from gazettal.server import create_server


class Command(DatabaseCommand):
    help = "Upgrade the database, then run the web server, a worker and the sweeper until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on; default: loopback"
        )
        parser.add_argument(
            "--workers", type=int, default=1, help="default: 1; 0 also leaves out the sweeper"
        )
        parser.add_argument(
            "--first-users",
            action="store_true",
            help="if nobody can sign in, add one user for each role",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        if not 0 <= port <= 65535:
            # The resolver would wrap it round to another port.
            raise CommandError(f"There is no port {port}. Give a --port up to 65535.")
        self._check_settings()
        try:
            server = create_server(host, port)
        except (OSError, ValueError) as error:
            raise CommandError(
                f"Cannot listen on {host}:{port} ({error}). Try another --port."
            ) from None
        for stopping in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stopping, lambda number, frame: sys.exit(0))
        stop = threading.Event()
        with Workers(options["workers"], stop):
            if options["workers"]:
                threading.Thread(target=sweep_until, args=[stop], daemon=True).start()
            threading.Thread(target=_index_earlier_publications, daemon=True).start()
            if options["first_users"]:
                self._add_first_users()
            address = f"http://{host}:{getattr(server, 'effective_port', port)}/"
            self.stdout.write(
                f"Gazettal is at {address} with its data in {settings.HOME}. Ctrl-C stops it."
            )
            self.stdout.flush()
            server.run()

    def _check_settings(self) -> None:
        logo = Path(settings.PUBLISHER.logo)
        if settings.PUBLISHER.logo and not (logo.is_file() and logo.suffix.lower() in LOGO_TYPES):
            raise CommandError(f"GAZETTAL_LOGO must name a PNG, JPEG or SVG file, not {logo}.")
        if settings.PROXY_COUNT < 1:
            raise CommandError("GAZETTAL_PROXY_COUNT must be 1 or more.")
        if settings.HTTPS and not settings.TRUSTED_PROXY:
            self.stderr.write(
                "HTTPS is on and GAZETTAL_PROXY is not set, so no request can be known to be "
                "secure, and every page will redirect to itself. Set GAZETTAL_PROXY to the address "
                "of the proxy that terminates TLS, and GAZETTAL_PROXY_COUNT if there are several."
            )

    def _add_first_users(self) -> None:
        users = User.objects.filter(is_active=True)
        if any(user.has_usable_password() for user in users):
            return
        self.stdout.write("Sign-ins. These passwords are shown only this once:")
        for role in Role.values:
            password = secrets.token_urlsafe(12)
            user = User.objects.get_or_create(username=role, defaults={"role": role})[0]
            user.set_password(password)
            user.save()
            self.stdout.write(f"  {role:<9} {password}")


def _index_earlier_publications() -> None:
    """After an upgrade or a restore. A search meanwhile indexes the newest for itself."""
    try:
        catalogue.catch_up()
    finally:
        connection.close()
