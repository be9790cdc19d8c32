"""Every route, by every method, for every role. A route with no rule stated here fails."""

import re
from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import get_resolver

from accounts.access import Rule
from determinations import publishing
from determinations.models import Submission
from determinations.storage import datasets
from marketdata.files import File
from tests import ROOT
from tests.conftest import signed_in, with_token
from tests.support import published, stored
from tests.toy import quote

METHODS = ("get", "post", "put", "patch", "delete")
RANKS = ("anyone", "staff", "approver", "admin")
# Each line has a method, the least role that may use it, and routes. Any other method is refused.
STATED = {
    (name, method): least
    for file in (ROOT / "tests/access").glob("*.txt")
    for method, least, *names in map(str.split, file.read_text().replace(":", "").splitlines())
    for name in names
}


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, prefix + str(pattern.pattern), pattern.callback


def filled(route, **values):
    return re.sub(r"<(?:\w+:)?(\w+)>", lambda match: str(values.get(match[1], 1)), route)


def test_every_route_declares_the_rule_stated_here():
    declared = {}
    for name, _, view in routes():
        rules = getattr(view, "view_class", view).rules if hasattr(view, "cls") else view.rules
        assert rules, name
        declared |= {
            (name, method): RANKS[list(Rule).index(rule)] for method, rule in rules.items()
        }
    assert declared == STATED


@pytest.mark.parametrize("role", ["anonymous", "analyst", "approver", "admin"])
def test_each_role_gets_what_the_rules_say(role, version, analyst, request):
    user = None if role == "anonymous" else request.getfixturevalue(role)
    rank = ["anonymous", "analyst", "approver", "admin"].index(role)
    draft = published(version)
    submission = Submission.objects.create(version=draft, stakeholder="A group", released=True)
    final = publishing.submit(publishing.start_next(draft, analyst, "final"), analyst)
    dataset = datasets.store([File("items.csv", b"item,cost\nPoles,1\n")], "analyst")
    values = {"slug": draft.determination.slug, "key": "quote", "kind": "mark-up", "name": "items"}
    values |= {
        "dataset": dataset.pk,
        "submission": submission.pk,
        "against": "previous",
        "user": analyst.pk,
    }
    browser, script = (signed_in(user), with_token(user)) if user else (Client(), Client())
    cookies = deepcopy(browser.cookies)
    for name, route, _ in routes():
        client = script if route.startswith("/api/") else browser
        for url in {filled(route, **values, number=v.number) for v in (draft, final)}:
            for method in METHODS:
                with transaction.atomic():
                    browser.cookies = deepcopy(cookies)
                    answer = getattr(client, method)(url)
                    transaction.set_rollback(True)
                to_sign_in = answer.status_code == 302 and answer.url.startswith("/sign-in/?next=")
                refused, least = (
                    to_sign_in or answer.status_code in (401, 403),
                    STATED.get((name, method)),
                )
                assert answer.status_code < 500, (method, url)
                assert (answer.status_code == 405) == (least is None), (method, url)
                assert least is None or refused == (rank < RANKS.index(least)), (method, url)


def test_nothing_unpublished_is_visible_without_signing_in(toy, analyst, client):
    version = publishing.submit(stored(analyst, [quote()], title="Embargoed"), analyst)
    for name, route, _ in routes():
        url = filled(
            route, slug="embargoed", number=version.number, key="quote", against="previous"
        )
        for method in ("get", "post"):
            answer = getattr(client, method)(url, {"of": "figure/price", "edition": "public"})
            assert "Embargoed" not in answer.text, name
            assert "embargoed" not in url or answer.status_code in (302, 401, 404, 405), name


def test_forms_need_their_token_and_the_api_ignores_cookies(version, analyst):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(analyst)
    assert "That form has expired" in browser.post(version.url("calculate")).text
    assert browser.post(version.url("api-calculate")).status_code == 401
