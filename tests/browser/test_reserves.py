import json

import pytest
from playwright.sync_api import expect

from reserves.examples import write_series
from tests import ROOT
from tests.grid import more_inputs, paste, type_in
from tests.live import look, visit
from tests.reserves.fleets import daily_load, series

pytestmark = pytest.mark.browser

UNITS = """\
Unit\tOwner\tMinimum\tMaximum\tFuel\tNo-load heat\tHeat rate\tSpinning reserve\tMust run
Coal\tState\t60\t200\tCoal\t200\t9\t20\tYes
Turbine\tState\t10\t100\tGas\t130\t9\t80\tNo
Rival\tPrivate\t0\t250\tDiesel\t0\t12\t\tNo"""
SETTINGS = {
    "provider": "State",
    "largest_unit_share": "70",
    "interruptible_mw": "40",
    "following_mw": "0",
    "rejection_mw": "0",
    "reserve_shortage_price": "1,000",
    "lost_load_price": "10,000",
    "samples": "1",
}
FIRST_BLOCK = """
from determinations import models, tasks
tasks.run_task(models.Run.objects.get(state="queued").pk)
tasks.part_task(models.Part.objects.first().pk)
"""


def test_an_analyst_enters_a_fleet_mends_it_and_gets_margins(chromium, site, tmp_path):
    (tmp_path / "load.csv").write_text(series(daily_load(1), "2015-07-01"))
    with visit(chromium, site, "analyst") as page:
        page.get_by_role("link", name="New determination").click()
        page.get_by_label("Title").fill("Margins")
        page.get_by_label("Margin values").check()
        page.get_by_role("button", name="Create").click()
        page.get_by_role("link", name="Edit inputs of Margin study").click()
        more_inputs(page)
        for name, value in SETTINGS.items():
            page.locator(f'[name="{name}"]').fill(value)
        paste(page, "Fuels", "Fuel\tPrice\nCoal\t$2.50\nGas\t$6.61")
        paste(page, "Units", UNITS)
        page.get_by_text("upload a file: Load").click()
        page.get_by_label("for Load").and_(page.locator("[type=file]")).set_input_files(
            tmp_path / "load.csv"
        )
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_role("alert")).to_contain_text("There is no fuel “Diesel”")
        look(page, "margin-study-form")

        type_in(page, "Units", 3, "Fuel", "Gas")
        page.get_by_role("button", name="Save and calculate").click()
        expect(page.get_by_text("The peak margin is").first).to_be_visible()


def test_the_example_shows_its_estimate_progress_tables_and_charts(
    chromium, installation, tmp_path
):
    site = installation
    # With no worker yet, the study stands still for as long as its progress is being read.
    site.serve("--first-users", "--workers", 0)
    write_series(tmp_path)
    example = json.loads((ROOT / "examples/margin-values.json").read_text())
    (tmp_path / "study.json").write_text(json.dumps(example | {"title": "Invented"}))
    site.command("import", tmp_path / "study.json")
    with visit(chromium, site, "analyst") as page:
        page.goto("/determinations/invented/versions/1/")
        expect(page.get_by_text("should take under a minute")).to_be_visible()
        page.get_by_role("button", name="Calculate").click()
        site.command("shell", "-c", FIRST_BLOCK)
        expect(page.get_by_text("3 of 6 days solved")).to_be_visible()
        site.start("worker")
        expect(page.get_by_text("This is an estimate.")).to_be_visible()
        for title, name in (
            ("Margin values, from the published costs", "margin-values"),
            ("Three days' payment, at invented prices", "margin-payment"),
            ("Gas transport", "gas-transport"),
            ("Three days of an invented fleet", "margin-study"),
        ):
            page.goto("/determinations/invented/versions/1/")
            page.get_by_role("link", name=f"Full result and inputs of {title}").click()
            look(page, name)
        expect(page.get_by_text("Who provides spinning reserve", exact=True)).to_be_visible()
