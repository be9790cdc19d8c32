import html
import io
import random
import zipfile
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations import editing, publishing
from determinations.publishing.snapshots import edition_of
from marketdata.errors import ReadError
from marketdata.files import File
from tests.formulas.samples import ACCOUNT, formulas, values
from tests.support import all_text, changed, published, stored
from tests.toy import ITEMS, quote, resale
from tests.workbench.spreadsheets import Editing
from workbench.workbook.returning import returned

LINK = {"from": "quote", "figure": "price"}


def download(client, version, sheet="Quote"):
    return Editing(client.get(version.url("workbook")).content, sheet)


def upload(client, version, book):
    content = book if isinstance(book, bytes) else book.saved()
    page = client.post(
        version.url("upload-workbook"), {"workbook": SimpleUploadedFile("edited.xlsx", content)}
    )
    page.words = html.unescape(page.text)
    page.edits = page.context.get("edits")
    return page


def accept(client, version, page):
    answer = client.post(version.url("accept-workbook"), {"edits": page.edits}, follow=True)
    return html.unescape(answer.text)


def inputs_of(version, key="quote"):
    return version.components.get(key=key).inputs


def test_changes_are_shown_then_saved_as_an_ordinary_edit(version, staff):
    book = download(staff, version)
    book.set("Margin", 1, 0.2)
    book.set("Basis", 1, "on price")
    book.insert("Wires", "Meters", "$1,200")
    page = upload(staff, version, book)
    assert page.context["sheets"][0][1] == [
        ["Margin", "10.00%", "20.00%"],
        ["Basis", "", "On price"],
        ["Items: Item, Meters", "", "Meters"],
        ["Items: Cost, Meters", "", "$1,200.00"],
    ]
    assert page.context["effects"][1][:3] == ("Resale: Price", "$880.00", "$2,440.00")
    assert "Not taken" not in page.words
    assert inputs_of(version)["margin"] == "0.1"

    assert "changes are saved in Quote" in accept(staff, version, page)
    items = [ITEMS[0], {"item": "Meters", "cost": "1200"}, ITEMS[1]]
    assert inputs_of(version) == {"margin": "0.2", "basis": "price", "items": items}
    assert Decimal(version.components.get(key="resale").record().figure("price").value) == 2440
    assert version.changes.filter(action="Changed Quote", who="analyst").count() == 1
    assert "Someone else changed this" in accept(staff, version, page)


def test_an_untouched_cell_keeps_digits_that_excel_cannot_hold(toy, analyst, staff):
    version = stored(analyst, [quote(margin="0.12345678901234567891")])
    book = download(staff, version)
    assert "changes no input" in upload(staff, version, book).words
    copy = book.book.copy_worksheet(book.sheet)
    assert "“Quote Copy” is no component's sheet" in upload(staff, version, book).words
    book.book.remove(copy)
    book.sheet.title = "Renamed"
    book.set("Poles", 1, 0.1 + 0.2)
    accept(staff, version, upload(staff, version, book))
    assert inputs_of(version)["margin"] == "0.12345678901234567891"
    assert inputs_of(version)["items"][0]["cost"] == "0.3"


def test_overwritten_formulas_and_links_are_named_and_not_taken(version, staff):
    book = download(staff, version, "Resale")
    cells = [
        book.set("Fee", 1, 5),
        book.set("Poles", 1, 999, 1),
        book.set("Price", 1, "=SUM(B1:B2)+1"),
    ]
    twice = book.sheet.cell(book.row("Twice the fee"), 2)
    twice.value = twice.value.replace(f"B{book.row('Fee')}", f"B{book.row('Limit')}")
    book.book["Contents"]["C6"] = 1
    book.set("Margin", 1, 0.5)
    page = upload(staff, version, book)
    sheet, contents = (sheet for sheet, _ in page.context["sheets"])
    left = dict(sheet.findings.left)
    assert list(left) == [cell.coordinate for cell in [*cells, twice]]
    assert left[cells[0].coordinate] == "Fee is linked, and was typed over."
    assert left[cells[1].coordinate] == "The formula for Price ($), Poles was typed over."
    assert "Twice the fee was rewritten" in left[twice.coordinate]
    assert [remark.cell for remark in contents.findings.left] == ["C6"]
    accept(staff, version, page)
    assert inputs_of(version, "resale") == resale(margin="0.5")["inputs"]


def test_a_table_from_elsewhere_and_a_table_of_results_take_no_rows(toy, analyst, staff):
    version = stored(analyst, [quote(), quote("resale", items={"from": "quote"})])
    book = download(staff, version, "Resale")
    book.insert("Wires", "Meters", 5)
    book.sheet.cell(book.row("Wires", 1) + 1, 1, "Lights")
    page = upload(staff, version, book)
    assert "added to “Inputs: Items”, which comes from another component" in page.words
    assert "added to “Prices”, which is calculated" in page.words
    assert not page.edits


