"""A kind in a separately installed package works in Python, on the pages and over the API."""

import json
import re
import subprocess
import sys

import pytest
import requests

from determinations.core.calculating.kinds import KINDS
from determinations.core.registry import Registry
from tests import ROOT
from tests.live import FRESH_START
from tests.support import all_text

FILE = {
    "title": "Poles",
    "components": [
        {
            "key": "it",
            "kind": "mark-up",
            "inputs": {"margin": "0.1", "items": [{"item": "Poles", "cost": "400"}]},
        }
    ],
}


@pytest.fixture
def packages(tmp_path):
    """The package in `docs/architecture.md`, built and installed by pip into a folder."""
    section = (ROOT / "docs/architecture.md").read_text().partition("## Adding a kind")[2]
    code, project = (
        re.search(rf"```{language}\n(.*?)```", section, re.S)[1] for language in ("python", "toml")
    )
    (source := tmp_path / "source").mkdir()
    (source / "mark_up.py").write_text(code)
    (source / "pyproject.toml").write_text(project)
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target"]
    subprocess.run(
        [sys.executable, "-m", "pip", *install, tmp_path / "packages", source], check=True
    )
    return str(tmp_path / "packages")


@pytest.mark.processes
def test_it_is_found_by_its_entry_point(installation, packages, tmp_path):
    (file := tmp_path / "poles.json").write_text(json.dumps(FILE))
    assert "There is no kind" in installation.command("calculate", file, status=2).stderr
    installation.program = FRESH_START
    installation.environment["PYTHONPATH"] = packages
    script = (
        f"import gazettal; print(gazettal.load({str(file)!r}).calculate()['it'].figures['price'])"
    )
    assert (
        subprocess.check_output(
            [sys.executable, "-c", script], env=installation.environment, text=True
        )
        == "440.0\n"
    )

    analyst, approver = installation.api(), installation.api("second", "approver")
    installation.serve("--workers", 0)
    version = analyst.post(f"{installation.url}/api/v1/determinations/", json=FILE).json()
    for session, step in [(analyst, "calculate"), (analyst, "submit"), (approver, "publish")]:
        session.post(f"{installation.url}{version['url']}{step}/").raise_for_status()
    for address in ("", "components/it/", "report/"):
        assert "$440.00" in all_text(
            requests.get(installation.url + version["page"] + address).content
        )
    assert "Cost plus a margin" in requests.get(f"{installation.url}/api/v1/").text


def test_its_form_is_offered_to_staff(packages, version, staff, monkeypatch):
    monkeypatch.syspath_prepend(packages)
    monkeypatch.delitem(KINDS, "mark-up")
    monkeypatch.setattr(KINDS, "_declared", Registry()._declared)
    monkeypatch.setattr(KINDS, "_loaded", dict(KINDS._loaded))
    assert "Cost plus a margin" in staff.get(version.url("choose-kind")).text
    assert "Added to cost" in staff.get(version.url("add-component", "mark-up")).text
