"""A number whose unit stands in another cell is never read in a unit that nobody meant."""

import json
from decimal import Decimal

import pytest

from tests.conftest import signed_in
from tests.formulas.samples import formulas, values
from tests.support import changed, stored
from tests.workbench.editor import Editor
from tests.workbench.test_analysis import bars
from tests.workbench.test_restoring import latest
from tests.workbench.test_scenarios import accept, boxes, row, scenario
from tests.workbench.test_workbook_upload import download, upload
from workbench.models import Scenario

AMBIGUOUS = "0.5 could be 0.5% or 50%"
COLUMNS = [
    {"name": "cpi", "typed_in": "A", "unit": "per cent"},
    {"name": "price", "typed_in": "b", "unit": "c/kWh"},
    {"name": "share", "typed_in": "c"},
]
ROWS = [
    {"row": "2024-25", "a": "0.03", "b": "10", "c": "0.5"},
    {"row": "2025-26", "a": "0", "b": "12", "c": "0"},
]


@pytest.fixture
def own(analyst):
    """Its rates are stored as fractions, as a file gives them. Its answer is 116."""
    inputs = {
        "values": values(rate=("0.6", "%"), levy=("10", "c/kWh")),
        "formulas": formulas(x="100 * (rate + SUM(cpi)) + levy + 43"),
        "columns": COLUMNS,
        "rows": ROWS,
    }
    return stored(analyst, [{"key": "own", "kind": "formula", "inputs": inputs}])


def answer(version):
    return Decimal(version.components.get().record().figure("x").value)


def with_cell(editor, table, index, **texts):
    rows = json.loads(editor.data[f"{table}.cells"])
    rows[index][1] |= texts
    return {f"{table}.cells": json.dumps(rows)}


def test_a_stored_fraction_opens_as_a_percentage_and_keeps_its_meaning(own, staff):
    editor = Editor(staff, own, "own", "rows")
    assert [texts["a"] for _, texts, _ in editor.rows] == ["3%", "0%"]
    assert json.loads(editor.data["values.cells"])[0][1]["value"] == "60%"
    live, digest = editor.live(), editor.stored.digest
    assert (live["errors"], live["changed"]) == ({}, False)
    assert editor.save().status_code == 302
    assert (answer(own), editor.stored.digest) == (116, digest)


@pytest.mark.parametrize(
    ("table", "index", "texts", "path", "words"),
    [
        ("values", 0, {"value": "0.5"}, "values/0/value", AMBIGUOUS),
        ("values", 1, {"value": "0.5", "unit": "percent"}, "values/1/value", AMBIGUOUS),
        ("rows", 1, {"a": "0.5"}, "rows/1/a", AMBIGUOUS),
        ("columns", 2, {"unit": "%"}, "rows/0/c", AMBIGUOUS),
        ("rows", 0, {"b": "$0.10"}, "rows/0/b", "is in dollars, and its unit is c/kWh"),
    ],
)
def test_the_editor_refuses_what_could_be_out_a_hundredfold(
    own, staff, table, index, texts, path, words
):
    editor = Editor(staff, own, "own", "rows")
    typed = with_cell(editor, table, index, **texts)
    errors = editor.live(**typed)["errors"]
    assert list(errors) == [path] and words in errors[path]
    assert editor.save(**typed).status_code == 200
    assert editor.stored.revision == 1


def test_a_rate_with_its_sign_is_saved(own, staff):
    editor = Editor(staff, own, "own", "rows")
    editor.save(**with_cell(editor, "rows", 1, a="0.5%"))
    assert answer(own) == Decimal("116.5")


def test_a_scenario_shows_units_and_refuses_what_could_be_out_a_hundredfold(own, staff):
    url = scenario(staff, own, key="own")
    tokens = {b.label: b.token for b in staff.get(url).context["form"].boxes.values()}
    texts = {
        "Values: Value, rate": "0.5",
        "Rows: A, 2025-26": "0.5",
        "Values: Value, levy": "$0.10",
    }
    typed = {f"value.{tokens[label]}": text for label, text in texts.items()}
    found = {box.label: box for box in staff.post(url, typed).context["form"].boxes.values()}
    rate, cpi, levy = (found[label] for label in texts)
    assert AMBIGUOUS in rate.error and AMBIGUOUS in cpi.error and "is in dollars" in levy.error
    assert (rate.now, cpi.meaning) == ("60%", "cpi (%)")


def test_goal_seek_takes_a_rate_past_100_percent_and_queries_dollars_for_cents(own, staff, analyst):
    query = {"figure": "own/x", "input": "own/values/0/value", "target": "206"}
    assert staff.get(own.url("goal-seek"), query).context["found"]["value"] == "150%"
    changed(own, analyst, "own", formulas=[{"name": "x", "formula": "levy", "unit": "c/kWh"}])
    query |= {"input": "own/values/1/value", "target": "$0.12"}
    assert "is in dollars" in staff.get(own.url("goal-seek"), query).context["error"]


