"""The worker processes that `gazettal serve` starts, restarts and stops."""

import logging
import subprocess
import sys
import threading
from typing import Self

logger = logging.getLogger(__name__)


class Workers:
    def __init__(self, count: int, stop: threading.Event) -> None:
        self._stop = stop
        self._processes = [self._start() for _ in range(count)]
        self._watcher = threading.Thread(target=self._restart_the_dead, daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stop.set()
        self._watcher.join()
        # A run cut short is picked up by the sweeper at the next start, so nothing need wait.
        for process in self._processes:
            process.kill()
            process.wait()

    @staticmethod
    def _start() -> "subprocess.Popen[bytes]":
        # Without -P, a module in the current folder would be imported in place of ours.
        command = [sys.executable, "-P", "-m", "gazettal", "worker", "--supervised"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)

    def _restart_the_dead(self) -> None:
        while not self._stop.wait(2):
            for index, process in enumerate(self._processes):
                if process.poll() is not None:
                    logger.warning(
                        "A worker stopped with status %s; starting another", process.returncode
                    )
                    self._processes[index] = self._start()
