"""A version out to a determination file and back, and thrown away."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from determinations import publishing
from determinations.models import Determination, Version
from determinations.runs import scheduling
from tests.conftest import member, signed_in
from tests.support import published, read_api, stored
from tests.toy import quote, resale

pytestmark = pytest.mark.usefixtures("toy")
ITEMS = "item,cost\nPoles,100\nWires,300\n"


def bring(staff, content, **beside):
    files = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in beside.items()]
    file = SimpleUploadedFile("file.json", content)
    return staff.post("/determinations/new/file/", {"file": file, "beside": files})


def written(*paths):
    components = [quote(f"q{n}", items={"files": [path]}) for n, path in enumerate(paths)]
    return json.dumps({"title": "Brought", "components": components}).encode()


def test_an_exported_file_is_taken_back_by_the_page_the_api_and_the_command(
    analyst, staff, api, tmp_path
):
    marks = {"confidential": ["margin"], "released": ["price"], "sources": {"margin": "Board"}}
    components = [quote(marks=marks, items={"files": ["items.csv"]}), resale()]
    first = published(stored(analyst, components, {"items.csv": ITEMS}, year="2021-22"))
    content = api.get(first.url("api-file") + "?edition=public").content
    assert staff.get(first.url("file")).content == content
    (tmp_path / "file.json").write_bytes(content)
    bring(staff, content)
    api.post("/api/v1/determinations/", content, "application/json")
    call_command("import", tmp_path / "file.json")
    copies = Version.objects.exclude(pk=first.pk)
    assert len(copies) == 3
    for copy in copies:
        scheduling.calculate(copy, "analyst")
        assert api.get(copy.url("api-file")).content == content
        assert read_api(api, copy)["resale"]["figures"] == read_api(api, first)["resale"]["figures"]


@pytest.mark.parametrize("path", ["items.csv", r"..\data\items.csv", "data/it*.csv"])
def test_data_files_are_matched_by_name(staff, path):
    address = bring(staff, written(path), items=ITEMS, other="item,cost\nMeters,5\n").url
    assert "$440.00" in staff.post(address + "calculate/", follow=True).text


def test_a_glob_passes_over_a_file_that_is_named_in_another_folder(staff):
    content = written("others/*.csv", "ours/items.csv")
    address = bring(staff, content, items=ITEMS, other="item,cost\nMeters,5\n").url
    page = staff.post(address + "calculate/", follow=True).text
    assert "$5.50" in page and "$440.00" in page and "$445.50" not in page


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (written("costs.csv"), "No data file matches costs.csv"),
        (written("2020/items.csv", "2021/items.csv"), "either of two folders"),
        (written("2020/it*.csv", "2021/*.csv"), "either of two folders"),
        (written("2020/items.csv", "2021/*.csv"), "No data file matches *.csv"),
        (b'{\n"title" "x"}', "line 2, column 9"),
        (b"%PDF-1.7", "file.json"),
    ],
)
def test_a_refused_import_says_why_and_stores_nothing(staff, content, words):
    assert words in bring(staff, content, items=ITEMS).text
    assert not Determination.objects.exists()


def test_discarding_a_first_version_frees_its_address(version, analyst, staff):
    slug, url = version.determination.slug, version.url("discard")
    assert staff.post(url, {"revision": 9}).status_code == 409
    stranger = signed_in(member("colleague", "analyst"))
    assert "someone who has worked on this" in stranger.post(url, {"revision": 1}).text
    assert staff.post(url, {"revision": 1}).url == "/"
    assert stored(analyst, [quote()], title=version.title).determination.slug == slug


def test_the_second_of_two_clicks_on_discard_finds_nothing(version, staff, api, monkeypatch):
    def gone(self):
        return Version.objects.get(pk=0)

    # The other request has deleted it by the time that this one holds the lock.
    monkeypatch.setattr(Version, "locked", gone)
    assert staff.post(version.url("discard"), {"revision": 1}).status_code == 404
    assert api.delete(version.url("api-version"), headers={"If-Match": "1"}).status_code == 404


def test_discarding_a_final_leaves_the_draft_whole_and_able_to_go_on(version, analyst, api):
    draft = published(version)
    before = read_api(api, draft)
    final = publishing.start_next(draft, analyst, "final")
    answers = [api.delete(v.url("api-version"), headers={"If-Match": "1"}) for v in (draft, final)]
    assert [answer.status_code for answer in answers] == [409, 204]
    assert draft.changes.first().action == "Discarded the unpublished version 2"
    again = published(publishing.start_next(draft, analyst, "final"))
    assert read_api(api, draft) == read_api(api, again) == before


def test_last_year_is_found_by_its_title_unless_that_is_in_doubt(analyst):
    def made(year, title="Meters {}", **details):
        return stored(analyst, [quote()], title=title.format(year), year=year, **details)

    this = made("2021-22")
    for other in (
        made("2019-20"),
        made("2020-21", "Lights {}"),
        made("2020-21", jurisdiction="NT"),
    ):
        published(other)
    last = made("2020-21")
    assert this.earlier() == {}
    assert (published(last), this.earlier()) == (last, {"last-year": last})
    published(made("2020-21"))
    assert this.earlier() == {}
