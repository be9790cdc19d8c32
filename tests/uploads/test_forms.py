"""Pasted blocks and files in a component's form."""

import csv

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.table_spec import Rows
from determinations.models import Dataset
from marketdata.errors import Question
from marketdata.tables import read_tables
from tests.hedging.samples import CONTRACTS, IMPORTED, LOAD, MARKET, history_files, imported_files
from tests.marketdata.writing import files, lines, workbook
from tests.support import stored
from tests.uploads.browsing import fields, resubmit, upload

EXPECTED = [{"quarter": "2024-Q1", "base": "1234.5", "peak": "78.4", "cap": "12"}]
UNCLEAR = lines("quarter;base;peak;cap", "2024-Q1;61,234;78;12")
TABLES = [
    (kind.name, name, spec)
    for kind in KINDS.values()
    for name, spec in specs_of(kind.inputs).items()
    if isinstance(spec, Rows)
]


def opened(staff, analyst, kind, inputs, data):
    version = stored(
        analyst, [{"key": "it", "kind": kind, "inputs": inputs}], data, calculate=False
    )
    return version.components, staff.get(f"{version.get_absolute_url()}components/it/edit/")


@pytest.fixture
def cost(staff, analyst):
    return opened(staff, analyst, "wholesale-cost", IMPORTED, imported_files())


@pytest.mark.parametrize(
    "block",
    [
        "2024-Q1\t$1,234.5\t78.4\t12",
        "Futures\r\n\r\nCap\tQuarter\tBase price ($/MWh)\tPeak\r\n12\tQ1 2024\t1,234.5\t78.4\r\n",
        "quarter;base;peak;cap\n2024Q1;1.234,5;78,4;12\n",
        "2024-Q1\t1234.5\t78.4\t12\nTotal\t1234.5\t78.4\t12\n",
    ],
)
def test_a_pasted_block_replaces_the_rows(staff, cost, block):
    components, form = cost
    assert resubmit(staff, form, {"contracts.paste": block}).status_code == 302
    assert components.get().inputs["contracts"] == EXPECTED


def test_what_was_left_out_of_a_block_is_reported(staff, cost):
    saved = resubmit(staff, cost[1], {"contracts.paste": "2024-Q1\t60\t78\t12\nTotal\t60\t78\t12"})
    assert "Left out 1 row of totals" in staff.get(saved.url).text


def test_a_bad_pasted_cell_is_marked_in_place_and_the_rest_is_kept(staff, cost):
    refused = resubmit(staff, cost[1], {"contracts.paste": "2024-Q1\tdear\t78.4\t12"})
    assert "“dear” is not a number" in refused.text
    assert [fields(refused)[f"contracts.0.{c}"] for c in ("base", "peak")] == ["dear", "78.4"]


def test_a_table_is_found_among_a_workbooks_sheets(staff, cost):
    components, form = cost
    rows = [["Quarter", "Base", "Peak", "Cap"], ["2024-Q1", 1234.5, 78.4, 12]]
    book = workbook(Notes=[["About"], ["Futures"]], Old=[rows[0], ["2024-Q1", 1, 2, 3]], New=rows)
    asked = resubmit(staff, form, {"contracts.files": upload(book, "futures.xlsx")})
    assert "more than one sheet" in asked.text
    resubmit(staff, asked, {"contracts.answer": "New"})
    assert components.get().inputs["contracts"] == EXPECTED


@pytest.mark.parametrize("way", ["paste", "files"])
def test_a_question_in_a_form_loses_nothing_typed(staff, cost, way):
    components, form = cost
    given = UNCLEAR if way == "paste" else upload(UNCLEAR)
    asked = resubmit(staff, form, {f"contracts.{way}": given, "cap_strike": "$350"})
    assert "Which is the decimal mark?" in asked.text
    assert fields(asked)["contracts.0.base"] == "61.20"
    assert "cap_strike" not in components.get().inputs
    resubmit(staff, asked, {"contracts.answer": "comma"})
    inputs = components.get().inputs
    assert (inputs["contracts"][0]["base"], inputs["cap_strike"]) == ("61.234", "350")


