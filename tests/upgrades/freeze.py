"""Make a fixture of today's stored formats: `python -m tests.upgrades.freeze NAME`.

Run it once for each new format. A fixture that a release has made is never made again.
The signing key in it is made for the fixture, and signs nothing else.
"""

import json
import sqlite3
import sys
import tempfile
import zipfile
from pathlib import Path

import requests

from tests.live import Installation

URL = "/api/v1/determinations/kept/versions/1/"
YEARS = "year,unsmoothed,volume_kwh\n2025-26,9000000,1800000000\n2026-27,9600000,1810000000\n"
FILE = {
    "title": "Kept",
    "components": [
        {
            "key": "smoothing",
            "kind": "revenue-smoothing",
            "inputs": {"discount_rate": "0.05", "years": {"files": ["years.csv"]}},
            "sources": {"discount_rate": "Invented"},
        },
        {
            "key": "quote",
            "kind": "quoted-service",
            "inputs": {
                "escalation": [{"year": "2025-26", "cpi_change": "0.025", "x": "-0.01"}],
                "labour": [{"role": "Field worker", "rate": "143.87", "hours": "8"}],
                "materials": "464.31",
            },
            "confidential": ["labour/0/rate"],
            "released": ["price"],
        },
        {
            "key": "levy",
            "kind": "formula",
            "inputs": {
                "values": [{"name": "rate", "value": "2.5%"}],
                "formulas": [
                    {"name": "levy", "formula": "IF(rate<>0, NPV(rate, 100, 200), 1/rate)"}
                ],
            },
        },
    ],
}
# What staff keep beside an unpublished version.
WORKBENCH = """
from accounts.models import User
from determinations.models import Version
from workbench.desk import threads
from workbench.models import Scenario
version = Version.objects.get(number=2)
threads.start(version, User.objects.get(username="script"), "A kept comment", "quote")
Scenario.objects.create(version=version, name="A kept scenario", author="script")
"""


def freeze(folder, scratch):
    site = Installation(scratch / "home")
    (scratch / "years.csv").write_text(YEARS)
    (scratch / "file.json").write_text(json.dumps(FILE))
    site.command("import", scratch / "file.json")
    analyst, approver = site.api(), site.api("second", "approver")
    site.serve("--workers", 0)
    try:
        for session, step in [
            (analyst, "calculate"),
            (analyst, "submit"),
            (approver, "publish"),
            (analyst, "next"),
        ]:
            session.post(f"{site.url}{URL}{step}/").raise_for_status()
        site.command("shell", "-c", WORKBENCH)
        editions = {"public": requests, "full": analyst}
        figures = {
            name: outputs(reader.get(site.url + URL).json()) for name, reader in editions.items()
        }
        (folder / "figures.json").write_text(json.dumps(figures, indent=1) + "\n")
        site.command("backup", folder / "backup.zip")
        sqlite3.connect(site.home / "gazettal.sqlite3").execute(
            "VACUUM INTO ?", [str(scratch / "copy")]
        )
        with zipfile.ZipFile(folder / "home.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(scratch / "copy", "gazettal.sqlite3")
            for path in [site.home / "signing-key", *(site.home / "files").rglob("*")]:
                archive.write(path, path.relative_to(site.home))
        (folder / "bundle.zip").write_bytes(analyst.get(f"{site.url}{URL}bundle/").content)
    finally:
        site.stop()


def outputs(version):
    return {
        c["key"]: {"figures": c["figures"], "checks": c["checks"]} for c in version["components"]
    }


if __name__ == "__main__":
    target = Path(__file__).parent / sys.argv[1]
    target.mkdir()
    with tempfile.TemporaryDirectory() as temporary:
        freeze(target, Path(temporary))
