import pytest
from playwright.sync_api import expect

from fcas.examples import invented_liabilities
from tests.browser.walking import follow
from tests.fcas.samples import curve
from tests.grid import more_inputs, paste
from tests.live import SCREENSHOTS, look, visit

pytestmark = pytest.mark.browser

VERSION = "/determinations/half-year-price/versions/1/"


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter_price(page):
    follow(page, "New determination")
    page.get_by_label("Title").fill("Half-year price")
    page.get_by_label("FCAS safety net").check()
    press(page, "Create")
    follow(page, "Edit inputs of Supply curve")
    fill(page, {"Design requirement (MW)": "150"})
    paste(
        page, "Station capability", "\n".join("\t".join(step.values()) for step in curve()["steps"])
    )
    paste(page, "Commitment orders", "Lake; Gorge\t20%\nGorge; Lake\t80%")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("cannot meet the design requirement")
    look(page, "fcas-curve-form")
    fill(page, {"Design requirement (MW)": "80"})
    press(page, "Save")

    follow(page, "Edit inputs of Safety-net price")
    fill(page, {"Energy price ($/MWh)": "$60", "Certificate price ($/MWh)": "40"})
    fill(page, {"Certificate probability (%)": "50", "Local requirement share (%)": "70"})
    more_inputs(page)
    page.get_by_label("System requirement (MW)").fill("130")
    press(page, "Save")
    press(page, "Calculate")
    # 20.5 MW foregone over 80 MW, at $80.
    expect(page.get_by_text("The safety-net price is $20.50/MWh")).to_be_visible()
    follow(page, "Full result and inputs of Safety-net price")
    look(page, "fcas-price")
    page.goto(VERSION + "details/")
    page.get_by_label("Stage").select_option("Final")
    press(page, "Save")


def make_contract(page):
    page.goto("/fcas/contracts/")
    follow(page, "New declaration")
    fill(page, {"Seller": "Hydro", "First day": "2019-01-01", "Last day": "2023-12-31"})
    press(page, "Save")
    for link in ("Price the first period", "Reprice for the next period"):
        follow(page, link)
        look(page, "fcas-reprice")
        page.locator("select[name=price]").select_option(index=1)
        press(page, "Apply the price")
    look(page, "fcas-declaration")
    follow(page, "New contract")
    fill(page, {"Buyer": "Valley Gas", "System requirement (MW)": "130", "Cap (MW)": "30"})
    page.get_by_text("Caps by quarter").click()
    fill(page, {"Cap (MW), 2019-Q3": "-20", "Peak cap (MW), 2019-Q3": "35"})
    press(page, "Save")
    expect(page.get_by_text("must be at least 0 MW")).to_be_visible()
    look(page, "fcas-contract-form")
    fill(page, {"Cap (MW), 2019-Q3": "20"})
    press(page, "Save")


def test_a_price_is_published_quoted_and_settled(chromium, site, tmp_path):
    invented_liabilities("2019-06-17", 28).to_csv(tmp_path / "liabilities.csv", index=False)
    with visit(chromium, site, "analyst") as page:
        enter_price(page)
        for step, role in (("submit", "analyst"), ("publish", "approver")):
            site.api(f"{role}-script", role).post(
                f"{site.url}/api/v1{VERSION}{step}/"
            ).raise_for_status()
        make_contract(page)
        follow(page, "Issue a statement")
        fill(page, {"First day": "2019-06-17", "Last day": "2019-07-14"})
        page.get_by_label("Upload liabilities").set_input_files(tmp_path / "liabilities.csv")
        look(page, "fcas-statement-form")
        press(page, "Issue the statement")
        expect(page.get_by_text("for 8,064 five-minute intervals")).to_be_visible()
        expect(page.get_by_text("Price from 1 Jul 2019, 2019-Q3 peak cap")).to_be_visible()
        look(page, "fcas-statement")
        page.goto("/fcas/contracts/")
        follow(page, "Valley Gas")
        expect(page.get_by_text("On the contract's terms")).to_be_visible()
        look(page, "fcas-contract")
        follow(page, "Correct the statement")
        invented_liabilities("2019-06-16", 30).to_csv(tmp_path / "revised.csv", index=False)
        page.get_by_label("Upload liabilities").set_input_files(tmp_path / "revised.csv")
        press(page, "Issue the statement")
        page.goto("/fcas/contracts/")
        follow(page, "Valley Gas")
        expect(page.get_by_text("Withdrawn", exact=True)).to_be_visible()
        look(page, "fcas-contract-revised")
        page.get_by_role("link", name="17 Jun 2019 to 14 Jul 2019", exact=True).last.click()
        look(page, "fcas-statement-replaced")
        follow(page, "revision 2 of this statement")
        follow(page, "the contract with Valley Gas")
        with page.expect_download() as download:
            follow(page, "Confirmation (PDF)")
        download.value.save_as(SCREENSHOTS / "fcas-confirmation.pdf")
        assert download.value.suggested_filename.startswith("confirmation-valley-gas")

    with visit(chromium, site, phone=True) as page:
        page.goto("/fcas/")
        expect(page.get_by_role("link", name="1 Jul 2019 to 31 Dec 2019")).to_be_visible()
        look(page, "fcas-history")
        follow(page, "Get a quote")
        fill(page, {"Cap (MW)": "30", "Average liability (MW)": "10"})
        press(page, "Work out the cost")
        # 10 × $20.50 × 8,760, and 30/130 of 4.055 MW × $80 × 8,760 × 70%.
        expect(page.get_by_text("Your contract would cost $2,254,851 a year")).to_be_visible()
        look(page, "fcas-quote")
