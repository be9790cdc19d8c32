import pytest
from playwright.sync_api import expect

from tests import ROOT
from tests.grid import cell, grid, paste, settled, type_in
from tests.live import look, visit
from tests.workbench.spreadsheets import Editing

pytestmark = pytest.mark.browser


def test_formulas_are_typed_edited_in_excel_and_kept(chromium, site, tmp_path):
    with visit(chromium, site, "analyst") as page:
        page.goto("/determinations/new/file/")
        page.locator("input[type=file]").first.set_input_files(ROOT / "examples/own-formulas.json")
        page.get_by_role("button", name="Import").click()
        page.get_by_role("button", name="Calculate").click()
        base = page.url

        page.goto(f"{base}components/levy/edit/")
        expect(grid(page, "Formulas")).to_contain_text("$17.48/connection")
        type_in(page, "Formulas", 5, "Name", "daily")
        type_in(page, "Formulas", 5, "Formula", "=levy / 0")
        expect(page.locator("#live")).to_contain_text("divides by zero (at character 7)")
        expect(grid(page, "Formulas")).to_contain_text("$1.34/MWh")
        cell(page, "Formulas", 5, "Formula").click()
        page.keyboard.type("=100 * le")
        expect(page.get_by_role("option", name="Levy: $17.48/connection")).to_be_visible()
        page.screenshot(path=ROOT / "screenshots/formulas-completing.png")
        page.get_by_role("option", name="Levy: $17.48/connection").click()
        page.keyboard.type(" / 365")
        expect(grid(page, "Formulas")).to_contain_text("4.789")
        page.keyboard.press("Enter")
        settled(page)
        for table in ("Rows", "Formulas"):
            grid(page, table).focus()
            page.keyboard.press("Control+a")
            page.keyboard.press("Control+c")
            copied = page.evaluate("navigator.clipboard.readText()")
            paste(page, table, copied.replace("\r\n", "\n"))
        expect(page.get_by_text("Replaced 3 rows with 3.").first).to_be_visible()
        expect(page.locator("#live")).to_contain_text("$17.48/connection")
        look(page, "formulas-editor")
        page.get_by_role("button", name="Save and calculate").click()
        expect(page.get_by_role("table", name="Figures")).to_contain_text("4.789")
        look(page, "formulas-result")

        page.goto(base)
        page.get_by_role("link", name="Edit in Excel").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the workbook").click()
        book = Editing(download.value.path().read_bytes(), "Levy")
        book.set("wacc", 1, 0.065)
        book.set("Yearly instalment", 1, 1100000)
        (tmp_path / "levy.xlsx").write_bytes(book.saved())
        page.get_by_label("The edited workbook").set_input_files(tmp_path / "levy.xlsx")
        page.get_by_role("button", name="See what it changes").click()
        expect(page.get_by_text("Yearly instalment was typed over")).to_be_visible()
        look(page, "workbook-changes")
        page.get_by_role("button", name="Accept the changes").click()
        expect(page.get_by_text("changes are saved in Levy")).to_be_visible()

        page.goto(f"{base}components/levy/")
        page.get_by_role("link", name="Save as a starting point").click()
        look(page, "starting-point-save")
        page.get_by_role("button", name="Save", exact=True).click()
        look(page, "starting-points")
        page.goto(f"{base}add/")
        page.locator(".listing").get_by_role("link", name="Levy", exact=True).click()
        page.get_by_label("Name").fill("Second levy")
        look(page, "starting-point-add")
        page.get_by_role("button", name="Add it").click()
        expect(grid(page, "Formulas")).to_contain_text("$17.49/connection")
