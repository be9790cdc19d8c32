import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations.models import Determination
from tests.conftest import with_token
from tests.support import read_api
from tests.toy import ITEMS, quote

JSON = "application/json"
pytestmark = pytest.mark.usefixtures("toy")


def create(api, *components):
    return api.post("/api/v1/determinations/", {"title": "Test", "components": components}, JSON)


def put(api, version, etag, **inputs):
    headers = {"If-Match": etag} if etag else {}
    return api.put(version.url("api-component", "quote"), quote(**inputs), JSON, headers=headers)


def test_a_script_uploads_creates_calculates_and_publishes(api, approver, client):
    upload = SimpleUploadedFile("items.csv", b"item,cost\nPoles,2468212203.45\n")
    dataset = api.post("/api/v1/datasets/", {"file": upload})
    assert dataset.status_code == 201
    made = create(api, quote(margin=0, fee=0.01, items={"dataset": dataset.json()["id"]}))
    assert (made.status_code, made.json()["slug"]) == (201, "test")
    url = "/api/v1/determinations/test/versions/1/"
    assert client.get(url).status_code == 404
    assert api.post(url + "calculate/").json()["components"][0]["status"] == "current"
    assert api.post(url + "submit/").json()["state"] == "in_review"
    assert with_token(approver).post(url + "publish/").json()["state"] == "published"
    assert client.get(url).json()["components"][0]["figures"]["price"] == "2468212203.46"
    assert "$2,468,212,203.46" in client.get("/determinations/test/versions/1/").text


def test_titles_that_clash_get_addresses_of_their_own(api):
    assert [create(api, quote()).json()["slug"] for _ in range(2)] == ["test", "test-2"]


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ({"files": ["items.csv"]}, "Paths cannot be used"),
        ({"dataset": "0" * 64}, "no dataset"),
        ([{"item": "a", "cost": "-1"}], "at least $0"),
    ],
)
def test_a_refused_file_stores_nothing(api, items, words):
    answer = create(api, quote(items=items))
    assert answer.status_code == 400
    assert answer.json()["problems"][0]["path"].startswith("quote/items")
    assert words in answer.json()["detail"]
    assert not Determination.objects.exists()


def test_a_change_makes_results_downstream_stale_and_hides_their_figures(api, version):
    etag = api.get(version.url("api-component", "quote"))["ETag"]
    assert put(api, version, etag, margin="0.2").status_code == 200
    assert [(c["status"], c["figures"]) for c in read_api(api, version).values()] == [
        ("stale", {})
    ] * 2
    api.post(version.url("api-calculate"))
    assert read_api(api, version)["resale"]["figures"]["price"] == "920.0"


def test_respelling_a_number_changes_nothing(api, version):
    assert put(api, version, '"1"', margin="0.100").json()["status"] == "current"


def test_a_write_needs_the_latest_etag(api, version):
    assert put(api, version, None, margin="0.2").status_code == 428
    assert put(api, version, '"1"', margin="0.2").status_code == 200
    assert put(api, version, '"1"', margin="0.3").status_code == 412
    assert read_api(api, version)["quote"]["inputs"]["margin"] == "0.2"


def test_marks_left_out_of_a_write_follow_their_rows(api, version):
    assert put(api, version, '"1"', marks={"confidential": ["items/0/cost"]}).status_code == 200
    assert put(api, version, '"2"', items=ITEMS[::-1]).json()["confidential"] == ["items/1/cost"]


def test_a_cycle_and_a_broken_link_are_refused(api, version):
    assert (
        "circle"
        in put(api, version, '"1"', fee={"from": "resale", "figure": "price"}).json()["detail"]
    )
    removal = api.delete(version.url("api-component", "quote"), headers={"If-Match": '"1"'})
    assert "Resale links to it" in removal.json()["detail"]
    assert (
        api.delete(version.url("api-component", "resale"), headers={"If-Match": '"1"'}).status_code
        == 204
    )


def test_details_can_be_changed(api, version):
    def patch(**values):
        etag = api.get(version.url("api-version"))["ETag"]
        return api.patch(version.url("api-version"), values, JSON, headers={"If-Match": etag})

    assert patch(stage="final", effective_from="1/7/2021").json()["effective_from"] == "2021-07-01"
    assert patch(stage="amended").status_code == 400


def test_a_failure_is_reported_with_its_cause(api):
    url = create(
        api, quote(), quote("next", limit="1", fee={"from": "quote", "figure": "price"})
    ).json()["url"]
    failed = api.post(url + "calculate/").json()["components"][1]
    assert (failed["status"], failed["problems"][0]["path"]) == ("failed", "fee")


def test_oversized_requests_are_refused_before_they_are_read(api, client, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert create(api, quote()).status_code == 413
    settings.LARGEST_ANONYMOUS_MB = 0
    assert client.post("/sign-in/", {"username": "x"}).status_code == 413


def test_the_reference_sets_out_every_shape_that_it_names(client, db):
    page = client.get("/api/v1/").text
    linked = set(re.findall(r'href="#(\w+)"', page))
    assert {"DeterminationFile", "VersionOut", "WorkingsOut"} <= linked
    assert linked <= set(re.findall(r'id="(\w+)"', page))


def test_a_null_for_the_marks_does_not_clear_them(api, version):
    put(api, version, '"1"', marks={"confidential": ["margin"]})
    saved = put(api, version, '"2"', marks={"confidential": None}, margin="0.2").json()
    assert (saved["inputs"]["margin"], saved["confidential"]) == ("0.2", ["margin"])


def test_a_late_write_does_not_bring_back_a_removed_component(api, version):
    for key in ("resale", "quote"):
        api.delete(version.url("api-component", key), headers={"If-Match": '"1"'})
    assert [put(api, version, etag).status_code for etag in ('"1"', None)] == [412, 201]


def test_a_post_without_the_last_slash_is_still_a_post(api):
    file = {"title": "Test", "components": [quote()]}
    assert api.post("/api/v1/determinations", file, JSON, follow=True).status_code == 201


def test_a_request_that_misses_is_told_what_would_work(api, client, version):
    listing = "/api/v1/determinations/"
    assert "Content-Type application/json" in api.post(listing, {"title": "Test"}).text
    assert "from 1 to 1" in api.get(listing, {"page": 2}).json()["detail"]
    assert "only what is published" in client.get(version.url("api-version")).text
