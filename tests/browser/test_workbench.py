"""The editor in a real browser."""

import json
import re

import pytest
from playwright.sync_api import expect

from reserves.examples import write_series
from tests import ROOT
from tests.browser.keyboard import activate, keys, tab_to
from tests.formulas.samples import formulas, values
from tests.grid import cell, grid, paste, press_paste, settled, type_in
from tests.live import look, visit
from tests.pricing.samples import price, proposal

pytestmark = pytest.mark.browser
PRICES = [price("Homes", "0.1", "0.101", 50_000), price("Smelter", "0.02", "0.02", 918_273)]


@pytest.fixture(scope="module")
def api(site):
    return site.api()


def made(site, api, title, rows=PRICES):
    """The address of the editor of a new, calculated tariff proposal."""
    inputs = proposal(*rows, allowed_revenue="40000")
    components = [{"key": "prices", "kind": "tariff-proposal", "inputs": inputs}]
    file = {"title": title, "components": components}
    slug = api.post(f"{site.url}/api/v1/determinations/", json=file).json()["slug"]
    api.post(f"{site.url}/api/v1/determinations/{slug}/versions/1/calculate/")
    return f"/determinations/{slug}/versions/1/components/prices/edit/"


def stored(site, api, editor):
    return api.get(f"{site.url}/api/v1{editor.removesuffix('edit/')}").json()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_the_fleet_is_edited_as_a_spreadsheet_is(chromium, site, api, tmp_path):
    write_series(tmp_path)
    example = json.loads((ROOT / "examples/margin-values.json").read_text())
    study = next(c for c in example["components"] if c["kind"] == "margin-study")
    names = [unit["unit"] for unit in study["inputs"]["units"]]
    (tmp_path / "fleet.json").write_text(json.dumps(example | {"title": "Fleet"}))
    site.command("import", tmp_path / "fleet.json")
    editor = f"/determinations/fleet/versions/1/components/{study['key']}/edit/"
    with visit(chromium, site, "analyst") as page:
        page.goto(editor)
        settled(page)
        tab_to(page, grid(page, "Units"))
        keys(page, "Control+End")
        # The headings and each unit's name stay in view at the far corner.
        expect(cell(page, "Units", 43, "Unit")).to_be_in_viewport()
        expect(page.get_by_role("columnheader", name="Maintenance rate")).to_be_in_viewport()
        expect(cell(page, "Units", 43, "Owner")).not_to_be_in_viewport()
        look(page, "editor-fleet")

        keys(page, "Home", "ArrowUp", "ArrowUp", "ArrowRight", "ArrowRight", "ArrowRight")
        page.keyboard.type("lots\n")
        expect(cell(page, "Units", 41, "Maximum")).to_have_attribute("aria-invalid", "true")
        expect(page.locator("#live")).to_contain_text("Units, row 41, Maximum")
        keys(page, "ArrowUp")
        page.keyboard.type("1234.5\n")
        keys(page, "ArrowUp", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d")
        expect(cell(page, "Units", 43, "Maximum")).to_have_text("1,234.5")
        keys(page, "Control+c")
        assert page.evaluate("navigator.clipboard.readText()").split() == ["1234.5"] * 3

        keys(page, "Control+Delete")
        expect(grid(page, "Units")).to_have_attribute("aria-rowcount", "42")
        keys(page, "Control+z", "Shift+Space", "Control+c", "Control+End", "Home", "ArrowDown")
        keys(page, "Control+v", "Shift+ArrowUp", "Shift+ArrowUp", "ArrowLeft")
        expect(page.locator("#live")).to_contain_text(f"{names[40]} is also in row 41")
        press_paste(page, "New A\nNew B\nNew C\n")
        keys(page, "Control+Enter", "Control+z", "Control+y")
        expect(page.locator("#live")).to_contain_text("calculated on a worker")
        activate(page, page.get_by_role("button", name="Save", exact=True))
    units = stored(site, api, editor)["inputs"]["units"]
    assert [unit["unit"] for unit in units[42:]] == [names[42], "New A", "New B", "New C"]
    assert {unit["max_mw"] for unit in units[40:]} == {"1234.5"}
    assert units[43] | {"unit": ""} == units[40] | {"unit": ""}


def test_five_thousand_rows_are_a_grid_too(chromium, site, api):
    editor = made(site, api, "Long")
    rows = (f"Class {n % 9}\tTariff {n}\tEnergy\tc/kWh\t8\t8\t1,000" for n in range(5000))
    with visit(chromium, site, "analyst") as page:
        page.goto(editor)
        paste(page, "Prices", "\n".join(rows))
        expect(page.locator("#live")).to_contain_text("$400,000.00")
        keys(page, "Control+End")
        expect(cell(page, "Prices", 5000, "Tariff class")).to_be_in_viewport()
        assert grid(page, "Prices").get_by_role("row").count() < 60


def test_a_draft_outlasts_the_tab_the_sign_in_and_a_colleague(chromium, site, api):
    editor = made(site, api, "Shared")
    with visit(chromium, site, "analyst") as page, visit(chromium, site, "approver") as other:
        page.goto(editor)
        type_in(page, "Prices", 1, "Quantity", "60000")
        expect(page.locator("#live")).to_contain_text("+$1,010.00")
        page.keyboard.press("ArrowUp")
        page.keyboard.press("Shift+F2")
        page.get_by_role("textbox", name="Source", exact=True).fill("Sales forecast <b>2026</b>")
        page.get_by_role("checkbox", name="Confidential").check()
        look(page, "editor-mark")
        press(page, "Set")
        marked = re.compile("Confidential. Source: Sales forecast <b>2026</b>")
        expect(cell(page, "Prices", 1, "Quantity")).to_have_attribute("title", marked)
        page.keyboard.press("Control+Enter")
        press_paste(page, "7")
        page.keyboard.press("Home")
        press_paste(page, "Farms\tFlat\tEnergy\tc/kWh\t$0.10\t10")
        expect(page.locator("#live")).to_contain_text("is in dollars, and its unit is c/kWh")
        look(page, "editor-fault")
        type_in(page, "Prices", 1, "Previous price", "10")

        warnings = []
        page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
        page.get_by_role("link", name="Determinations").first.click()
        page.goto(editor)
        assert warnings == ["beforeunload"]
        expect(page.get_by_text("changes that you did not save")).to_be_visible()
        expect(cell(page, "Prices", 2, "Quantity")).to_have_attribute("title", marked)

        other.goto(editor)
        expect(cell(other, "Prices", 1, "Quantity")).to_have_text("50,000")
        type_in(other, "Prices", 2, "Proposed price", "0.0201")
        press(other, "Save and calculate")
        expect(other.get_by_text("is saved")).to_be_visible()

        page.context.clear_cookies(name="sessionid")
        page.get_by_label("Allowed revenue").first.fill("41000")
        expect(page.get_by_role("alert")).to_contain_text("Your sign-in has lapsed")
        press(page, "Save and calculate")
        page.get_by_label("Username").fill("analyst")
        page.get_by_label("Password").fill(site.password("analyst"))
        press(page, "Sign in")
        look(page, "resume")
        press(page, "Send it now")
        expect(page.get_by_text("Their changes are kept with yours")).to_be_visible()
    saved = stored(site, api, editor)
    rows = [(row["proposed_price"], row["quantity"]) for row in saved["inputs"]["prices"]]
    assert rows == [("10", "7"), ("0.101", "60000"), ("0.0201", "918273")]
    assert saved["inputs"]["allowed_revenue"] == "41000"
    assert saved["confidential"] == list(saved["sources"]) == ["prices/1/quantity"]


def test_a_block_that_can_be_read_two_ways_is_asked_about(chromium, site, api):
    with visit(chromium, site, "analyst") as page:
        page.goto(made(site, api, "Asked"))
        settled(page)
        grid(page, "Prices").focus()
        block = "Tariff class;Tariff;Charge;Unit;Previous price;Proposed price;Quantity\n"
        block = (block + "A;B;C;$/day;1,234;1,234;5").replace(";", "\t")
        page.evaluate(
            "text => navigator.clipboard.writeText(text)", block + "\nA\tB\tD\t$/day\t1,5\t1.5\t5"
        )
        page.keyboard.press("Control+v")
        page.get_by_role("dialog").get_by_role("button").first.click()
        expect(page.get_by_text("Replaced 2 rows with 2.").first).to_be_visible()


def test_the_form_works_without_javascript(chromium, site, api):
    editor = made(site, api, "Plain")
    with visit(chromium, site, "analyst", java_script_enabled=False) as page:
        page.goto(editor)
        page.get_by_label("Quantity, row 1").first.fill("60,000")
        press(page, "Save and calculate")
        expect(page.locator(".answer")).to_contain_text("The revenue cap holds")
    assert stored(site, api, editor)["inputs"]["prices"][0]["quantity"] == "60000"


def test_links_and_marks_outlast_the_clipboard_and_a_change_of_labels(chromium, site, api):
    def source(*labels):
        texts = {"first": "1000 / 3", "second": "7"}
        rows = zip(texts.items(), labels, strict=True)
        return {
            "formulas": [{"name": n, "formula": t, "unit": "$", "label": w} for (n, t), w in rows]
        }

    link = {"from": "source", "figure": "first"}
    own = {"values": values(x=link, y="2", z="3"), "formulas": formulas(answer="x")}
    components = [
        {"key": "source", "kind": "formula", "title": "Source", "inputs": source("Levy", "Fee")},
        {"key": "own", "kind": "formula", "inputs": own},
    ]
    api.post(f"{site.url}/api/v1/determinations/", json={"title": "Kept", "components": components})
    version = "/determinations/kept/versions/1"
    api.post(f"{site.url}/api/v1{version}/calculate/")
    editor = f"{version}/components/own/edit/"
    with visit(chromium, site, "analyst") as page:
        page.goto(editor)
        settled(page)
        cell(page, "Values", 2, "Value").click()
        page.keyboard.press("Shift+F2")
        page.get_by_role("checkbox", name="Confidential").check()
        press(page, "Set")
        expect(cell(page, "Values", 2, "Value")).to_have_attribute("title", "Confidential.")
        paste(page, "Values", "Name\tValue\nz\t3\ny\t2\nx\t$333.33\n")
        expect(page.get_by_text("Kept 1 link").first).to_be_visible()
        keys(page, "ArrowDown", "Shift+Space", "Control+x", "ArrowDown", "ArrowDown", "Home")
        keys(page, "Control+v")
        settled(page)

        other = f"{site.url}/api/v1{version}/components/source/"
        swapped = components[0] | {"inputs": source("Fee", "Levy")}
        revision = {"If-Match": api.get(other).headers["ETag"]}
        api.put(other, json=swapped, headers=revision).raise_for_status()
        api.post(f"{site.url}/api/v1{version}/calculate/")
        cell(page, "Values", 1, "Value").click()
        page.keyboard.press("=")
        page.keyboard.type("levy\n")
        expect(cell(page, "Values", 1, "Value")).to_have_text("$7.00")
        press(page, "Save")
    saved = stored(site, api, editor)
    found = [(row["name"], row["value"]) for row in saved["inputs"]["values"]]
    assert found == [("z", link | {"figure": "second"}), ("x", link), ("y", "2")]
    assert saved["confidential"] == ["values/2/value"]
