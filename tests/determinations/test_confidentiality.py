"""How far a confidential input reaches. `test_markers` searches every output of every kind."""

import cProfile
import io
import pstats

import pytest
import xlsxwriter

from determinations import publishing
from determinations.core.editions.public import public_edition
from determinations.core.inputs.flat import copies_of
from tests.support import all_text, edition_of, opened, published, stored
from tests.toy import MarkUpInputs, quote, resale
from workings import Refusal

pytestmark = pytest.mark.usefixtures("toy")
HIDDEN = "Confidential"


def public(*components, files=None):
    return public_edition(edition_of(opened(list(components), files)))


def shown(edition, key):
    return edition.component(key).record.figure_values()


def test_only_what_rests_on_a_confidential_number_is_withheld_across_links():
    edition = public(quote(marks={"confidential": ["items/0/cost"]}), resale())
    assert shown(edition, "quote") == {
        "price/Poles": HIDDEN,
        "price/Wires": "330.0",
        "price": HIDDEN,
        "double_fee": "0",
    }
    assert shown(edition, "resale") == {
        "price/Poles": "110.0",
        "price/Wires": "330.0",
        "price": HIDDEN,
        "double_fee": HIDDEN,
    }
    assert edition.component("quote").inputs["items"] == [
        {"item": "Poles", "cost": HIDDEN},
        {"item": "Wires", "cost": "300"},
    ]
    assert edition.component("quote").record.check_values() == {}


def test_a_released_figure_is_a_constant_and_releases_nothing_else():
    edition = public(
        quote(marks={"confidential": ["margin"], "released": ["price"]}),
        resale(marks={"released": ["double_fee"]}),
    )
    node = edition.component("quote").record.figure("price")
    assert (node.kind, node.value, node.formula) == ("released", "440.0", None)
    assert edition.component("resale").record.nodes["input/fee"].value == "440.0"
    assert (shown(edition, "resale")["price"], shown(edition, "resale")["double_fee"]) == (
        HIDDEN,
        "880.0",
    )


def test_a_chart_is_public_only_if_all_that_it_draws_is_traced_and_public():
    charts = public(quote(marks={"confidential": ["fee"]})).component("quote").record.charts
    assert [chart.title for chart in charts] == ["Prices"]


@pytest.mark.parametrize("mark", ["items/0/item", "items/0", "items"])
def test_a_confidential_name_leaves_no_trace_in_labels_links_or_tables(mark):
    secret = quote(
        items=[{"item": "Zebedee", "cost": "739182"}, {"item": "Wires", "cost": "3"}],
        marks={"confidential": [mark]},
    )
    by_name = resale(fee={"from": "quote", "figure": "price/Zebedee"})
    edition = public(secret, by_name, quote("copy", items={"from": "quote"}))
    assert not any(word in edition.to_json() for word in ("Zebedee", "739182", "813100"))
    assert shown(edition, "quote")["double_fee"] == "0"
    assert shown(edition, "quote")["price"] == shown(edition, "copy")["price"] == HIDDEN


def test_a_confidential_option_withholds_every_figure():
    editions = [
        public(quote(basis=basis, marks={"confidential": ["basis"]})) for basis in ("cost", "price")
    ]
    assert set(shown(editions[0], "quote").values()) == {HIDDEN}
    assert editions[0] == editions[1]


def test_a_confidential_default_does_not_show_that_it_is_the_default():
    marks = {"confidential": ["fee"]}
    assert (
        public(quote(marks=marks)).component("quote").record
        == public(quote(fee="9", marks=marks)).component("quote").record
    )


@pytest.mark.parametrize("mark", ["items", "items/0/cost"])
def test_a_dataset_confidential_in_one_place_is_confidential_in_all(mark):
    items, files = {"files": ["items.csv"]}, {"items.csv": "item,cost\nPoles,739182\n"}
    edition = public(
        quote(items=items, marks={"confidential": [mark]}), quote("other", items=items), files=files
    )
    assert not any(word in edition.to_json() for word in ("739182", '"dataset"'))


def test_a_confidential_inputs_source_is_withheld():
    marks = {
        "confidential": ["margin"],
        "sources": {"margin": "A letter quoting 10%", "fee": "The Act"},
    }
    assert list(public(quote(marks=marks)).component("quote").sources) == ["fee"]


