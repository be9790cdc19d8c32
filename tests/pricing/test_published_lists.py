"""Price lists as distributors publish them."""

import io
import json
from decimal import Decimal

import openpyxl
import pytest

from determinations.storage import datasets
from tests.support import figures, files_at, refusals, run, shared

KIND = "price-list"
ENERGEX = "data/price-lists/Energex-approved-network-prices-2017-18.xls"
UNITED = "data/price-lists/United-Energy-2017-tariff-summary.xlsm"
LONG = """\
Network prices 2025-26 (excluding GST),,,,,,
Tariff,Code,Charge,Unit,DUOS1,TUOS1,NUOS1
Residential,,,,,,
Flat*,N70*,Supply,cents per day,50.5,4.25,54.75
,,Energy,cents/kWh,8.1,1.25,9.35
Business,,,,,,
Large,N19,Supply,$/day,Site specific,,
,,Demand,$/kVA/month,9.5,-,9.5
* Closed to new customers,,,,,,
"""
SIDE_BY_SIDE = """\
Tariff,DUOS,,TUOS,,Metering
,Fixed,Energy,Fixed,Energy,Fixed
,c/day,c/kWh,c/day,c/kWh,c/day
Flat,50.5,8.1,4.25,1.25,7
Hot water,0,2.2,0,0.5,
"""
UNSURE = """\
Product,Item,Per,Ours 2025-26,Theirs,Old
N70,Supply,c/day,50.5,4.25,48.1
,Energy,c/kWh,8.1,1.25,7.9
"""
MAPPING = {
    "Product": "tariff", "Item": "charge", "Per": "unit", "Ours 2025-26": "distribution",
    "Theirs": "transmission", "Old": "ignore",
}  # fmt: skip


def listing(name="parts", **inputs):
    return {"year": "2025-26", name: {"files": ["list"]}} | inputs


def totals(content, **inputs):
    found = figures(run(KIND, listing(**inputs), {"list": content}))
    return {name[6:]: float(value) for name, value in found.items() if name.startswith("total/")}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("book", "case", "count", "others"),
    [(ENERGEX, "energex-prices-2017-18", 44, 0), (UNITED, "united-energy-prices-2017", 232, 46)],
)
def test_a_real_workbook_gives_its_own_totals(book, case, count, others):
    """The case has each tariff as it is printed, with its footnote mark."""
    result = run(KIND, listing(), {"list": shared(book).read_bytes()})
    marked = {
        "RESKW1R1/": "RESKW1R/",
        "LVMKWTOU2/": "LVMKWTOU/",
        "LVMKW1R3/": "LVMKW1R/",
        "*/": "/",
    }
    found = figures(result)
    expected = json.loads(shared(f"approved/{case}.case.json").read_text())["components"][0][
        "expect"
    ]
    for name, (value, tolerance) in expected.items():
        for printed, plain in ({"**/": "/"} | marked).items():
            name = name.replace(printed, plain)
        assert abs(found.pop(name) - Decimal(value)) <= Decimal(tolerance), name
    assert len(expected) == count
    assert sum("PFIT" in name for name in found) == others
    assert all("PFIT" in name or name.startswith("total_with_gst/") for name in found)
    assert any("Not used" in warning for warning in result.record.warnings)


def test_each_part_can_take_its_own_from_the_workbook():
    inputs = listing("distribution", transmission={"files": ["list"]}, schemes={"files": ["list"]})
    result = run(KIND, inputs, {"list": shared(ENERGEX).read_bytes()})
    assert figures(result)["total/CAC/3000/Demand"] == Decimal("11.391")
    assert "3000, Supply; 4000, Supply; 4500, Supply" in "".join(result.record.warnings)


@pytest.mark.parametrize(("book", "rows"), [(ENERGEX, 132), (UNITED, 255)])
def test_a_real_workbook_is_recognised_as_a_dataset(book, rows, db):
    dataset = datasets.store(files_at(shared(book)), "analyst")
    assert (dataset.format, dataset.summary["rows"]) == ("price-list", rows)


def test_a_long_list_with_group_headings_marks_and_cents():
    assert totals(LONG) == {
        "Residential/N70/Supply": 54.75,
        "Residential/N70/Energy": 9.35,
        "Business/N19/Demand": 9.5,
    }


def test_parts_side_by_side_under_three_rows_of_headings():
    assert totals(SIDE_BY_SIDE) == {
        "All/Flat/Fixed": 61.75,
        "All/Flat/Energy": 9.35,
        "All/Hot water/Energy": 2.7,
    }


