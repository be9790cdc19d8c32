import threading
from typing import Any

from determinations.runs.sweeper import sweep_until
from gazettal.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Keep restarting runs that have lost their worker. `serve` does this itself."

    def handle(self, *args: Any, **options: Any) -> None:
        sweep_until(threading.Event())
