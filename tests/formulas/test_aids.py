from determinations.core.inputs.links import Links
from formulas.calculations.aids import aids
from tests.formulas.samples import ACCOUNT, formulas


def test_each_row_has_its_value_while_others_are_half_typed():
    typed = [{"name": "blank"}, *formulas(half="rate *", after="half", owed="THISYEAR(closing)")]
    raw = ACCOUNT | {"formulas": typed, "checks": [{"name": "ok", "test": "owed < 5"}]}
    found = aids(raw, None, Links({}, None, "2025-26"))
    assert {path: shown for path, shown in found.values.items() if path[0] != "v"} == {
        "formulas/3": "800",
        "checks/0": "Fail",
        "columns/0": "$1,000.00 … $280.00",
        "columns/1": "$1,000.00 … $800.00",
        "columns/2": "$100.00 … $600.00",
        "columns/3": "1 … 6",
    }
    words = dict(found.completions["checks/test"])
    assert (words["owed"], words["ROUND("]) == ("Owed: 800", "number, places")
    assert found.headings == {"rows/a": "A: Paid ($)", "rows/c": "C: Weight"}


def test_a_total_is_never_shown_without_one_of_its_rows():
    given = formulas(total="SUM(paid)", twice="rate * 2")
    for row in (
        {"a": "5"},
        {"row": "Next"},
        {"row": "2024-25", "a": "5"},
        {"row": "X", "table": "Y"},
    ):
        shown = aids(ACCOUNT | {"formulas": given, "rows": [*ACCOUNT["rows"], row]}, None).values
        assert (shown.get("formulas/0"), shown["formulas/1"]) == (None, "0.2")


def test_nothing_typed_yet_still_completes_functions():
    assert "SUM(" in dict(aids({}, None).completions["formulas/formula"])
