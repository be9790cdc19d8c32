"""A pasted list leaves a mark unsure, and two people see it through to a sealed publication."""

import pytest
from playwright.sync_api import expect

from tests.live import look, visit
from tests.pricing.samples import price, proposal

pytestmark = pytest.mark.browser
VERSION = "/determinations/prices/versions/1/"
PRICES = [price("Homes", "0.1", "0.101", 50_000), price("Smelter", "0.02", "0.02", 918_273)]
COMPONENT = {
    "key": "prices",
    "kind": "tariff-proposal",
    "inputs": proposal(*PRICES, allowed_revenue="40000"),
    "confidential": ["prices/1/quantity"],
    "released": ["revenue_cap"],
    "sources": {"allowed_revenue": "The final decision, table 4"},
}
PASTED = """Tariff class\tTariff\tCharge\tUnit\tPrevious price\tProposed price\tQuantity
Homes\tFlat\tEnergy\t$/kWh\t0.1\t0.101\t50000
Mine\tFlat\tEnergy\t$/kWh\t0.03\t0.03\t7000
Smelter 132kV\tFlat\tEnergy\t$/kWh\t0.02\t0.02\t827364"""


def test_an_unsure_mark_is_settled_and_the_secret_is_kept(chromium, site):
    file = {"title": "Prices", "year": "2026-27", "components": [COMPONENT]}
    site.api().post(f"{site.url}/api/v1/determinations/", json=file).raise_for_status()
    with visit(chromium, site, "analyst") as page:
        page.goto(VERSION + "components/prices/edit/")
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.locator("[name='prices.paste']").fill(PASTED)
        page.locator("[name=allowed_revenue]").fill("41,000")
        page.get_by_role("button", name="Save and calculate").first.click()
        expect(page.get_by_text("each candidate is marked")).to_be_visible()
        page.goto(VERSION + "components/prices/sources/")
        look(page, "marks-unsure")
        page.goto(VERSION + "review/")
        look(page, "review-doubts")
        page.get_by_label("it is unsure which row").check()
        page.get_by_role("button", name="Submit for review").click()
    with visit(chromium, site, "approver") as page:
        page.goto(VERSION + "review/")
        expect(page.get_by_text("These doubts were accepted")).to_be_visible()
        page.get_by_role("button", name="Publish the draft").click()
    with visit(chromium, site, phone=True) as page:
        page.goto(VERSION)
        look(page, "version-sealed")
        page.goto(VERSION + "components/prices/")
        expect(page.get_by_text("Smelter 132kV").first).to_be_visible()
        assert "827,364" not in page.content()
        page.goto("/corrections/")
        look(page, "corrections")
