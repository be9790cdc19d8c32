import pytest
from playwright.sync_api import expect

from tests import ROOT
from tests.live import look, visit

pytestmark = pytest.mark.browser


def test_the_other_results_draw_and_are_accessible(chromium, site):
    site.command("import", ROOT / "examples" / "distribution-pricing.json")
    version = "/determinations/example-distribution-network-prices-2021-22/versions/1/"
    with visit(chromium, site, "analyst") as page:
        page.goto(version)
        page.get_by_role("button", name="Calculate").click()
        for key in ("transmission-account", "price-list", "fees", "quote"):
            page.goto(f"{version}components/{key}/")
            expect(page.locator(".answer")).to_be_visible()
            look(page, f"pricing-{key}")
