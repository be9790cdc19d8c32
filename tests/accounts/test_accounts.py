import io
import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from accounts.models import Token, User
from tests.conftest import signed_in, with_token

PASSWORD, NEW_PASSWORD = "a long test password", "quite another password"
LIST = "/api/v1/determinations/"


def sign_in(name, password=PASSWORD, client=None):
    client = client or Client()
    return client, client.post("/sign-in/", {"username": name, "password": password})


def is_in(client):
    return client.get("/datasets/").status_code == 200


def follow_link(text):
    client = Client()
    form = client.get(re.search(r"/password/[\w-]+/[\w-]+/", text)[0], follow=True)
    return client.post(
        form.request["PATH_INFO"], {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    )


def test_five_wrong_passwords_lock_sign_in_until_an_admin_unlocks_it(analyst, admin):
    assert [sign_in("analyst", "wrong")[1].status_code for _ in range(5)] == [200] * 4 + [429]
    assert not is_in(sign_in("analyst")[0])
    signed_in(admin).post(f"/users/{analyst.pk}/", {"action": "unlock"})
    assert is_in(sign_in("analyst")[0])


def test_changing_a_password_signs_other_sessions_out(analyst, staff):
    elsewhere = signed_in(analyst)
    data = {"old_password": PASSWORD, "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    staff.post("/account/password/", data)
    assert (is_in(staff), is_in(elsewhere)) == (True, False)


def test_a_reset_link_comes_by_email_and_works_once(analyst, client, settings, mailoutbox):
    assert "Ask an admin" in client.get("/password/").text
    settings.CAN_SEND_EMAIL = True
    User.objects.update(email="analyst@example.org")
    client.post("/password/", {"email": "analyst@example.org"})
    assert follow_link(mailoutbox[0].body).status_code == 302
    assert is_in(sign_in("analyst", NEW_PASSWORD)[0])
    assert "has been used" in follow_link(mailoutbox[0].body).text


def test_an_admin_adds_a_user_who_sets_their_own_password(admin):
    page = signed_in(admin).post(
        "/users/", {"username": "newcomer", "role": "approver", "is_active": "on"}
    )
    follow_link(page.text)
    assert is_in(sign_in("newcomer", NEW_PASSWORD)[0])


def test_disabling_a_user_stops_their_session_and_tokens_but_an_admin_cannot_disable_themselves(
    analyst, admin, staff, api
):
    boss = signed_in(admin)
    for user in (analyst, admin):
        boss.post(f"/users/{user.pk}/", {"action": "save", "role": "analyst"})
    assert (is_in(staff), api.get(LIST).status_code) == (False, 401)
    assert boss.get("/users/").status_code == 200


def test_an_installation_can_require_an_authenticator_of_approvers(analyst, approver, settings):
    settings.REQUIRE_TOTP = True
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    assert is_in(sign_in("analyst")[0])
    client = sign_in("approver")[0]
    assert "Scan this" in client.get("/datasets/", follow=True).text
    assert client.post("/account/", {"name": "Sly", "days": 1}).status_code == 302
    code = f"{totp(approver.totpdevice_set.get().bin_key):06}"
    client.post("/sign-in/two-step/", {"code": "12"})
    assert not is_in(client)
    assert client.post("/sign-in/two-step/?next=//example.org", {"code": code}).url == "/"
    assert is_in(client)
    again = sign_in("approver")[0]
    assert "Scan this" not in again.get("/sign-in/two-step/").text
    assert "used already" in again.post("/sign-in/two-step/", {"code": code}).text
    assert not is_in(again)


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(staff):
    secret = re.search(r"gz_[\w-]+", staff.post("/account/", {"name": "Script", "days": 30}).text)[
        0
    ]
    api = Client(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in staff.get("/account/").text + str(Token.objects.values().get())
    assert api.get(LIST).status_code == 200
    staff.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert api.get(LIST).status_code == 401


def test_a_token_expires_and_only_its_owner_or_an_admin_revokes_it(api, approver):
    assert (
        signed_in(approver).post(f"/account/tokens/{Token.objects.get().pk}/revoke/").status_code
        == 404
    )
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "expired" in api.get(LIST).json()["detail"]


def test_a_read_only_token_changes_nothing(analyst, version):
    api = with_token(analyst, read_only=True)
    assert api.get(version.url("api-version")).status_code == 200
    assert api.post(version.url("api-submit")).status_code == 403


def test_adduser_prints_only_a_token_and_never_changes_a_role(db):
    printed = io.StringIO()
    call_command("adduser", "script", "--role", "analyst", "--token", stdout=printed)
    assert re.fullmatch(r"gz_[\w-]+\n", printed.getvalue())
    with pytest.raises(CommandError, match="already exists"):
        call_command("adduser", "script", "--role", "admin", "--token")
