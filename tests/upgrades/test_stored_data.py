"""What earlier releases stored still opens, and shows the same published figures."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
import requests

from determinations.exports.verification import verify
from tests.support import all_text
from tests.upgrades.freeze import URL, outputs

FORMATS = sorted(Path(__file__).parent.glob("format-*"))


@pytest.mark.processes
@pytest.mark.parametrize("fixture", FORMATS, ids=lambda path: path.name)
@pytest.mark.parametrize("source", ["home.zip", "backup.zip"])
def test_a_database_or_a_backup_opens(fixture, source, installation, tmp_path):
    if source == "backup.zip":
        installation.command("restore", fixture / source)
    else:
        zipfile.ZipFile(fixture / source).extractall(installation.home)
    installation.serve("--workers", 0)
    staff, expected = installation.api(), json.loads((fixture / "figures.json").read_text())
    version = requests.get(installation.url + URL).json()
    assert outputs(version) == expected["public"]
    assert outputs(staff.get(installation.url + URL).json()) == expected["full"]
    assert "The decision" in requests.get(installation.url + version["page"]).text
    downloads = [f"{URL}{name}/" for name in ("workbook", "report", "bundle")]
    for address in downloads:
        # The server builds these itself for staff. For the public it would start another process.
        assert staff.get(installation.url + address, params={"edition": "public"}).ok
    for address in (f"{version['page']}components/quote/", *downloads):
        assert "Confidential" in all_text(requests.get(installation.url + address).content)
    price = requests.get(f"{installation.url}{URL}prices/").json()["results"][-1]
    page = requests.get(f"{installation.url}{version['page']}price/", {"of": price["id"]})
    assert price["title"] in page.text
    found = requests.get(f"{installation.url}/api/v1/search/", {"q": price["title"]}).json()
    assert price["id"] in [hit["target"] for hit in found["results"]]
    assert version["seal"]["added_later"] == (fixture.name == "format-1")
    for name, address in (("bundle.zip", f"{URL}bundle/"), ("key.pem", "/signing-key/")):
        (tmp_path / name).write_bytes(staff.get(installation.url + address).content)
    installation.command("verify", tmp_path / "bundle.zip", "--key", tmp_path / "key.pem")
    with closing(sqlite3.connect(installation.home / "gazettal.sqlite3")) as database:
        comments = database.execute("SELECT text FROM workbench_comment").fetchall()
    assert comments == ([("A kept comment",)] if fixture.name >= "format-3" else [])
    unpublished = staff.post(installation.url + URL.replace("/1/", "/2/") + "calculate/").json()
    assert {component["status"] for component in unpublished["components"]} == {"current"}


@pytest.mark.parametrize("fixture", FORMATS, ids=lambda path: path.name)
def test_a_bundle_verifies(fixture):
    verdict = verify(fixture / "bundle.zip")
    expected = json.loads((fixture / "figures.json").read_text())["full"]
    assert verdict.differences == []
    assert verdict.compared == sum(len(values) for c in expected.values() for values in c.values())


@pytest.mark.processes
def test_statements_from_before_they_were_frozen_keep_their_standing(installation):
    """One is published and withdrawn, one stands, and one was edited. The buyer then changed."""
    installation.command("restore", FORMATS[0] / "statements.zip")
    installation.serve("--workers", 0)
    staff, site = installation.api(), installation.url
    listed = staff.get(f"{site}/api/v1/fcas/contracts/1/").json()["statements"]["results"]
    withdrawn, standing, edited = sorted(listed, key=lambda statement: statement["id"])
    assert [s["payable"] for s in (withdrawn, standing, edited)] == [
        "-275957.89",
        "-269018.75",
        None,
    ]
    assert standing["agrees"] is False
    assert "Withdrawn on" in requests.get(site + withdrawn["page"]).text
    component = f"{site}{standing['url']}components/settlement/"
    tag = {"If-Match": staff.get(component).headers["ETag"]}
    assert staff.delete(component, headers=tag).status_code == 409
    marked = staff.get(component).json() | {"released": ["payable"]}
    assert staff.put(component, json=marked, headers=tag).status_code == 200
