import pytest
from playwright.sync_api import expect

from tests import ROOT
from tests.live import look, visit

pytestmark = pytest.mark.browser

COSTS = "Year\tUnsmoothed revenue\n2019/20\t$1,000,000\n2020/21\t$1,060,000\n2021/22\t$1,040,000"
YEARS = "Year\tActual revenue\tWACC\n2019-20\t960,000\t5.5%\n2020-21\t\t5.4%\n2021-22\t\t"
CPI = "Dec-18\t114.1\nDec-19\t116.2\nDec-20\t117.2"
PRICES = """\
Tariff class\tTariff\tCharge\tUnit\tPrevious price\tProposed price\tQuantity
Residential\tFlat\tAccess\t$/day\t0.80\t0.95\t365,000
Residential\tFlat\tEnergy\tc/kWh\t8.00\t8.90\t5,000,000
Business\tSmall\tEnergy\tper kWh\t9.50\t9.60\t4,000,000"""


def edit(page, title):
    page.goto("/determinations/network-prices/versions/1/")
    page.get_by_role("link", name=f"Edit inputs of {title}").click()


def paste(page, table, block):
    page.get_by_text(f"Paste from Excel, or upload a file: {table}").click()
    page.get_by_label(f"Paste rows for {table}").fill(block)


def calculate(page):
    page.get_by_role("button", name="Save and calculate").click()


def test_an_analyst_builds_a_revenue_cap_and_mends_a_failing_price_list(chromium, site):
    with visit(chromium, site, "analyst") as page:
        page.get_by_role("link", name="New determination").click()
        page.get_by_label("Title").fill("Network prices")
        page.get_by_label("Distribution pricing").check()
        page.get_by_role("button", name="Create").click()

        edit(page, "Smoothed revenue")
        page.get_by_label("Discount rate").fill("5.5")
        page.get_by_label("Inflation").fill("2.4")
        paste(page, "Years", COSTS)
        calculate(page)
        expect(page.locator(".answer")).to_contain_text("in nominal dollars")
        look(page, "pricing-smoothing")

        edit(page, "Revenue cap")
        paste(page, "Years", YEARS)
        calculate(page)
        expect(page.get_by_role("alert")).to_contain_text("the December quarter of 2019")
        look(page, "pricing-revenue-cap-form")
        paste(page, "Consumer price index", CPI)
        calculate(page)
        expect(page.locator(".answer")).to_contain_text("Allowed revenue for 2021-22 is $1,0")
        look(page, "pricing-revenue-cap")

        edit(page, "Distribution prices")
        paste(page, "Prices", PRICES)
        calculate(page)
        expect(page.get_by_role("alert")).to_contain_text("Prices, row 3, Unit")
        look(page, "pricing-proposal-form")
        page.get_by_label("Unit, row 3").fill("c/kWh")
        calculate(page)
        expect(page.locator(".answer")).to_contain_text("The revenue cap is broken")
        expect(page.get_by_text("The side constraint is broken by Residential:")).to_be_visible()
        look(page, "pricing-proposal-failing")

        page.get_by_role("button", name="Suggest compliant prices").click()
        look(page, "pricing-suggestion")
        page.get_by_role("button", name="Make these changes").click()
        expect(page.locator(".answer")).to_contain_text("The revenue cap holds")
        expect(page.get_by_role("link", name="Pass", exact=True)).to_have_count(3)
        expect(page.get_by_role("link", name="Fail", exact=True)).to_have_count(0)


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
