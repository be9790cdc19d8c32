"""The compose file's commands and settings as plain processes, backups, and the packages."""

import json
import re
import secrets
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests
import yaml

from tests import ROOT
from tests.hedging.samples import history_files, linked_pair
from tests.live import FRESH_START, Installation, free_port, wait_for
from tests.support import all_text

pytestmark = pytest.mark.processes
URL = "/api/v1/determinations/test/versions/1/"


def main_job(site, folder, **headers):
    """Import, simulate on a worker, and publish. Returns the version."""
    for name, content in history_files().items():
        (folder / name).write_bytes(content)
    (folder / "file.json").write_text(json.dumps({"title": "Test", "components": linked_pair()}))
    site.command("import", folder / "file.json")
    analyst, approver = site.api(), site.api("second", "approver")
    for session in (analyst, approver):
        session.headers.update(headers)
    assert analyst.post(f"{site.url}{URL}calculate/").ok
    site.settled(analyst, URL)
    assert analyst.post(f"{site.url}{URL}submit/").ok
    version = approver.post(f"{site.url}{URL}publish/").json()
    assert version["state"] == "published"
    return version


def test_the_compose_services_run_as_plain_processes(tmp_path, database, broker):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    given = {
        "GAZETTAL_SECRET_KEY": secrets.token_urlsafe(50),
        "GAZETTAL_HOSTS": "prices.example.org",
    }
    required, settings = re.compile(r"\$\{(\w+):\?[^}]*\}"), services["web"]["environment"]
    assert required.match(settings["GAZETTAL_SECRET_KEY"])
    assert required.match(services["postgres"]["environment"]["POSTGRES_PASSWORD"])
    environment = {
        name: re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", value) for name, value in settings.items()
    }
    site = Installation(
        tmp_path / "home",
        FRESH_START,
        **environment | given | {"DATABASE_URL": database.url, "REDIS_URL": broker.url},
    )
    port = free_port()
    site.url = f"http://127.0.0.1:{port}"
    local = {"0.0.0.0": "127.0.0.1", "8000": str(port)}
    try:
        for name in ("web", "worker", "sweeper"):
            site.environment["GAZETTAL_ALIVE_FILE"] = str(tmp_path / name)
            site.start(*(local.get(word, word) for word in services[name]["command"][1:]))
        site.program = None
        probe = services["web"]["healthcheck"]["test"][-1].replace("8000", str(port))
        wait_for(
            lambda: (
                subprocess.run([sys.executable, "-c", probe], capture_output=True).returncode == 0
            ),
            "the web health check",
            pause=0.5,
        )
        for name in ("worker", "sweeper"):
            probe = services[name]["healthcheck"]["test"][-1].replace(
                "$$GAZETTAL_ALIVE_FILE", str(tmp_path / name)
            )
            wait_for(
                lambda probe=probe: (
                    subprocess.run(probe, shell=True, capture_output=True).returncode == 0
                ),
                name,
            )
        site.command("check", "--deploy", "--fail-level", "WARNING")

        assert (
            requests.get(site.url, allow_redirects=False).headers["Location"].startswith("https://")
        )
        proxied = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "203.0.113.7"}
        page = requests.get(site.url + main_job(site, tmp_path, **proxied)["page"], headers=proxied)
        assert "wholesale energy cost" in page.text
        assert "unsafe" not in page.headers["Content-Security-Policy"]
        assert "Strict-Transport-Security" in page.headers
        entries = [
            json.loads(line)
            for line in site.log().splitlines()
            if not line.startswith("Gazettal is at")
        ]
        assert any(
            entry.get("address") == "203.0.113.7" and entry["status"] == 200 for entry in entries
        )
        assert any(entry.get("kind") == "market-simulation" for entry in entries)
    finally:
        site.stop()


def test_a_backup_of_sqlite_restores_on_postgresql_and_back(
    installation, database, tmp_path, request
):
    production = Installation(tmp_path / "second", DATABASE_URL=database.url)
    request.addfinalizer(production.stop)
    installation.serve_with_worker()
    version = main_job(installation, tmp_path)
    token = installation.api()
    bundle = token.get(f"{installation.url}{URL}bundle/?edition=public").content
    installation.command("backup", tmp_path / "one.zip")
    assert (
        "already holds data"
        in installation.command("restore", tmp_path / "one.zip", status=2).stderr
    )

    production.command("restore", tmp_path / "one.zip")
    production.serve("--workers", 0)
    assert token.get(production.url + URL).json() == version
    assert requests.get(f"{production.url}{URL}bundle/").content == bundle
    assert requests.post(f"{production.url}{URL}components/cost/what-if/", json={"changes": {}}).ok
    assert token.post(f"{production.url}{URL}next/").status_code == 201

    production.command("backup", tmp_path / "two.zip")
    third = Installation(tmp_path / "third")
    (tmp_path / "cut.zip").write_bytes((tmp_path / "two.zip").read_bytes()[:-100])
    third.command("restore", tmp_path / "cut.zip", status=2)
    third.command("restore", tmp_path / "two.zip")
    assert "versions/1/" in third.command("import", tmp_path / "file.json").stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_the_main_job_outside_the_checkout(
    source, installation, tmp_path
):
    environment = tmp_path / "environment"
    venv.create(environment)
    python = environment / "bin" / "python"
    # Borrow the locked dependencies. A path added this way does not bring the checkout with it.
    (next(environment.glob("lib/*/site-packages")) / "locked.pth").write_text(
        sysconfig.get_path("purelib")
    )
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT],
            check=True,
        )
        (package,) = tmp_path.glob("*.whl")
    options = [
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--ignore-installed",
        "--no-compile",
    ]
    subprocess.run(
        [python, "-m", "pip", "install", "--quiet", *options, package], check=True, cwd=tmp_path
    )
    installation.program, installation.folder = [environment / "bin" / "gazettal"], tmp_path
    where = (
        "from django.conf import settings as s; print(s.ASSETS, "
        "len(list(s.EXAMPLES.glob('*.json'))))"
    )
    assets, examples = installation.command("shell", "-v", 0, "-c", where).stdout.split()
    assert assets.startswith(str(environment))
    assert int(examples) >= 5
    assert all(Path(assets, part).is_file() for part in ("docs/README.md", "static/editor/grid.js"))

    if source == "git":
        # pip builds the same wheel from it, so the rest need not be done twice.
        return

    installation.serve()
    page = requests.get(installation.url + main_job(installation, tmp_path)["page"]).text
    assets = re.findall(r'"(/static/[^"]+)"', page)
    assert len(assets) >= 4
    assert {requests.get(installation.url + asset).status_code for asset in assets} == {200}
    assert "wholesale energy cost" in all_text(
        requests.get(f"{installation.url}{URL}report/").content
    )
