"""A stakeholder on a phone: from a search, to why a price moved, to its source, and a bill."""

import json
from decimal import Decimal

import pytest
import requests
from playwright.sync_api import expect

from tests import ROOT
from tests.live import look, visit
from tests.marketdata.meters import channel, days, nem12

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def address(site):
    author, approver = site.api(), site.api("second", "approver")
    file = json.loads((ROOT / "examples" / "distribution-pricing.json").read_text())
    version = author.post(f"{site.url}/api/v1/determinations/", json=file).json()
    for who, step in ((author, "calculate"), (author, "submit"), (approver, "publish")):
        assert who.post(f"{site.url}{version['url']}{step}/").ok
    return version["page"]


def is_in_view(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] <= locator.page.viewport_size["width"]


def test_from_a_search_to_why_a_price_moved_and_to_its_source(chromium, site, address):
    with visit(chromium, site, phone=True) as phone:
        phone.goto("/")
        phone.get_by_role("searchbox").fill("meter test")
        phone.get_by_role("button", name="Search").tap()
        look(phone, "phone-search")
        phone.get_by_role("link", name="Meter test (cap)").tap()
        cause = phone.get_by_role("row", name="CPI change, 2021-22")
        expect(cause).to_contain_text("+$0.73")
        look(phone, "phone-price")

        price = phone.url
        cause.get_by_role("link").tap()
        sheet = phone.get_by_role("dialog")
        expect(sheet.get_by_text("Australian Bureau of Statistics")).to_be_visible()
        sheet.get_by_role("row", name="2020-12").get_by_role("link").tap()
        expect(sheet.get_by_text("This is an input.")).to_be_visible()
        expect(sheet.get_by_text("series A2325846C")).to_be_visible()
        look(phone, "phone-trail")

        shared = phone.url
        sheet.get_by_role("button", name="Close").tap()
        expect(sheet).to_be_hidden()
        assert phone.url == price
        phone.goto(shared)
        trail = phone.get_by_role("navigation", name="The trail to this number")
        expect(trail).to_contain_text("CPI change, 2021-22")


def test_prices_are_in_view_and_a_household_works_out_its_bill(chromium, site, address):
    listed = requests.get(f"{site.url}/api/v1{address}prices/").json()["results"]
    prices = {price["title"]: Decimal(price["value"]) for price in listed}
    rate, bill = prices["Residential, Anytime: Energy"], prices["Household, 4,600 kWh"]
    with visit(chromium, site, phone=True) as phone:
        phone.goto(f"{address}components/price-list/")
        assert is_in_view(phone.get_by_role("link", name=f"{rate:.4f}").first)
        look(phone, "phone-price-table")
        phone.goto(address)
        assert is_in_view(phone.get_by_role("link", name=f"{rate:.4f} c/kWh"))
        phone.get_by_role("heading", name="Downloads").scroll_into_view_if_needed()
        expect(phone.get_by_role("link", name="Reasons")).to_be_in_viewport()
        look(phone, "phone-decision")

        phone.get_by_role("link", name="Work out your own bill").tap()
        phone.get_by_label("Energy (kWh a year)").fill("4,600")
        phone.get_by_role("button", name="Work out the bill").tap()
        expect(phone.locator(".answer")).to_contain_text(f"${bill:.2f} with GST for a year")
        look(phone, "phone-bill")
        content = nem12(channel(days([["0.5"] * 48] * 10))).content
        phone.get_by_label("Meter file").set_input_files(
            {"name": "meter.csv", "mimeType": "text/csv", "buffer": content}
        )
        phone.get_by_role("button", name="Bill this file").tap()
        expect(phone.locator(".answer")).to_contain_text("for the 10 days from 1 Jul 2025")
