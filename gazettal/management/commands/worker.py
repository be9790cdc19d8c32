import os
import sys
import threading
import warnings
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning

from gazettal.celery import app
from gazettal.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Run one Celery worker, which does one task at a time. Start one for each core."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["supervised"]:
            threading.Thread(target=_exit_with_parent, daemon=True).start()
        os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
        # Celery warns root about pickled messages, and ours are JSON.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        quiet = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
        app.start(["--quiet", "worker", "--pool=solo", *quiet])


def _exit_with_parent() -> None:
    # The server holds the other end of standard input, which closes however the server dies.
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
