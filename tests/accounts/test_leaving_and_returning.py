"""Disabled accounts, names that pass for each other, and email that is not sent."""

import re
import smtplib

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.core.management import CommandError, call_command
from django.test import Client

from accounts.models import User
from tests.conftest import signed_in, with_token


def set_active(admin, user, active):
    form = {"action": "save", "role": user.role} | ({"is_active": "on"} if active else {})
    assert signed_in(admin).post(f"/users/{user.pk}/", form).status_code == 302
    user.refresh_from_db()


def password_link(admin, user):
    page = signed_in(admin).post(f"/users/{user.pk}/", {"action": "password"}).text
    return re.search(r"/password/[\w-]+/[\w-]+/", page)[0]


def working(browser, script, link):
    return [
        browser.get("/account/").status_code == 200,
        script.get("/api/v1/determinations/").status_code == 200,
        Client().get(link).status_code == 302,
    ]


def test_enabling_an_account_revives_nothing_that_it_held(admin, analyst):
    held = signed_in(analyst), with_token(analyst), password_link(admin, analyst)
    set_active(admin, analyst, True)
    assert working(*held) == [True] * 3
    set_active(admin, analyst, False)
    made_while_disabled = password_link(admin, analyst)
    assert Client().get(made_while_disabled).status_code == 200
    set_active(admin, analyst, True)
    assert working(*held) == [False] * 3
    assert Client().get(made_while_disabled).status_code == 200
    fresh = signed_in(analyst), with_token(analyst), password_link(admin, analyst)
    assert working(*fresh) == [True] * 3


def test_a_name_cannot_differ_from_another_by_case_alone(admin):
    call_command("adduser", "jo", "--role", "analyst", "--token")
    page = signed_in(admin).post("/users/", {"username": "Jo", "role": "approver"}).text
    assert "There is already a user jo." in page
    with pytest.raises(CommandError, match="already a user jo"):
        call_command("adduser", "JO", "--role", "approver", "--token")
    assert User.objects.filter(username__iexact="jo").count() == 1


def test_an_email_that_is_refused_is_not_reported_as_sent(
    analyst, client, settings, monkeypatch, mailoutbox
):
    settings.CAN_SEND_EMAIL = True
    User.objects.update(email="analyst@example.org")
    form = {"email": "analyst@example.org"}
    assert client.post("/password/", form).url.endswith("?sent")
    assert Client().get(re.search(r"/password/\S+", mailoutbox[0].body)[0]).status_code == 302

    def refuse(self, messages):
        raise smtplib.SMTPRecipientsRefused({})

    monkeypatch.setattr(EmailBackend, "send_messages", refuse)
    assert "could not be sent" in client.post("/password/", form).text


def test_a_form_opened_before_someone_was_disabled_does_not_enable_them(admin, analyst):
    browser, url = signed_in(admin), f"/users/{analyst.pk}/"
    form = browser.get(url).context["form"]
    entries = {field.name: field.value() for field in form} | {"action": "save"}
    browser.post(url, entries | {"is_active": ""})
    assert "Someone else changed" in browser.post(url, entries | {"email": "a@example.org"}).text
    analyst.refresh_from_db()
    assert not analyst.is_active
