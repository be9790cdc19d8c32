"""A settlement's workbook either follows an edited cap in full, or stands still and says so."""

from decimal import Decimal

import pytest

from determinations.exports.sheet_layout import UNUSED_NOTE, SheetLayout
from determinations.exports.workbook import workbook
from tests.exports.libreoffice import opened_book, recalculated
from tests.fcas.samples import as_csv, intervals, loop, settlement
from tests.support import edition_of, opened

# From 23:00 on a Saturday: two billing weeks.
ROWS = intervals("2019-05-18 23:00", 30)
PRICING = {
    "variable_price": None,
    "contract_fixed": None,
    "system_requirement_mw": "100",
    "quantity_basis": "average",
    "pricing_periods": [
        {
            "first_day": "2019-01-01",
            "last_day": "2019-06-30",
            "variable_price": "16",
            "fixed_annual": "1000000",
        }
    ],
}
SOURCES = {"typed": ROWS, "reversed": ROWS[::-1], "filed": {"files": ["liabilities.csv"]}}
EDITS = {"input/cap_mw": 12, "input/ratio_60s": 1.5}


def test_an_edited_cap_moves_everything_or_nothing(tmp_path):
    components = [
        {"key": key, "title": key, "kind": "safety-net-settlement"}
        | {"inputs": settlement(source, **PRICING)}
        for key, source in SOURCES.items()
    ]
    edition = edition_of(opened(components, {"liabilities.csv": as_csv(ROWS)}))
    homes = {c.key: SheetLayout(c.title, edition, c).homes for c in edition.components}

    def cell(book, key, node, across=0):
        place = homes[key][node]
        return book[key].cell(place.row + 1, place.column + 1 + across)

    book = opened_book(workbook(edition))
    for key in SOURCES:
        for node, value in EDITS.items():
            cell(book, key, node).value = value
    (found,) = recalculated(tmp_path, [book])

    edited = loop(ROWS, lambda _: (12, 16, 120_000), "average", ("1.5", "2"))
    as_settled = loop(ROWS, lambda _: (25, 16, 250_000), "average")
    for key, expected in {"typed": edited, "reversed": edited, "filed": as_settled}.items():
        for name, amount in expected.items():
            shown = Decimal(cell(found, key, f"figure/{name}").value)
            assert shown == pytest.approx(amount, rel=Decimal("1e-12")), (key, name)
        note = cell(found, key, "input/cap_mw", across=2).value or ""
        assert (UNUSED_NOTE in note) == (key == "filed")