def test_a_cell_mark_does_not_open_a_dataset_that_is_confidential_elsewhere():
    items, files = {"files": ["items.csv"]}, {"items.csv": "item,cost\nPoles,739182\nWires,5\n"}
    marked = [
        quote(key, items=items, marks={"confidential": [mark]})
        for key, mark in [("a", "items"), ("b", "items/1/cost")]
    ]
    assert "739182" not in public(*marked, files=files).to_json()


def test_a_workbook_with_one_confidential_sheet_is_not_in_the_public_bundle(analyst, client):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, cost in [("Open", 5), ("Secret", 739182)]:
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["item", "cost"])
            sheet.write_row(1, 0, ["Poles", cost])
    secret, opened_sheet = (
        {"files": ["book.xlsx"], "options": {"sheet": name}} for name in ("Secret", "Open")
    )
    components = [
        quote(items=secret, marks={"confidential": ["items"]}),
        quote("other", items=opened_sheet),
    ]
    version = published(stored(analyst, components, {"book.xlsx": content.getvalue()}))
    assert "739182" not in all_text(client.get(version.url("bundle")).content)


@pytest.mark.parametrize(
    ("items", "words"),
    [({"files": ["items.csv"]}, "is not an input"), ({"from": "quote"}, "whole table")],
)
def test_a_mark_on_a_row_that_may_not_be_there_is_refused(items, words):
    with pytest.raises(Refusal, match=words):
        public(
            quote(),
            quote("other", items=items, marks={"confidential": ["items/1/cost"]}),
            files={"items.csv": "item,cost\nPoles,1\n"},
        )


@pytest.mark.parametrize("echo", [False, True])
def test_a_mark_follows_its_value_into_a_renamed_and_moved_row(analyst, api, echo):
    secret, plain = {"item": "Poles", "cost": "739182"}, {"item": "Wires", "cost": "3"}
    version = stored(
        analyst, [quote(items=[secret, plain], marks={"confidential": ["items/0/cost"]})]
    )
    read = api.get(url := version.url("api-component", "quote"))
    rows = [plain, {"item": "New", "cost": "1"}, secret | {"item": "Steel poles"}]
    body = (read.json() if echo else {}) | quote(items=rows)
    saved = api.put(url, body, "application/json", headers={"If-Match": read["ETag"]}).json()
    assert "items/2/cost" in saved["confidential"]


def test_work_grows_in_step_with_a_column_of_marks():
    def calls(rows):
        items = [{"item": f"Item {n}", "cost": str(n)} for n in range(rows)]
        marks = [f"items/{n}/cost" for n in range(rows)]
        component = quote(items=items, marks={"confidential": marks})
        edition = edition_of(opened([component]))
        with cProfile.Profile() as profile:
            public_edition(edition)
            copies_of(MarkUpInputs, component["inputs"], component["inputs"], marks)
        return pstats.Stats(profile).total_calls

    assert calls(200) < 12 * calls(20)


def test_a_confidential_price_stays_so_as_next_years_previous_price(analyst):
    price = {"tariff_class": "Homes", "tariff": "Flat", "charge": "Energy", "unit": "c/kWh"}
    price |= {"previous_price": "7", "proposed_price": "7.039182", "quantity": "100"}
    inputs = {"allowed_revenue": "1000", "cpi_change": "0.02", "x": "0", "prices": [price]}
    proposal = {
        "key": "it",
        "kind": "tariff-proposal",
        "inputs": inputs,
        "confidential": ["prices/0/proposed_price"],
    }
    rolled = publishing.roll_forward(
        published(stored(analyst, [proposal])), analyst
    ).components.get()
    assert rolled.inputs["prices"][0]["previous_price"] == "7.039182"
    assert "prices/0/previous_price" in rolled.confidential


def test_a_row_of_a_table_made_from_several_files_cannot_be_marked_by_its_number():
    # Files are read in order of name, so row 0 would be the open file's.
    files = {"secret.csv": "item,cost\nPoles,739182\n", "open.csv": "item,cost\nWires,5\n"}
    items = {"files": list(files)}
    with pytest.raises(Refusal, match="several files"):
        public(quote(items=items, marks={"confidential": ["items/0/cost"]}), files=files)
    whole = public(quote(items=items, marks={"confidential": ["items"]}), files=files)
    assert "739182" not in whole.to_json()
