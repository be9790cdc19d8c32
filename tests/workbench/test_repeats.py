"""A form or an API call that is sent twice is done once."""

import re
from datetime import timedelta

import pytest
from django.core import serializers
from django.test import Client
from django.utils import timezone

from accounts.models import Token
from determinations.models import Dataset, Determination, Submission, Version
from tests.conftest import signed_in, with_token
from tests.support import published
from tests.toy import quote
from tests.uploads.browsing import fields, upload
from workbench.models import Receipt
from workbench.repeats import middleware, receipts

NEW, API = "/determinations/new/", "/api/v1/determinations/"
FILE = {"title": "Once", "components": [quote()]}


def form(client, url, **entries):
    return fields(client.get(url)) | entries


def call(client, key, body=FILE):
    return client.post(API, body, "application/json", headers={"Idempotency-Key": key})


def test_a_form_sent_twice_makes_one_and_a_fresh_form_makes_another(staff):
    entries = form(staff, NEW, title="Once")
    first, second = staff.post(NEW, entries), staff.post(NEW, entries)
    assert (second.status_code, second["Location"]) == (302, first["Location"])
    assert Determination.objects.count() == 1
    staff.post(NEW, entries | {"title": "Gone back and changed"})
    staff.post(NEW, form(staff, NEW, title="Once"))
    assert Determination.objects.count() == 3


def test_a_save_sent_twice_says_once_that_it_saved(staff, version):
    url = version.url("edit-component", "quote")
    entries = form(staff, url, margin="20")
    staff.post(url, entries)
    page = staff.post(url, entries, follow=True).text
    assert page.count("Quote is saved.") == 1 and "Nothing was saved" not in page
    assert version.components.get(key="quote").revision == 2


def test_a_later_repeat_says_that_nothing_more_was_done(staff, monkeypatch):
    monkeypatch.setattr(middleware, "DOUBLE_CLICK", timedelta(0))
    entries = form(staff, NEW, title="Once")
    staff.post(NEW, entries)
    assert "had been sent already" in staff.post(NEW, entries, follow=True).text


def test_a_stranger_lodges_once_and_keeps_the_reference_though_the_first_answer_was_lost(version):
    url, client = published(version).url("lodge"), Client(enforce_csrf_checks=True)
    entries = form(client, url, stakeholder="A retailer", email="office@example.org")
    client.post(url, entries | {"upload": upload("No.", "a.txt")})
    del client.cookies["messages"]
    page = client.post(url, entries | {"upload": upload("No.", "a.txt")}, follow=True)
    assert f"with the reference {Submission.objects.get().pk}." in page.text
    client.post(url, entries | {"upload": upload("Yes.", "a.txt")})
    assert Submission.objects.count() == 2


def test_a_refusal_that_changed_nothing_can_be_tried_again(staff, version):
    url = version.url("remove-component", "quote")
    entries = form(staff, url)
    assert "cannot be removed" in staff.post(url, entries, follow=True).text
    staff.post(version.url("remove-component", "resale"), {"revision": 1})
    staff.post(url, entries)
    assert not version.components.exists()


def test_a_tokens_secret_is_shown_to_a_double_click_and_is_not_stored(staff, analyst, monkeypatch):
    entries = form(staff, "/account/", name="Script")
    shown = [re.search(r"gz_[\w-]+", staff.post("/account/", entries).text)[0] for _ in range(2)]
    assert shown[0] == shown[1] and Token.objects.count() == 1
    assert shown[0] not in serializers.serialize("json", Receipt.objects.all())
    # Another session, with the very same entries, is not given it.
    assert shown[0] not in signed_in(analyst).post("/account/", entries).text
    monkeypatch.setattr(middleware, "SECRETS_SHOWN_FOR", timedelta(0))
    page = staff.post("/account/", entries).text
    assert "gz_" not in page and "not shown a second time" in page


def test_background_posts_and_published_pages_are_left_alone(staff, client, version):
    entries = form(staff, NEW, title="Twice")
    for _ in range(2):
        staff.post(NEW, entries, headers={"X-Background": "1"})
    assert Version.objects.filter(title="Twice").count() == 2 and not Receipt.objects.exists()
    page = client.get(published(version).get_absolute_url())
    assert page["ETag"] and not page.cookies and "repeats.js" not in page.text


def test_what_was_cut_short_is_never_done_again(staff, monkeypatch):
    entries = form(staff, NEW, title="Once")
    staff.post(NEW, entries)
    Receipt.objects.update(answer="", created_at=timezone.now() - receipts.PATIENCE)
    answer = staff.post(NEW, entries)
    assert answer.status_code == 409 and "still under way or was cut short" in answer.text
    assert Determination.objects.count() == 1


def test_a_key_gives_the_first_answer_and_belongs_to_its_token(toy, api, approver):
    first, second = call(api, "a"), call(api, "a")
    assert (second.status_code, second.json()) == (201, first.json())
    assert second["Idempotent-Replayed"] == "true" and "Idempotent-Replayed" not in first
    assert call(api, "a", FILE | {"title": "Other"}).status_code == 422
    assert Determination.objects.count() == 1
    assert call(with_token(approver), "a").json()["slug"] == "once-2"
    Token.objects.update(revoked_at=timezone.now())
    assert call(api, "a").status_code == 401


def test_a_key_is_free_again_after_a_refusal_or_a_day(toy, api):
    assert call(api, "a", {"title": "No components"}).status_code == 400
    assert call(api, "a").status_code == 201
    Receipt.objects.update(created_at=timezone.now() - receipts.KEPT_FOR)
    assert call(api, "a").json()["slug"] == "once-2"
    assert "at most 255" in call(api, "a" * 256).json()["detail"]


def test_an_upload_takes_a_key(toy, api):
    def send(content):
        return api.post(
            "/api/v1/datasets/", {"file": upload(content)}, headers={"Idempotency-Key": "a"}
        )

    assert send("item,cost\nPoles,1\n").json() == send("item,cost\nPoles,1\n").json()
    assert Dataset.objects.get().summary["rows"] == 1
    assert send("item,cost\nPoles,2\n").status_code == 422


def test_a_body_too_large_is_refused_as_it_is_without_a_key(api, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 20
    assert call(api, "a").status_code == 413


def test_strangers_who_pick_one_key_do_not_meet(version, client):
    url = published(version).url("api-submissions")
    for name in ("A retailer", "A retailer", "A generator"):
        entries = {"stakeholder": name, "email": "office@example.org", "text": "No."}
        assert client.post(url, entries, headers={"Idempotency-Key": "1"}).status_code == 201
    assert Submission.objects.count() == 2


@pytest.mark.django_db
def test_the_schema_offers_the_key_wherever_something_changes(client):
    for methods in client.get("/api/v1/schema/").json()["paths"].values():
        for method, operation in methods.items():
            names = [parameter["name"] for parameter in operation.get("parameters", [])]
            assert ("Idempotency-Key" in names) == ("422" in operation["responses"])
            assert names.count("Idempotency-Key") == (method != "get")


def test_a_destructive_button_asks_first(staff, analyst):
    Token.issue(analyst, '"><b>Script')
    url = f"/account/tokens/{Token.objects.get().pk}/revoke/"
    asked = staff.post(url, form(staff, "/account/"))
    assert "Revoke the token &quot;&gt;&lt;b&gt;Script?" in asked.text
    assert Token.objects.get().is_live
    staff.post(url, fields(asked))
    assert not Token.objects.get().is_live
