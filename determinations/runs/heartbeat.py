"""Tells the database that a task is alive and how far it has got, and learns if it should stop."""

import logging
import threading
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from determinations.core.calculating.kinds import Cancelled
from determinations.models.run import Task
from determinations.runs.lifecycle import held

logger = logging.getLogger(__name__)
SECONDS = 0.5


def touch_alive_file() -> None:
    if settings.ALIVE_FILE:
        Path(settings.ALIVE_FILE).touch()


class Heartbeat:
    """Beats from a thread of its own, so that one long step does not look like a dead worker."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._progress: dict[str, Any] = {}
        self._lost = threading.Event()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._finished.set()
        self._thread.join()

    def progress(self, fraction: float, message: str) -> None:
        if self._lost.is_set():
            raise Cancelled
        self._progress = self._task.progress_fields(fraction, message)

    def _beat(self) -> None:
        while not self._finished.wait(SECONDS):
            try:
                if not held(self._task).update(heartbeat_at=timezone.now(), **self._progress):
                    self._lost.set()
            except Error as error:
                logger.warning("A heartbeat did not reach the database: %s", error)
                connection.close()
        connection.close()