def test_files_that_were_asked_about_can_be_left(staff, cost):
    components, form = cost
    asked = resubmit(staff, form, {"contracts.files": upload(UNCLEAR)})
    assert resubmit(staff, asked, {"contracts.discard": "on"}).status_code == 302
    assert components.get().inputs["contracts"][0]["base"] == "61.20"


def test_a_question_follows_its_row_of_a_grid(staff, analyst):
    components, form = opened(staff, analyst, "market-simulation", MARKET, history_files())
    assert fields(form)["profiles.rows"] == "2"
    vague = history_files()[LOAD].replace(b"interval_end,mw", b"time,load")
    cleared = {"profiles.0.profile": "", "profiles.0.load": ""}
    added = {"profiles.1.profile": "Shops", "profiles.1.load.files": upload(vague)}
    asked = resubmit(staff, form, cleared | added)
    asked = resubmit(staff, asked, {"profiles.0.load.answer": "end"})
    assert resubmit(staff, asked, {"profiles.0.load.answer": "MW"}).status_code == 302
    inputs = components.get().inputs
    (profile,) = inputs["profiles"]
    assert Dataset.objects.get(pk=profile["load"]["dataset"]).options == {
        "stamps": "end",
        "unit": "MW",
    }
    assert (profile["profile"], len(inputs["contracts"])) == ("Shops", len(CONTRACTS))


def test_rows_that_take_files_can_be_pasted_and_then_given_them(staff, analyst):
    _, form = opened(staff, analyst, "market-simulation", MARKET, history_files())
    refused = resubmit(staff, form, {"profiles.paste": "Homes\nShops"})
    assert [fields(refused)[f"profiles.{row}.profile"] for row in (0, 1)] == ["Homes", "Shops"]
    assert [fault.anchor for fault in refused.context["faults"]] == [
        "profiles.0.load",
        "profiles.1.load",
    ]


@pytest.mark.parametrize(("kind", "name", "spec"), TABLES, ids=[f"{k}/{n}" for k, n, _ in TABLES])
def test_every_tables_template_reads_back_column_for_column(client, db, kind, name, spec):
    template = client.get(f"/templates/{kind}/{name}/").content
    (header,) = csv.reader(template.decode("utf-8-sig").splitlines())
    (table,) = read_tables(files(template + b",".join([b"1"] * len(header)) + b"\n"))
    assert spec.match(table) == {
        c: n for n, c in enumerate(spec.columns) if c not in spec.file_columns
    }


def test_names_that_look_alike_are_alike():
    spec = specs_of(KINDS["tariff-proposal"].inputs)["further_revenue"]
    mixed = (
        "Account,Further revenue\nCafé levy,1\nCafe\u0301\xa0levy,2\n".encode()
        + b"Caf\xe9 levy,3\n"
    )
    assert {row["account"] for row in spec.from_tables(read_tables(files(mixed)))} == {"Café levy"}


def rates(content, hidden=False, **options):
    (table,) = read_tables(files(content), options)
    table.hides_percentages = hidden
    (row,) = specs_of(KINDS["pass-through"].inputs)["years"].from_tables([table])
    return row["wacc"]


def years(heading, wacc, number_format="General"):
    rows = [["Year", heading, "Cost", "Revenue"], ["FY2019–20", wacc, 1, 1]]
    return workbook({"B2": number_format}, Years=rows)


@pytest.mark.parametrize(
    "cell",
    [("WACC (%)", 5.2), ("WACC (%)", "5.2%"), ("WACC (%)", 0.052, "0.0%"), ("wacc", 0.052)],
)
def test_a_rate_in_a_file_is_read_as_it_is_shown(cell):
    assert rates(years(*cell)) == "0.052"


def test_rates_are_asked_about_where_a_workbook_hides_how_they_are_shown():
    with pytest.raises(Question, match="Excel stores 5% as"):
        rates(years("WACC (%)", 0.052), hidden=True)
    assert rates(years("WACC (%)", 0.052), hidden=True, rates="fractions") == "0.052"
