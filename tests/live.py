"""Real processes: the command, a server with its worker, and Chromium."""

import atexit
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

import pytest
import requests
from axe_playwright_python.base import AXE_SCRIPT, AxeResults
from playwright.sync_api import expect, sync_playwright

from tests import ROOT, unavailable
from tests.forking import Fork

PATIENCE = int(os.environ.get("TEST_PATIENCE", 120))
FRESH_START = [sys.executable, "-m", "gazettal"]
SCREENSHOTS = ROOT / "screenshots"
# The headless shell has no window to draw, and is much the quickest.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET_BROWSER = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip
# Thousands of like rows would take axe minutes, so the first few stand for the rest.
OPEN_CHART_DATA = """() => {
    document.querySelectorAll(".chart tbody tr:nth-child(n + 4)").forEach(row => row.remove());
    document.querySelectorAll(".chart details").forEach(details => details.open = true);
}"""
RUN_AXE = (ROOT / "tests/accessibility.js").read_text()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, pause=0.1):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return outcome


def children(process):
    """The command line of each, by its id. Threads and processes may end while this looks."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if f"\nPPid:\t{process.pid}\n" in (folder / "status").read_text():
                found[int(folder.name)] = (folder / "cmdline").read_text()
    return found


@cache
def migrated_database():
    """A database with two tokens, by name and role. Making one takes seconds, so it is copied."""
    made = Installation(Path(tempfile.mkdtemp(prefix="gazettal-migrated-")))
    atexit.register(shutil.rmtree, made.home, ignore_errors=True)
    tokens = {user: made.token(*user) for user in (("script", "analyst"), ("second", "approver"))}
    copy = made.home / "copy.sqlite3"
    with closing(sqlite3.connect(made.home / "gazettal.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(copy)])
    return copy, tokens


class Installation:
    """A data folder, and the processes started on it."""

    def __init__(self, home, program=None, **environment):
        self.home = home
        # With no program named, each command is forked, which is much quicker than starting it.
        self.program = program
        self.folder = ROOT
        ours = ("GAZETTAL_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "CELERY_")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        self.environment = (
            inherited | {"GAZETTAL_HOME": str(home), "GAZETTAL_AEMO_URL": ""} | environment
        )
        self.environment.setdefault("GAZETTAL_BUILD_AHEAD", "0")
        self.processes = []
        self.tokens = {}
        self.url = ""

    def _start_migrated(self, command):
        plain = self.folder == ROOT and "DATABASE_URL" not in self.environment
        if plain and command in ("serve", "adduser", "import") and not self.home.exists():
            self.home.mkdir()
            database, self.tokens = migrated_database()
            shutil.copy(database, self.home / "gazettal.sqlite3")

    def _launch(self, arguments, stdout, stderr):
        arguments = list(map(str, arguments))
        if self.program is None:
            process = Fork(arguments, self.folder, self.environment, stdout, stderr)
        else:
            with stdout.open("a") as out, stderr.open("a") as errors:
                process = subprocess.Popen(
                    [*self.program, *arguments],
                    cwd=self.folder,
                    env=self.environment,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=errors,
                )
        self.processes.append(process)
        return process

    def command(self, *arguments, status=0):
        self._start_migrated(arguments[0])
        with tempfile.TemporaryDirectory() as folder:
            outputs = Path(folder, "stdout"), Path(folder, "stderr")
            ending = self._launch(arguments, *outputs).wait(600)
            done = subprocess.CompletedProcess(arguments, ending, *map(Path.read_text, outputs))
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def start(self, *arguments):
        self._start_migrated(arguments[0])
        self.home.mkdir(exist_ok=True)
        (log := self.home / "log").touch()
        return self._launch(arguments, log, log)

    def log(self):
        return (self.home / "log").read_text()

    def serve(self, *arguments):
        port = free_port()
        server = self.start("serve", "--port", port, *arguments)
        self.url = f"http://127.0.0.1:{port}"
        wait_for(lambda: self.url in self.log() or server.poll() is not None, "the server")
        assert server.poll() is None, self.log()
        return server

    def serve_with_worker(self, *arguments):
        """The worker and the sweeper are started apart, so that they too can be forked."""
        self.serve("--workers", 0, *arguments)
        self.start("worker")
        self.start("sweep")

    def password(self, name):
        """The password that `serve --first-users` printed."""
        return re.search(rf"^  {name} +(\S+)$", self.log(), re.MULTILINE)[1]

    def token(self, name, role):
        return self.command("adduser", name, "--role", role, "--token").stdout.strip()

    def api(self, name="script", role="analyst"):
        session = requests.Session()
        token = self.tokens.get((name, role)) or self.token(name, role)
        session.headers["Authorization"] = f"Bearer {token}"
        session.trust_env = False
        return session

    def settled(self, session, version_path):
        """The version, once nothing in it is waiting or running."""

        def finished():
            answer = session.get(self.url + version_path)
            busy = ("waiting", "queued", "running")
            return answer.ok and not any(c["status"] in busy for c in answer.json()["components"])

        wait_for(finished, "the runs to end", pause=0.25)
        return session.get(self.url + version_path).json()

    def stop(self):
        for process in self.processes:
            if process.poll() is None:
                process.send_signal(signal.SIGCONT)
                process.kill()
                process.wait()


@pytest.fixture
def installation(tmp_path):
    made = Installation(tmp_path / "home")
    yield made
    made.stop()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A running server with a worker, and a user named after each role."""
    made = Installation(
        tmp_path_factory.mktemp("site") / "home", DJANGO_SETTINGS_MODULE="tests.site_settings"
    )
    made.serve_with_worker("--first-users")
    yield made
    made.stop()
    assert "Traceback" not in made.log(), made.log()


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        unavailable("needs Chromium on the PATH")
    expect.set_options(timeout=PATIENCE * 500)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        yield browser
        browser.close()


@contextmanager
def visit(chromium, site, role=None, phone=False, refusals=(), **options):
    """A page, signed in as `role`. Fails on a console error, but for the statuses in `refusals`."""
    size = {"width": 390, "height": 844} if phone else {"width": 1280, "height": 900}
    context = chromium.new_context(base_url=site.url, viewport=size, has_touch=phone, **options)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(PATIENCE * 500)
    page, errors = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    if role:
        page.goto("/sign-in/")
        page.get_by_label("Username").fill(role)
        page.get_by_label("Password").fill(site.password(role))
        page.get_by_role("button", name="Sign in").click()
    try:
        yield page
    except Exception:
        page.screenshot(path=SCREENSHOTS / f"failed-{role}.png", full_page=True)
        raise
    finally:
        context.close()
    errors = [text for text in errors if not any(f"status of {s} " in text for s in refusals)]
    assert not errors, "\n".join(errors)


def look(page, name):
    """Save a screenshot, and check that the charts drew and the page is accessible and fits."""
    page.wait_for_load_state()
    expect(page.locator("[data-chart] .plot-container")).to_have_count(
        page.locator("[data-chart]").count()
    )
    if not os.environ.get("CI"):
        page.screenshot(path=SCREENSHOTS / f"{name}.png", full_page=True)
    page.evaluate(OPEN_CHART_DATA)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "scrolls sideways"
    page.evaluate(AXE_SCRIPT)
    results = AxeResults(page.evaluate(RUN_AXE))
    assert results.violations_count == 0, results.generate_report()
