import pytest
from playwright.sync_api import expect

from tests import ROOT
from tests.live import look, visit
from tests.pricing.test_published_lists import MAPPING, UNSURE

pytestmark = pytest.mark.browser
VERSION = "/determinations/example-distribution-revenue-reset-2025-26/versions/1/"


def test_a_reset_draws_and_a_price_list_is_mapped_on_its_preview(chromium, site):
    site.command("import", ROOT / "examples" / "distribution-reset.json")
    with visit(chromium, site, "analyst") as page:
        page.goto(VERSION)
        page.get_by_role("button", name="Calculate").first.click()
        page.goto(f"{VERSION}components/building-blocks/")
        expect(page.locator(".answer").first).to_contain_text("Building block revenue")
        look(page, "network-building-blocks")

        page.goto(f"{VERSION}add/price-list/")
        page.get_by_role("link", name="Read a published price list").click()
        file = {"name": "prices.csv", "mimeType": "text/csv", "buffer": UNSURE.encode()}
        page.get_by_label("Price list", exact=True).set_input_files(file)
        page.get_by_role("button", name="Upload and preview").click()
        look(page, "network-mapping")
        for heading, holds in MAPPING.items():
            page.get_by_label(f"{heading} holds").select_option(holds)
        page.get_by_role("button", name="Preview again").click()
        page.get_by_role("button", name="Use these prices").click()
        expect(page.get_by_role("link", name="54.7500").first).to_be_visible()
