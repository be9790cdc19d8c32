import hashlib
import re

import pytest

from determinations.core import local
from determinations.core.calculating.kinds import KINDS
from tests import ROOT
from tests.every_kind.examples import KIND_NAMES
from workbench.manual import pages
from workings import Refusal


def anchors(path):
    headings = re.findall(r"^#+ (.*)$", path.read_text(), re.MULTILINE)
    return {pages.anchor(heading) for heading in headings}


def test_every_link_in_the_docs_leads_somewhere():
    broken = []
    for path in [*ROOT.glob("*.md"), *pages.files().values()]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", path.read_text(), flags=re.DOTALL)
        for file, place in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = path.parent / file if file else path
            if not target.exists() or (place and place not in anchors(target)):
                broken.append(f"{path.name}: {file}#{place}")
    assert broken == []


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_each_kind_has_a_method_page_and_a_reference(kind):
    assert len(pages.links_for(KINDS[kind])) == 2


def test_staff_reach_the_method_from_its_form(staff):
    version = staff.post("/determinations/new/", {"title": "New"}).url
    form = staff.get(f"{version}add/revenue-cap/").text
    address = re.search(r'href="([^"#]*)#revenue-cap"[^>]*>How it is calculated', form)[1]
    page = staff.get(address).text
    assert 'id="revenue-cap"' in page
    assert 'href="/manual/validation/pricing/' in page
    assert "style=" not in page
    assert staff.get("/manual/../README/").status_code == 404


def test_the_grid_library_is_as_its_package_published_it():
    listed = re.findall(r"`(static/vendor/\S+)` \| `(\w{64})`", (ROOT / "NOTICE.md").read_text())
    files = [path for path in (ROOT / "static/vendor").rglob("*") if path.is_file()]
    found = {str(p.relative_to(ROOT)): hashlib.sha256(p.read_bytes()).hexdigest() for p in files}
    assert found == dict(listed)


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.json")), ids=lambda p: p.stem)
def test_an_example_runs_as_it_stands_or_says_what_to_run_first(path):
    as_they_stand, _, generated = (path.parent / "README.md").read_text().partition("These read")
    if f"`{path.stem}`" in generated:
        with pytest.raises(Refusal, match="run `gazettal examples --write FOLDER` first"):
            local.load(path)
    else:
        assert f"`{path.stem.removesuffix('-draft')}`" in as_they_stand
        assert local.load(path).calculate()