def test_a_sheet_for_each_part_with_numbered_footnotes():
    def sheet(*prices):
        rows = [
            ["Tariff code", "Energy (c/kWh)"],
            *zip(("TOD9", "RES1", "LV1"), prices, strict=True),
        ]
        return [*rows, ["1 RES is closed."], ["9 Prices are rounded."]]

    book = workbook(DUOS=sheet(1, 2, 3), TUOS=sheet(10, 20, 30), DUOS_incl_GST=sheet(9, 9, 9))
    assert totals(book) == {"All/TOD9/Energy": 11, "All/RES/Energy": 22, "All/LV1/Energy": 33}


def test_a_like_heading_under_two_groups_takes_their_names():
    text = "DUOS\n,Energy (c/kWh),,Demand ($/kW),\nTariff,Peak,Off-peak,Peak,Low\nA,1,2,3,4\n"
    assert list(totals(text)) == [
        f"All/A/{n}" for n in ("Energy Peak", "Off-peak", "Demand Peak", "Low")
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LONG.replace("9.35", "9.85"), "line 5 gives 9.85 as the total for N70, Energy"),
        (LONG.replace("8.1", "#REF!"), "line 5, column DUOS1: “#REF!” is not a number"),
        (LONG.replace("8.1", "8.1x"), "“8.1x” is not a number"),
        (LONG.replace("cents/kWh", "kWh"), "“kWh” is not a unit of price"),
        (LONG.replace(",,Energy", ",,Supply"), "a second distribution price for N70, Supply"),
        (LONG.replace("excluding", "including"), "its prices include GST"),
        (LONG.replace("Business,", "Including GST,"), "another table in row 6"),
        (LONG.replace("TUOS1", "DUOS2"), "Two columns could be the distribution price"),
        (
            SIDE_BY_SIDE.replace("Hot water", "Hot, water").replace("0.5,\n", "0.5,1\n"),
            "has 7 cells",
        ),
        (SIDE_BY_SIDE.replace("Hot water", ""), "This price has no tariff"),
        ("Tariff,Energy (c/kWh)\nFlat,8.1\n", "which part of the network price"),
        (UNSURE, "It is unsure what “Ours 2025-26” holds"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_what_is_unsure_or_wrong_is_refused(text, words):
    assert words in refusals(KIND, listing(), {"list": text})["parts"]


def test_a_mapping_settles_an_unsure_layout():
    columns = [{"heading": heading, "holds": holds} for heading, holds in MAPPING.items()]
    assert totals(UNSURE, columns=columns) == {"All/N70/Supply": 54.75, "All/N70/Energy": 9.35}


def test_any_number_of_parts_can_be_typed_and_none_twice():
    names = {"tariff_class": "A", "tariff": "Flat", "charge": "Supply", "unit": "c/day"}
    parts = [names | {"part": part, "price": n} for n, part in enumerate(("Metering", "Levy"), 2)]
    inputs = {"year": "2025-26", "distribution": [names | {"price": 1}], "parts": parts}
    assert figures(run(KIND, inputs))["total/A/Flat/Supply"] == 6
    inputs["metering"] = [names | {"price": 2}]
    assert "given twice" in refusals(KIND, inputs)["parts/0/charge"]


def test_a_row_of_totals_and_a_blank_part_are_told_of():
    text = (
        "Tariff,Charge,Unit,DUOS,TUOS\nFlat,Supply,c/day,5,\nFlat,Energy,c/kWh,8,1\nTotal,,,13,1\n"
    )
    assert totals(text) == {"All/Flat/Supply": 5, "All/Flat/Energy": 9}
    assert run(KIND, listing(), {"list": text}).record.warnings == [
        "list: Left out 1 row of totals.",
        "list: A blank part is taken as no charge in 1 row, from row 2.",
    ]


@pytest.mark.parametrize(
    "wording", ["inclusive of 10% GST", "inc-GST", "GST 10% included", "incGST", "w/ GST"]
)
def test_prices_with_gst_are_not_taken_as_prices_without(wording):
    def listed(words):
        return {"list.csv": f"Tariff,DUOS Peak (c/kWh) {words}\nN1,11\n"}

    inputs = {"year": "2025-26", "parts": {"files": ["list.csv"]}}
    assert "No sheet can be read" in refusals("price-list", inputs, listed(wording))["parts"]
    without = run("price-list", inputs, listed("exclusive of 10% GST"))
    assert figures(without)["total/All/N1/Peak"] == 11
