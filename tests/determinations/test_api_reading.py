"""What a script can follow: workings, comparisons, the change log and submissions."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations import publishing
from determinations.models import Submission
from tests.support import changed, published, stored
from tests.toy import ITEMS, quote, resale

JSON = "application/json"
pytestmark = pytest.mark.usefixtures("toy")


def leaves(client, url):
    """Everything at the foot of a figure's workings, across links."""
    answer = client.get(url).json()
    below = [term["url"] for term in answer["terms"]] + [answer["linked_to"]]
    found = [leaf for further in filter(None, below) for leaf in leaves(client, further)]
    return found or [answer]


def test_a_figure_is_followed_across_a_link_to_each_input_and_its_source(analyst, client):
    cited = {"sources": {"items": {"text": "Invoices", "link": "https://example.org/"}}}
    version = published(stored(analyst, [quote(marks=cited), resale(margin="0")]))
    url = version.url("api-workings", "resale") + "?of=price"
    top = client.get(url).json()
    assert Decimal(top["value"]) == sum(Decimal(term["value"]) for term in top["terms"]) == 840
    assert "[Fee]" in top["words"]
    assert "440.00" in top["numbers"]
    inputs = leaves(client, url)
    assert {leaf["kind"] for leaf in inputs} == {"input"}
    assert [(leaf["value"], leaf["source"]["text"]) for leaf in inputs if leaf["source"]] == [
        ("100", "Invoices"),
        ("300", "Invoices"),
    ]
    assert client.get(url.replace("price", "limit")).json()["value"] == "1"
    assert "Did you mean “price”" in client.get(url + "s").json()["detail"]


def test_workings_stop_at_what_is_withheld_or_released(analyst, client, api):
    marks = {"confidential": ["margin"], "released": ["price"], "sources": {"margin": "Board"}}
    url = published(stored(analyst, [quote(marks=marks)])).url("api-workings", "quote")
    released, margin = (client.get(url, {"of": of}).json() for of in ("price", "input/margin"))
    assert (released["kind"], released["words"], released["terms"]) == ("released", "", [])
    assert (margin["value"], margin["source"]) == ("Confidential", None)
    assert api.get(url, {"of": "input/margin"}).json()["value"] == "0.1"


def test_a_stale_result_gives_no_workings_and_no_comparison(version, analyst, api):
    final = publishing.start_next(published(version), analyst, "final")
    api.put(final.url("api-component", "quote"), quote(fee="1"), JSON, headers={"If-Match": "1"})
    assert api.get(final.url("api-workings", "resale"), {"of": "price"}).status_code == 409
    assert api.get(final.url("api-comparison", "previous")).status_code == 409


def test_the_change_in_a_headline_is_explained_and_logged(version, analyst, client, api):
    final = publishing.start_next(published(version), analyst, "final")
    changed(final, analyst, "quote", margin="0.2", items=[ITEMS[0], ITEMS[1] | {"cost": "400"}])
    url = published(final).url("api-comparison", "previous")
    answer = client.get(url, {"figure": "quote/price"}).json()
    assert answer["earlier"] == version.url("api-version")
    assert [Decimal(step["effect"]) for step in answer["waterfall"]["steps"]] == [40, 110, 10]
    margin = {"label": "Margin", "before": "10.00%", "after": "20.00%"}
    assert answer["components"][0]["inputs"][0] == margin | {"change": "+10.00 points"}
    assert client.get(url, {"figure": "quote/fee"}).status_code == 400
    assert client.get(final.url("api-comparison", "last-year")).status_code == 404
    entry = api.get(final.url("api-changes")).json()["results"][-2]
    assert (entry["who"], entry["details"][0]) == ("analyst", margin | {"change": ""})


def lodge(client, draft, **fields):
    data = {"stakeholder": "Irrigators", "email": "office@example.org", "text": "Too dear."}
    return client.post(draft.url("api-submissions"), data | fields)


def test_a_submission_is_lodged_released_answered_and_frozen_in_the_final(
    version, analyst, client, api
):
    draft = published(version)
    lodged = lodge(client, draft, upload=SimpleUploadedFile("views.txt", b"Our views."))
    url = draft.url("api-submission", lodged.json()["id"])
    assert [client.get(url + end).status_code for end in ("", "attachment/")] == [404, 404]
    assert client.get(draft.url("api-submissions")).json()["results"] == []

    handling = {"released": True, "issues": [{"topic": "Margins", "response": "We cut it."}]}
    etag = {"If-Match": api.get(url)["ETag"]}
    assert [api.patch(url, handling, JSON, headers=etag).status_code for _ in range(2)] == [
        200,
        412,
    ]
    (public,) = client.get(draft.url("api-submissions")).json()["results"]
    assert (public["text"], public["email"], public["issues"]) == ("Too dear.", None, None)
    assert client.get(public["attachment"]).content == b"Our views."
    final = published(publishing.start_next(draft, analyst, "final"))
    assert "We cut it." in client.get(final.get_absolute_url()).text
    assert lodge(client, draft).status_code == 409


@pytest.mark.parametrize("yes", ["true", "True", "on", "1", "yes"])
def test_a_confidential_submission_cannot_be_released(version, client, api, yes):
    draft = published(version)
    url = draft.url("api-submission", lodge(client, draft, confidential=yes).json()["id"])
    assert api.patch(url, {"released": True}, JSON, headers={"If-Match": "1"}).status_code == 400


def test_a_faulty_oversized_or_too_frequent_submission_is_not_kept(version, client, settings):
    draft = published(version)
    faults = lodge(client, draft, email="office", confidental="true").json()["problems"]
    assert [fault["path"] for fault in faults] == ["confidental", "email"]
    settings.THROTTLES = settings.THROTTLES | {"submission": (0, 60)}
    assert lodge(client, draft).status_code == 429
    settings.LARGEST_ANONYMOUS_MB = 0
    assert lodge(client, draft).status_code == 413
    assert not Submission.objects.exists()


def test_a_comparison_with_nothing_says_what_is_missing(version, api):
    for against, cause in (("previous", "no earlier one"), ("last-year", "of last year")):
        answer = api.get(version.url("api-comparison", against))
        assert (answer.status_code, cause in answer.json()["detail"]) == (404, True)