def test_the_tornado_keeps_apart_the_columns_of_two_tables_that_share_a_letter(analyst, staff):
    columns = [{"name": n, "typed_in": "a", "table": n} for n in ("fees", "rebates")]
    rows = [{"row": row, "a": "50", "table": c["name"]} for c in columns for row in "xy"]
    inputs = {"formulas": formulas(x="SUM(fees) - SUM(rebates)"), "columns": columns, "rows": rows}
    version = stored(analyst, [{"key": "own", "kind": "formula", "title": "Own", "inputs": inputs}])
    found, listed = bars(staff, version, figure="own/x")
    assert listed == [("Own › Rows: fees", -10, 10), ("Own › Rows: rebates", 10, -10)]
    within = f"own/{found.bars[1].lever.name}"
    assert [up for *_, up in bars(staff, version, figure="own/x", within=within)[1]] == [-5, -5]


def test_a_workbook_refuses_a_rate_in_a_cell_that_is_not_a_percentage(own, staff):
    book = download(staff, own, "Own")
    cells = [book.set("rate", 1, 0.5), book.set("2025-26", 1, "0.5")]
    cells[0].number_format = "General"
    book.set("share", 2, "%")
    cells.insert(1, book.sheet.cell(book.row("2024-25"), 4))
    problems = upload(staff, own, book).context["sheets"][0][0].findings.problems
    assert [remark.cell for remark in problems] == [cell.coordinate for cell in cells]
    assert all(AMBIGUOUS in remark.text for remark in problems)


def change_unit(editor):
    editor.rows[0][1]["b"], editor.rows[1][1]["b"] = "0.10", "0.12"
    return editor.save(**with_cell(editor, "columns", 1, unit="$/kWh"))


def swap_letters(editor):
    columns = json.loads(editor.data["columns.cells"])
    columns[1][1]["typed_in"], columns[2][1]["typed_in"] = "c", "b"
    return editor.save(**{"columns.cells": json.dumps(columns)})


def add_row(editor):
    editor.rows.append([None, {"row": "2026-27", "a": "1%", "b": "14", "c": "0"}, {}])
    return editor.save()


@pytest.mark.parametrize(
    ("first", "second"),
    [(change_unit, add_row), (add_row, change_unit), (swap_letters, add_row)],
)
def test_a_column_redefined_beside_a_colleagues_numbers_must_be_settled(
    own, staff, approver, first, second
):
    theirs, mine = (Editor(c, own, "own", "rows") for c in (signed_in(approver), staff))
    assert first(theirs).status_code == 302
    clash = second(mine)
    assert (clash.status_code, mine.stored.revision) == (409, 2)
    assert "14 was typed as price (c/kWh), and would now be" in clash.text
    assert "rows/2/b" in clash.context["script"]["errors"]
    assert mine.save().status_code == 302


def test_a_new_unit_merges_with_numbers_in_other_columns(own, staff, approver):
    theirs, mine = (Editor(c, own, "own", "rows") for c in (signed_in(approver), staff))
    change_unit(theirs)
    assert mine.save(**with_cell(mine, "rows", 1, a="2%")).status_code == 302
    assert (answer(own), mine.stored.inputs["rows"][1]["b"]) == (118, "0.12")


def test_a_scenarios_value_does_not_pass_into_another_unit(own, staff, analyst):
    url = scenario(staff, own, key="own", values__1__value="20")
    assert row(staff, own, "X") == [["116", "126"]]
    changed(own, analyst, "own", values=values(rate=("0.6", "%"), levy=("100", "$/MWh")))
    assert row(staff, own, "X") == [["206", "Not calculated"]]
    staff.post(url, boxes(staff.get(url)) | {"value.values/1/value": "200"})
    assert row(staff, own, "X") == [["206", "306"]]
    assert len(Scenario.objects.get().changes) == 1


def test_a_scenario_may_set_a_unit_with_its_number_and_still_stands_once_adopted(own, staff):
    url = scenario(staff, own, key="own")
    assert "10 could be 10% or 1000%" in staff.post(url, {"value.values/1/unit": "%"}).text
    staff.post(url, {"value.values/1/value": "100"})
    staff.post(url, {"value.values/1/unit": "$/MWh"})
    accept(staff, f"{url}adopt/")
    assert row(staff, own, "X") == [["206", "206"]]


def test_undoing_does_not_put_a_number_back_under_another_unit(own, staff, analyst):
    changed(own, analyst, "own", values=values(rate=("0.6", "%"), levy=("12", "c/kWh")))
    entry = latest(own)
    changed(own, analyst, "own", values=values(rate=("0.6", "%"), levy=("120", "$/MWh")))
    page = staff.get(own.url("undo", entry), follow=True)
    assert "10 was typed as levy (c/kWh), and would now be levy ($/MWh)" in page.text
    assert answer(own) == 226
