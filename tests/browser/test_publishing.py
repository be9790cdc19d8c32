"""One determination from draft, through a submission, to final, as each person would do it."""

import os
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests import ROOT
from tests.grid import type_in
from tests.hedging.samples import HISTORY, history_files
from tests.live import look, visit
from tests.support import all_text

pytestmark = pytest.mark.browser
TITLE = "System control charge 2025-26"
FILE = {
    "title": TITLE,
    "jurisdiction": "Northern Territory",
    "year": "2025-26",
    "components": [
        {
            "key": "charge",
            "kind": "revenue-smoothing",
            "title": "System control",
            "inputs": {
                "discount_rate": "0.05",
                "years": [
                    {"year": "2025-26", "unsmoothed": "9000000", "volume_kwh": "1800000000"},
                    {"year": "2026-27", "unsmoothed": "9600000", "volume_kwh": "1810000000"},
                    {"year": "2027-28", "unsmoothed": "9300000", "volume_kwh": "1820000000"},
                ],
            },
        }
    ],
}


def click(page, name, role="link"):
    page.get_by_role(role, name=name).first.click()


def submit(page):
    click(page, "Check and submit")
    click(page, "Submit for review", "button")
    expect(page.get_by_text("This is now in review")).to_be_visible()


def approve(page, name):
    page.goto("/")
    expect(page.get_by_role("heading", name="Waiting for review")).to_be_visible()
    look(page, "home-approver")
    click(page, TITLE)
    look(page, f"review-{name}")
    click(page, "Read the public edition")
    expect(page.get_by_text("You are seeing the public edition")).to_be_visible()
    page.go_back()
    click(page, f"Publish the {name}", "button")
    expect(page.get_by_text("This is published")).to_be_visible()


def test_from_draft_through_a_submission_to_final(chromium, site, tmp_path):
    address = site.api().post(f"{site.url}/api/v1/determinations/", json=FILE).json()["page"]
    (tmp_path / "views.txt").write_text("Our views.")
    with (
        visit(chromium, site, "analyst") as analyst,
        visit(chromium, site, "approver") as approver,
        visit(chromium, site, phone=True) as phone,
    ):
        analyst.goto(address)
        click(analyst, "Calculate", "button")
        click(analyst, "Full result and inputs")
        click(analyst, "Sources and confidentiality")
        analyst.get_by_label("Input", exact=True).select_option("discount_rate")
        analyst.get_by_label("Source").fill("Rate of return instrument, table 2")
        click(analyst, "Save", "button")
        look(analyst, "sources")
        analyst.goto(address)
        submit(analyst)
        approve(approver, "draft")

        phone.goto("/")
        phone.get_by_text("Filters").click()
        phone.get_by_label("Jurisdiction").select_option("Northern Territory")
        click(phone, "Search", "button")
        look(phone, "phone-home")
        click(phone, TITLE)
        expect(phone.get_by_text("Draft, not final")).to_be_visible()
        look(phone, "phone-draft")
        click(phone, "Lodge a submission")
        phone.get_by_label("Name or organisation").fill("A retailer")
        phone.get_by_label("Email").fill("office@example.org")
        phone.get_by_label("Submission").fill("The second year's cost is too high.")
        phone.get_by_label("Attachment").set_input_files(tmp_path / "views.txt")
        look(phone, "phone-lodge")
        click(phone, "Lodge", "button")
        expect(phone.get_by_text("Your submission is lodged")).to_be_visible()

        analyst.goto(address)
        click(analyst, "Submissions")
        click(analyst, "A retailer")
        analyst.get_by_label("Release to the public").check()
        analyst.get_by_label("Topic").first.fill("Operating costs")
        analyst.get_by_label("Response").first.fill("We have lowered the second year's cost.")
        desktop = analyst.viewport_size
        analyst.set_viewport_size(phone.viewport_size)
        look(analyst, "submission")
        analyst.set_viewport_size(desktop)
        click(analyst, "Save", "button")
        analyst.goto(address)
        click(analyst, "Start the final from this draft", "button")
        click(analyst, "Edit inputs")
        analyst.get_by_label(re.compile("^Discount rate")).fill("6")
        type_in(analyst, "Years", 2, "Unsmoothed", "$9,100,000")
        click(analyst, "Save and calculate", "button")
        click(analyst, TITLE)
        submit(analyst)
        approve(approver, "final")

        phone.goto(address)
        expect(phone.get_by_text("Superseded.")).to_be_visible()
        click(phone, "the final of")
        expect(phone.get_by_role("table", name="Who raised what")).to_contain_text("A retailer")
        look(phone, "phone-final")
        with phone.expect_download() as download:
            click(phone, "Report (PDF)")
        assert "We have lowered" in all_text(download.value.path().read_bytes())
        click(phone, "What changed from the draft")
        expect(phone.get_by_text("Interaction between the changes").last).to_be_visible()
        look(phone, "phone-what-changed")

        phone.go_back()
        phone.get_by_role("row", name="2025-26").get_by_role("link").last.click()
        expect(phone.get_by_role("dialog")).to_be_visible()
        look(phone, "phone-workings")
        for quantity in ("Smoothed revenue", "Yearly growth", "X factor", "Discount rate"):
            phone.get_by_role("dialog").get_by_role("row", name=quantity).get_by_role(
                "link"
            ).click()
            expect(phone.get_by_role("dialog").get_by_role("heading").first).to_contain_text(
                quantity
            )
        expect(phone.get_by_text("Rate of return instrument, table 2")).to_be_visible()

        phone.goto(address.replace("/1/", "/2/") + "components/charge/")
        click(phone, "Try other inputs")
        phone.get_by_label("Discount rate").fill("9")
        click(phone, "Calculate", "button")
        expect(phone.get_by_role("heading", name="Unofficial result")).to_be_visible()
        look(phone, "phone-what-if")


def test_the_examples_in_the_api_guide_work(site, tmp_path):
    guide = (ROOT / "docs" / "api.md").read_text()
    tokens = [
        site.api(*user).headers["Authorization"].split()[1]
        for user in (("author", "analyst"), ("second", "approver"))
    ]
    environment = os.environ | {
        "GAZETTAL": site.url,
        "TOKEN": tokens[0],
        "APPROVER_TOKEN": tokens[1],
    }
    (tmp_path / "PRICE_AND_DEMAND_2020_QLD1.csv").write_bytes(history_files()[HISTORY])

    def run(language, *program):
        (code,) = re.findall(f"```{language}\n(.*?)```", guide, re.DOTALL)
        return subprocess.check_output(
            [*program, "-c", code], cwd=tmp_path, env=environment, text=True
        )

    assert '"state":"published"' in run("sh", "bash", "-e")
    assert "Smoothed revenue" in all_text((tmp_path / "smoothing.xlsx").read_bytes())
    assert 45 < float(run("python", sys.executable)) < 65
