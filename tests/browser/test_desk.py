"""Options, review comments and repeated forms, on a real server."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from playwright.sync_api import expect

from tests import ROOT
from tests.browser.walking import press
from tests.live import look, visit

pytestmark = pytest.mark.browser
VERSION = "/determinations/example-distribution-network-prices-2021-22/versions/1/"


def test_an_option_is_compared_adopted_undone_and_discussed(chromium, site):
    site.command("import", ROOT / "examples" / "distribution-pricing.json")
    with visit(chromium, site, "analyst") as page:
        page.goto(f"{VERSION}options/")
        page.get_by_label("Name of a new scenario").fill("Higher inflation")
        page.get_by_role("button", name="Add the scenario").dblclick()
        page.get_by_label("Inflation", exact=False).first.fill("3")
        page.get_by_text("Add a row to").first.click()
        look(page, "desk-scenario")
        press(page, "Save and compare")
        expect(page.get_by_role("row", name=re.compile(r"2\.420*%.*3\.0+%"))).to_have_count(1)
        look(page, "desk-scenarios")
        page.get_by_role("link", name="Adopt Higher inflation").click()
        look(page, "desk-adopt")
        press(page, "Adopt it")
        page.goto(f"{VERSION}changes/")
        page.get_by_role("link", name="Undo").click()
        press(page, "Undo it")
        expect(page.get_by_role("status")).to_contain_text("Undid the entry")

        page.goto(f"{VERSION}options/drivers/?figure=smoothing/x_factor")
        expect(page.locator(".answer")).to_contain_text("It moves most with")
        look(page, "desk-tornado")

        page.goto(f"{VERSION}comments/?component=smoothing&input=discount_rate")
        page.get_by_label("Comment", exact=True).fill("Is this the nominal rate?")
        press(page, "Add the comment")
        look(page, "desk-comments")
        press(page, "Resolve")
        expect(page.get_by_text("Resolved by analyst")).to_be_visible()


def test_requests_that_arrive_together_are_done_once(site):
    api = site.api("together")
    file = {"title": "Together", "components": []}
    with requests.Session() as browser:
        browser.trust_env = False

        def form(path, **entries):
            page = browser.get(site.url + path).text
            token = re.findall('name="csrfmiddlewaretoken" value="(.*?)"', page)[-1]
            entries["csrfmiddlewaretoken"] = token
            return lambda _: browser.post(site.url + path, entries, allow_redirects=False)

        form("/sign-in/", username="analyst", password=site.password("analyst"))(0)
        send = form("/determinations/new/", title="Together")

        def call(_):
            url = f"{site.url}/api/v1/determinations/"
            return api.post(url, json=file, headers={"Idempotency-Key": "one"})

        with ThreadPoolExecutor(4) as pool:
            places = {answer.headers["Location"] for answer in pool.map(send, range(4))}
            slugs = {answer.json()["slug"] for answer in pool.map(call, range(4))}
    assert (places, slugs) == ({"/determinations/together/versions/1/"}, {"together-2"})
    assert api.get(f"{site.url}/api/v1/determinations/?q=Together").json()["count"] == 2
