import json

import pytest
from playwright.sync_api import expect

from hedging.examples import write_data, write_history, write_trades
from tests import ROOT
from tests.grid import cell, more_inputs, paste
from tests.hedging.samples import CONTRACTS, HISTORY, LOAD, linked_pair
from tests.live import look, visit

pytestmark = pytest.mark.browser


def test_an_analyst_gets_a_wec_from_price_and_demand_files(chromium, site, tmp_path):
    write_history(tmp_path)
    with visit(chromium, site, "analyst") as page:
        page.get_by_role("link", name="New determination").click()
        page.get_by_label("Title").fill("Energy costs 2021-22")
        page.get_by_label("Wholesale energy cost: ").check()
        look(page, "new-determination")
        page.get_by_role("button", name="Create").click()
        look(page, "version-empty")

        page.get_by_role("link", name="Edit inputs of Market simulation").click()
        page.get_by_label("Region", exact=True).select_option("New South Wales")
        page.get_by_label("Year", exact=True).fill("2021/22")
        page.get_by_label("Upload files for Price and demand history").set_input_files(
            tmp_path / HISTORY
        )
        quarters = ("\t".join(c[n] for n in ("quarter", "base", "peak", "cap")) for c in CONTRACTS)
        paste(page, "Futures prices", "\n".join(quarters))
        more_inputs(page)
        page.get_by_label("Profile, row 1").fill("Households")
        page.get_by_label("Upload files for Load, row 1").set_input_files(tmp_path / LOAD)
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_role("alert")).to_contain_text("for QLD1, not New South Wales")
        look(page, "market-form-refused")

        page.get_by_label("Region", exact=True).select_option("Queensland")
        page.get_by_role("button", name="Save", exact=True).click()
        page.get_by_role("link", name="Edit inputs of Wholesale energy cost").click()
        more_inputs(page)
        page.locator("[name=profile]").fill("Households")
        page.get_by_role("button", name="Save", exact=True).click()
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_text("The wholesale energy cost (WEC) is")).to_be_visible()
        look(page, "version-calculated")

        page.get_by_role("link", name="Full result and inputs of Wholesale energy cost").click()
        expect(
            page.get_by_text("An average day's load against its cover", exact=True)
        ).to_be_visible()
        look(page, "wholesale-cost")
        page.locator(".answer a").first.click()
        page.get_by_role("link", name="550 values").click()
        expect(page.get_by_text("[Spot cost] + [Net contract payments, 2021-Q3]")).to_be_visible()
        look(page, "workings")

        page.goto("/datasets/")
        page.get_by_role("link", name="AEMO price and demand").click()
        expect(page.get_by_text("1 Jan 2018 00:00 to 1 Jan 2021 00:00")).to_be_visible()
        look(page, "dataset")


def test_an_analyst_reads_the_whole_chain_and_takes_up_the_best_rule(chromium, site, tmp_path):
    write_data(tmp_path)
    example = json.loads((ROOT / "examples/energy-cost.json").read_text()) | {"title": "Chain"}
    (tmp_path / "chain.json").write_text(json.dumps(example))
    site.command("import", tmp_path / "chain.json")
    with visit(chromium, site, "analyst") as page:
        page.goto("/determinations/chain/versions/1/")
        page.get_by_role("button", name="Calculate").click()
        total = page.get_by_text("The total energy cost (TEC) for Residential").first
        before = total.inner_text()
        version = page.url
        for title in [
            "Futures prices",
            "Market simulation",
            "Prudential cost",
            "Total energy cost",
            "Wholesale energy cost for households",
        ]:
            page.goto(version)
            page.get_by_role("link", name=f"Full result and inputs of {title}").click()
            look(page, title.lower().replace(" ", "-"))
        page.get_by_role("button", name="Use this strategy").click()
        page.get_by_role("button", name="Make these changes").click()
        expect(page.get_by_text("Took the suggestion")).to_be_visible()
        expect(page.get_by_role("button", name="Use this strategy")).to_have_count(0)
        page.goto(version)
        expect(total).not_to_have_text(before)


def test_the_whole_chain_starts_linked_and_takes_a_file_of_trades(chromium, site, tmp_path):
    write_trades(tmp_path)
    with visit(chromium, site, "analyst") as page:
        page.get_by_role("link", name="New determination").click()
        page.get_by_label("Title").fill("From trades")
        page.get_by_label("Retail energy cost").check()
        page.get_by_role("button", name="Create").click()
        page.get_by_role("link", name="Edit inputs of Contract prices").click()
        page.get_by_label("Cut-off", exact=True).fill("1/5/2021")
        page.get_by_text("upload a file: Trades").click()
        page.get_by_label("Upload files for Trades").set_input_files(
            tmp_path / "generated-trades.csv"
        )
        look(page, "prices-form")
        page.get_by_role("button", name="Save", exact=True).click()
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_text("On trades up to 1 May 2021, prices average").first).to_be_visible()
        version = page.url
        for title in ("Market simulation", "Prudential cost", "Total energy cost"):
            page.goto(version)
            page.get_by_role("link", name=f"Edit inputs of {title}").click()
            look(page, title.lower().replace(" ", "-") + "-form")
        expect(cell(page, "Settlement classes", 1, "WEC")).to_have_attribute(
            "title", "Linked to Wholesale energy cost: WEC."
        )


def test_a_run_shows_progress_and_can_be_cancelled(chromium, installation, tmp_path):
    write_history(tmp_path)
    file = tmp_path / "long.json"
    file.write_text(
        json.dumps({"title": "Long", "components": linked_pair(demand_sets=1000, outage_sets=11)})
    )
    installation.command("import", file)
    installation.serve_with_worker("--first-users")
    with visit(chromium, installation, "analyst") as page:
        page.goto("/determinations/long/versions/1/")
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_role("progressbar", name="Market")).to_be_visible()
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("Cancelled", exact=True)).to_have_count(2)
        look(page, "cancelled")