@pytest.mark.parametrize(
    ("label", "column", "value", "words"),
    [
        ("Poles", 1, "lots", "“lots” is not a number"),
        ("Poles", 1, -4, "must be at least $0"),
        ("Poles", 1, None, "This is needed"),
        ("Poles", 1, "=100*1.05", "holds a formula"),
        ("Poles", 0, "#REF!", "holds the error #REF!"),
        ("Poles", 0, datetime(2011, 12, 1), "made this a date"),
        ("Limit", 2, "$m", "always in $"),
        ("Wires", 0, "poles", "also in row 1"),
        ("Item", 1, "Cost ($m)", "heading “Cost ($)” has gone"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_can_be_accepted(
    version, staff, label, column, value, words
):
    book = download(staff, version)
    cell = book.set(label, column, value)
    cell.number_format = "d/m/yy" if isinstance(value, datetime) else "General"
    book.book["Resale"].cell(book.row("Margin"), 2, 0.3)
    page = upload(staff, version, book)
    ((address, text),) = page.context["sheets"][0][0].findings.problems
    assert address == cell.coordinate
    assert words in text
    assert not page.edits


def test_a_rate_without_its_sign_and_a_table_without_an_end_are_not_guessed_at(version, staff):
    book = download(staff, version)
    book.set("Margin", 1, 0.5).number_format = "General"
    book.set("Fee", 1, 0.05).number_format = "0%"
    book.set("Prices", 0, "Meters")
    page = upload(staff, version, book)
    assert "“5%” is a percentage, and this is not a rate" in page.words
    assert "0.5 could be 0.5% or 50%" in page.words
    assert "“Inputs: Items” cannot be read" in page.words


def test_a_sheet_from_an_older_revision_undoes_nobodys_work(version, staff, approver):
    book = download(staff, version)
    book.set("Poles", 1, 7)
    book.book["Resale"].cell(book.row("Margin"), 2, 0.3)
    changed(version, approver, "quote", margin="0.15")
    page = upload(staff, version, book)
    assert "from an older revision" in page.words
    accept(staff, version, page)
    assert inputs_of(version) == quote(margin="0.15")["inputs"]
    assert inputs_of(version, "resale")["margin"] == "0.3"


def test_an_edit_between_looking_and_accepting_stops_all_of_it(version, staff, approver):
    book = download(staff, version)
    book.set("Margin", 1, 0.2)
    book.book["Resale"].cell(book.row("Margin"), 2, 0.3)
    page = upload(staff, version, book)
    changed(version, approver, "resale", limit="5000")
    assert "Nothing was saved" in accept(staff, version, page)
    assert inputs_of(version)["margin"] == "0.1"


def test_a_component_that_is_stale_or_gone_is_not_read(version, staff, analyst):
    book = download(staff, version)
    editing.delete_component(version, analyst, "resale", 1)
    given = editing.as_file(version.components.get())
    given.inputs = given.inputs | {"fee": "1"}
    editing.save_component(version, analyst, given, 1)
    page = upload(staff, version, book)
    assert [sheet.standing for sheet, _ in page.context["sheets"]] == ["stale", "removed"]


def test_a_workbook_from_elsewhere_is_recognised(version, staff, analyst, client):
    working, other = download(staff, version), stored(analyst, [quote()], title="Other")
    preview = staff.get(version.url("workbook"), {"edition": "public"}).content
    assert "is the public edition" in upload(staff, version, preview).words
    assert "from another determination" in upload(staff, other, working).words
    working.set("Margin", 1, 0.2)
    page = upload(staff, version, working)
    assert "not for this version" in accept(staff, other, page)

    final = publishing.start_next(draft := published(version), analyst, "final")
    assert staff.post(draft.url("accept-workbook"), {"edits": page.edits}).status_code == 409
    for book in (working, download(staff, draft), download(client, draft)):
        assert "is from version 1, and this is version 2" in upload(staff, final, book).words
    assert "Gazettal sheet" not in all_text(client.get(draft.url("workbook")).content)
    openpyxl.Workbook().save(blank := io.BytesIO())
    assert "not downloaded from a version" in upload(staff, final, blank.getvalue()).words
    assert "not an .xlsx workbook" in upload(staff, final, b"item,cost").words


def test_marks_and_sources_follow_rows_that_move_change_or_are_renamed(toy, analyst, staff):
    marks = {"confidential": ["items/1/cost"], "sources": {"items/0": "A tender"}}
    version = stored(analyst, [quote(marks=marks)])
    book = download(staff, version)
    book.insert("Poles", "Wires", 739182)
    book.sheet.delete_rows(book.row("Wires", 1))
    accept(staff, version, upload(staff, version, book))
    component = version.components.get()
    assert [row["item"] for row in component.inputs["items"]] == ["Wires", "Poles"]
    assert (component.confidential, list(component.sources)) == (["items/0/cost"], ["items/1"])

    book = download(staff, version)
    book.set("Wires", 1, 739183)
    book.set("Wires", 0, "Cables")
    book.insert("Cables", "Meters", 5)
    assert "unsure which row" in accept(staff, version, upload(staff, version, book))
    assert sorted(version.components.get().confidential) == ["items/0/cost", "items/1/cost"]
    assert "73918" not in edition_of(version, public=True).to_json()


def test_a_link_stays_with_its_row_and_never_passes_to_another(toy, analyst, staff):
    items = [{"item": "Quoted", "cost": LINK}, ITEMS[1]]
    version = stored(analyst, [quote(), quote("resale", items=items)])
    book = download(staff, version, "Resale")
    book.insert("Quoted", "Meters", 5)
    accept(staff, version, upload(staff, version, book))
    assert inputs_of(version, "resale")["items"][1:] == items
    book = download(staff, version, "Resale")
    book.set("Quoted", 1, 8)
    book.set("Quoted", 0, "Lights")
    accept(staff, version, upload(staff, version, book))
    assert inputs_of(version, "resale")["items"][1] == {"item": "Lights", "cost": "8"}


def test_a_number_pasted_over_a_withheld_link_in_a_renamed_row_is_marked(toy, analyst, staff):
    items = [{"item": "Quoted", "cost": LINK}, ITEMS[1]]
    secret = quote(marks={"confidential": ["margin"]})
    version = stored(analyst, [secret, quote("resale", items=items)])
    book = download(staff, version, "Resale")
    book.set("Quoted", 1, 440)
    book.set("Quoted", 0, "As quoted")
    accept(staff, version, upload(staff, version, book))
    assert version.components.get(key="resale").confidential == ["items/0/cost"]


def test_a_formula_component_takes_formulas_rates_columns_and_a_new_order(analyst, staff):
    inputs = ACCOUNT | {
        "values": values(start="1000", rate=("0.1", "%")),
        "formulas": formulas(x="=rate"),
    }
    version = stored(analyst, [{"key": "own", "kind": "formula", "inputs": inputs}])
    book = download(staff, version, "Own")
    book.set("rate", 1, 1.25)
    book.set("x", 1, "=rate*2")
    book.set("Name", 2, "label", 1)
    book.set("x", 2, "Twice the rate")
    book.insert("2024-25", "2026-27", 600, 6)
    book.sheet.delete_rows(book.row("2026-27", 1))
    assert "their years are out of order" in upload(staff, version, book).words
    book.insert("2024-25", "2025-26", 300, 2)
    book.sheet.delete_rows(book.row("2025-26", 1))
    page = upload(staff, version, book)
    assert "Rows: order of rows" in page.words
    accept(staff, version, page)
    assert version.components.get().record().sentences() == ["Twice the rate is 2.5."]
    assert inputs_of(version, "own")["rows"][0] == ACCOUNT["rows"][2]


def test_a_damaged_workbook_is_read_or_refused_and_never_crashes(version, staff):
    content, rng = staff.get(version.url("workbook")).content, random.Random(1)
    edition, refused = edition_of(version, public=False), 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(60):
        name = rng.choice([n for n in parts if "theme" not in n])
        at, damaged = rng.randrange(len(parts[name])), io.BytesIO()
        part = parts[name][:at] + rng.choice([b"", b"9", b"Z", b"-"]) + parts[name][at + 1 :]
        with zipfile.ZipFile(damaged, "w") as archive:
            for other, data in (parts | {name: part}).items():
                archive.writestr(other, data)
        try:
            returned(edition, File("damaged.xlsx", damaged.getvalue()))
        except ReadError:
            refused += 1
    assert 0 < refused < 60


def test_text_in_a_cell_is_doubted_as_it_is_in_the_form(toy, analyst, staff):
    inputs = {"values": values(levy=("10", "c/kWh")), "formulas": formulas(x="levy")}
    version = stored(analyst, [quote(), {"key": "own", "kind": "formula", "inputs": inputs}])
    book = download(staff, version)
    book.set("Margin", 1, "0.2")
    book.sheet = book.book.worksheets[2]
    book.set("levy", 1, "$0.10")
    page = upload(staff, version, book)
    assert "0.2 could be 0.2% or 20%" in page.words
    assert "is in dollars, and its unit is c/kWh" in page.words
    assert page.edits is None


def test_a_formulas_empty_tables_can_be_filled_in_or_deleted(analyst, staff, client):
    inputs = {"formulas": formulas(x="2"), "checks": []}
    version = stored(analyst, [{"key": "own", "kind": "formula", "inputs": inputs}])
    book = download(staff, version, "Own")
    assert "changes no input" in upload(staff, version, book).words
    book.sheet.delete_rows(book.row("Inputs: Checks"), 3)
    book.insert("Inputs: Rows", "paid", "A", None, "$")
    book.sheet.cell(book.row("Inputs: Rows") + 2, 1, "First")
    book.sheet.cell(book.row("First"), 2, 40)
    book.set("x", 1, "SUM(paid)")
    accept(staff, version, upload(staff, version, book))
    assert version.components.get().record().figure("x").value == "40"
    public = client.get(published(version).url("workbook")).content
    assert "Inputs: Values" not in all_text(public)
