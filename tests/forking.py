"""Running the `gazettal` command in a fork of a process that has already loaded the libraries.

Loading them is most of a start, and the tests make over a hundred starts. A fork is a real process
all the same, with its own settings, database connections and signals.
"""

import multiprocessing
import os
import subprocess
import sys

from gazettal.cli import main

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["tests.preloaded"])


def _become(arguments, folder, environment, stdout, stderr):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path, mode in [(0, os.devnull, "r"), (1, stdout, "a"), (2, stderr, "a")]:
        with open(path, mode) as file:
            os.dup2(file.fileno(), number)
    sys.argv = ["gazettal", *arguments]
    main()


class Fork:
    """It has the methods of `subprocess.Popen`. Its output is added to the files at two paths."""

    def __init__(self, arguments, folder, environment, stdout, stderr):
        self.args = arguments
        self._process = FORKS.Process(
            target=_become, args=[arguments, folder, environment, stdout, stderr], daemon=True
        )
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        self.terminate = self._process.terminate

    def poll(self):
        return self._process.exitcode

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.poll()
