import pytest

from determinations.core.inputs.links import Links
from determinations.core.inputs.table_spec import tables_of
from determinations.core.inputs.typed_text import read_inputs
from determinations.models import Change, Outcome
from determinations.pages.forms.blocks import read_block
from formulas.calculations.inputs import FormulaInputs
from pricing.calculations.proposal.inputs import ProposalInputs
from tests.formulas.samples import formulas, values
from tests.support import published, stored
from tests.toy import quote, resale
from tests.workbench.editor import Editor
from workbench.models import Draft


def test_the_answer_and_what_rests_on_it_move_before_anything_is_stored(staff, version):
    before = Outcome.objects.count(), Change.objects.count()
    editor = Editor(staff, version)
    answer = editor.live(margin="20", limit="450")
    assert "$480.00" in answer["panel"]
    assert "+$40.00" in answer["panel"]
    assert "The price is within the limit" in answer["panel"]
    assert "$920.00" in answer["outline"]["resale"]
    assert (Outcome.objects.count(), Change.objects.count()) == before
    assert editor.stored.inputs["margin"] == "0.1"


@pytest.mark.parametrize("typed", [{"fee": "lots"}, {"fee": "=Nowhere: Price"}])
def test_there_is_no_answer_while_an_optional_input_does_not_read(staff, version, typed):
    answer = Editor(staff, version).live(**typed)
    assert list(answer["errors"]) == ["fee"]
    assert "$440.00" not in answer["panel"]
    assert answer["outline"] == {}


def test_faults_blanks_and_doubtful_values_are_told_apart_by_cell(staff, version):
    editor = Editor(staff, version)
    editor.rows[0][1]["cost"] = "-1"
    editor.rows += [
        [None, {}, {}],
        [None, {"item": "<i>"}, {}],
        [None, {"item": "Z", "cost": "$-"}, {}],
    ]
    answer = editor.live(margin="0.05")
    assert "must be at least" in answer["errors"]["items/0/cost"]
    assert answer["needed"] == ["items/2/cost"]
    assert list(answer["cautions"]) == ["margin", "items/3/cost"]


def test_arithmetic_upstream_is_calculated_on_the_way(toy, staff, analyst):
    version = stored(analyst, [quote(), resale()], calculate=False)
    editor = Editor(staff, version, "resale")
    assert editor.data["fee"] == "=Quote: Price"
    answer = editor.live()
    assert (answer["links"], answer["changed"]) == ({"fee": "$440.00"}, False)
    assert "$880.00" in answer["panel"]


def test_a_link_that_awaits_its_figure_reads_in_words_and_is_saved_whole(toy, staff, analyst):
    link = {"from": "quote", "figure": "double_fee"}
    editor = Editor(staff, stored(analyst, [quote(), resale(fee=link)], calculate=False), "resale")
    assert editor.data["fee"] == "=Quote: Double fee"
    staff.post(editor.version.url("calculate"))
    editor.save(margin="11")
    assert editor.stored.inputs["fee"] == link


def test_only_figures_whose_units_fit_are_offered_and_never_in_a_circle(staff, version):
    def offered(key, path, search=""):
        query = {"key": key, "path": path, "search": search}
        found = staff.get(version.url("linkable-figures", "mark-up"), query).json()
        return [(figure["text"], figure["value"]) for figure in found["figures"]]

    assert offered("resale", "items/0/cost")[0] == ("=Quote: Price", "$440.00")
    assert offered("resale", "fee", "wires") == [("=Quote: Price, Wires", "$330.00")]
    assert offered("resale", "margin") == offered("quote", "fee") == []


def test_marks_are_shown_where_saving_would_leave_them(toy, staff, analyst):
    marks = {"confidential": ["items/0/cost"], "sources": {"margin": "A survey"}}
    editor = Editor(staff, stored(analyst, [quote(marks=marks)]))
    editor.rows.reverse()
    editor.rows[0][2] = {"cost": {"source": {"text": "An invoice"}}}
    shown = editor.live(margin="12")["marks"]
    assert shown["confidential"] == ["items/1/cost"]
    assert shown["sources"]["margin"]["outdated"]
    editor.save(margin="12")
    assert shown == {"confidential": editor.stored.confidential, "sources": editor.stored.sources}


@pytest.mark.parametrize(("secrets", "marked"), [(["margin"], ["fee"]), ([], [])])
def test_a_number_typed_over_a_withheld_link_is_marked(toy, staff, analyst, secrets, marked):
    apart = quote("apart", marks={"confidential": ["margin"]})
    components = [quote(marks={"confidential": secrets}), resale(), apart]
    editor = Editor(staff, stored(analyst, components, calculate=bool(secrets)), "resale")
    editor.save(fee="440")
    assert editor.stored.confidential == marked


def test_a_bad_source_saves_nothing_and_loses_nothing(staff, version):
    editor = Editor(staff, version)
    editor.rows[0][2] = {"cost": {"confidential": True}}
    bad = '{"source": {"link": "javascript:alert(1)"}}'
    assert "A link must start with https://" in editor.save(**{"margin.mark": bad}).text
    assert editor.stored.revision == 1
    editor.save()
    assert editor.stored.confidential == ["items/0/cost"]


