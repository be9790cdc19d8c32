import secrets
import signal
import sys
import threading
from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application

from accounts.models import Role, User
from determinations.runs.sweeper import sweep_until
from gazettal.management.base import DatabaseCommand
from gazettal.management.supervisor import Workers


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
        try:
            server = waitress.create_server(
                get_wsgi_application(), host=host, port=port, **_server_options()
            )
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
            if options["first_users"]:
                self._add_first_users()
            address = f"http://{host}:{getattr(server, 'effective_port', port)}/"
            self.stdout.write(
                f"Gazettal is at {address} with its data in {settings.HOME}. Ctrl-C stops it."
            )
            self.stdout.flush()
            server.run()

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


def _server_options() -> dict[str, Any]:
    # A request just over our own limit still gets our page; one far over it is not even buffered.
    options = {
        "threads": 8,
        "ident": "",
        "connection_limit": 500,
        "max_request_body_size": (settings.LARGEST_UPLOAD_MB + 64) * 1024**2,
    }
    if settings.TRUSTED_PROXY:
        headers = {"x-forwarded-for", "x-forwarded-proto"}
        options |= {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}
    return options
