"""What the approver read is what is published, and the review page shows all of it."""

from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from determinations import editing, publishing
from determinations.editing import discarding
from determinations.models import Component, Version
from tests.conftest import signed_in, with_token
from tests.support import all_text, changed, published, stored
from tests.toy import quote


def in_review(draft, analyst, margin):
    final = publishing.start_next(draft, analyst, "final")
    changed(final, analyst, "quote", margin=margin)
    return publishing.submit(final, analyst)


def publish(client, version, tag=None):
    return client.post(version.url("api-publish"), headers={"If-Match": tag} if tag else {})


@pytest.mark.parametrize("part", [str, lambda tag: tag.partition("-")[0]], ids=["all", "revision"])
def test_approval_of_a_discarded_version_does_not_publish_its_successor(
    version, analyst, approver, part
):
    draft, second = published(version), with_token(approver)
    first = in_review(draft, analyst, "0.2")
    read = second.get(first.url("api-version"))["ETag"]
    discarding.discard(first, analyst, first.revision)
    again = in_review(draft, analyst, "0.3")
    assert again.number == first.number
    assert publish(second, again, part(read)).status_code == 412
    fresh = second.get(again.url("api-version"))["ETag"]
    assert publish(second, again, part(fresh)).status_code == 200


def test_the_review_form_is_tied_to_the_content(version, analyst, approver):
    version, browser = publishing.submit(version, analyst), signed_in(approver)
    page = browser.get(version.url("review")).text
    digest = page.partition('name="digest" value="')[2][:64]
    form = {"revision": version.revision, "digest": digest}
    assert browser.post(version.url("publish"), form | {"digest": "0" * 64}).status_code == 409
    assert browser.post(version.url("publish"), form).status_code == 302


def test_a_change_behind_the_applications_back_is_not_published(version, analyst, approver):
    version = publishing.submit(version, analyst)
    Component.objects.filter(key="quote").update(sources={"margin": {"text": "Added later"}})
    answer = publish(with_token(approver), version)
    assert answer.status_code == 409
    assert "no longer what was submitted" in answer.text


def test_a_setting_requires_if_match(version, analyst, approver, settings):
    settings.REQUIRE_IF_MATCH = True
    version, second = publishing.submit(version, analyst), with_token(approver)
    assert publish(second, version).status_code == 428
    assert publish(second, version, f'"{version.revision}"').status_code == 412
    assert (
        publish(second, version, second.get(version.url("api-version"))["ETag"]).status_code == 200
    )


@pytest.mark.parametrize(("limit", "kept"), [("1000", False), ("401", True)])
def test_findings_go_when_their_check_passes(toy, analyst, staff, client, limit, kept):
    words = {"findings": "The price is not approved.", "reasons": "We weighed the poles."}
    draft = stored(analyst, [quote(limit="400")])
    editing.save_details(draft, analyst, words, draft.revision)
    final = publishing.start_next(published(draft), analyst, "final")
    changed(final, analyst, "quote", limit=limit)
    page = staff.get(final.url("review")).text
    assert words["reasons"] in page
    assert (words["findings"] in page) == kept
    final = published(final)
    for route in ("version", "api-version", "report"):
        assert (words["findings"] in all_text(client.get(final.url(route)).content)) == kept


def test_a_closing_date_that_has_passed_is_not_called_open(version, analyst, staff, client):
    version.refresh_from_db()
    editing.save_details(
        version, analyst, {"consultation_closes": date(2020, 1, 31)}, version.revision
    )
    assert "31 January 2020, has passed" in staff.get(version.url("review")).text
    assert "open until" not in staff.get(version.url("review")).text
    assert "open until" not in client.get(published(version).url("version")).text


def test_the_report_and_the_page_give_one_date_of_publication(version, client, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 6, 30, 22, tzinfo=UTC))
    version = Version.objects.get(pk=published(version).pk)
    for route in ("version", "report"):
        text = all_text(client.get(version.url(route)).content)
        assert "1 July 2026" in text
        assert "30 June 2026" not in text