@pytest.mark.parametrize("cells", ["", "[[0, {", "[[-1, {}, {}]]", '{"a": 1}'])
def test_rows_that_arrive_damaged_are_refused(staff, version, cells):
    assert "did not arrive whole" in Editor(staff, version).save(**{"items.cells": cells}).text


def test_a_draft_is_private_and_goes_when_it_is_saved_undone_or_published(
    staff, version, approver, client
):
    Editor(staff, version).live(margin="lots")
    assert Editor(staff, version).data["margin"] == "lots"
    assert "Unsaved changes" in staff.get(version.get_absolute_url()).text
    client.force_login(approver)
    assert Editor(client, version).data["margin"] == "10"
    for ending in (
        lambda editor: editor.live(margin="10.0"),
        lambda editor: editor.save(**{"discard-draft": ""}),
        lambda editor: editor.save(margin="11"),
        lambda editor: published(version),
    ):
        Editor(staff, version).live(margin="15")
        assert Draft.objects.count() == 1
        ending(Editor(staff, version))
        assert Draft.objects.count() == 0


def test_the_outline_says_what_is_missing_and_what_comes_next(staff):
    made = {"title": "New", "year": "2021/22", "start": "system-control-charge"}
    page = staff.post("/determinations/new/", made, follow=True).text
    assert "Deciding 2021-22" in page
    assert "Fill in Smoothed revenue" in page
    assert "Needs Years." in page
    assert "From Smoothed revenue" in page


def test_the_outline_offers_approval_only_where_it_has_counted_the_doubts(staff, version):
    assert "Send it for approval" in staff.get(version.get_absolute_url()).text
    assert "Send it for approval" not in Editor(staff, version).page.text


def test_a_formulas_value_is_offered_any_figure_until_it_has_a_unit(toy, staff, analyst):
    inputs = {"values": values(x="1"), "formulas": formulas(y="x")}
    version = stored(analyst, [quote(), {"key": "own", "kind": "formula", "inputs": inputs}])
    for path, row, offered in [
        ("values/0/value", "", ["$440.00"]),
        ("rows/0/a", "", ["$440.00"]),
        ("values/0/value", "unit=$", ["$440.00"]),
        ("values/0/value", "unit=MWh", []),
    ]:
        query = {"key": "own", "path": path, "row": row}
        found = staff.get(version.url("linkable-figures", "formula"), query).json()
        assert [figure["value"] for figure in found["figures"][:1]] == offered


@pytest.mark.parametrize(
    ("source", "block", "marked"),
    [
        ({"link": "ftp://files"}, "", "items/1/cost"),
        (None, "Item\tCost\nwires\t300\nPoles\t1", "items/0/cost"),
        (None, "Item\tCost\nCables\t300\nPoles\t1", "items"),
    ],
)
def test_an_unsaved_mark_outlasts_a_refused_source_and_a_block_that_replaces_the_rows(
    staff, version, source, block, marked
):
    editor = Editor(staff, version)
    editor.rows[1][2] = {"cost": {"confidential": True, "source": source}}
    if editor.save(**{"items.paste": block}).status_code != 302:
        editor.save()
    assert editor.stored.confidential == [marked]


def test_dollars_in_a_row_of_cents_are_queried_wherever_the_sign_is():
    def read(model, table, block):
        rows, _ = read_block(tables_of(model)[table], block, {})
        typed = read_inputs(model, {table: rows}, Links({}, None))
        return typed.inputs[table], [p.path for p in typed.problems if "in dollars" in p.message]

    headings = "Tariff class\tTariff\tCharge\tUnit\tPrevious price\tProposed price ($)\tQuantity\n"
    block = headings + "A\tB\tC\tc/kWh\t10\t0.10\t5\nA\tB\tD\t$/day\t1\t1.5\t5"
    assert read(ProposalInputs, "prices", block)[1] == ["prices/0/proposed_price"]
    block = "Name\tValue\tUnit\nx\t$0.10\tc/kWh\ny\t$0.10\t$/kWh"
    assert read(FormulaInputs, "values", block)[1] == ["values/0/value"]
    texts = {"columns": [7, {"name": "x", "typed_in": "A", "unit": "%"}], "rows": [{"a": "0.5"}]}
    problems = dict(read_inputs(FormulaInputs, texts, Links({}, None)).problems)
    assert "0.5 could be 0.5% or 50%" in problems["rows/0/a"]
    assert tables_of(FormulaInputs)["rows"].columns["a"].from_text("$ -") == "0"


@pytest.mark.parametrize("gone", ["from:removed", f"dataset:{'0' * 64}"])
def test_a_draft_whose_source_has_gone_is_not_quietly_given_another(staff, version, gone):
    Editor(staff, version).live(items=gone, **{"items.cells": "[]"})
    assert Editor(staff, version).data["items"] == gone
