from decimal import Decimal

import pytest

from determinations import publishing
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from determinations.runs import scheduling
from formulas.calculations.inputs import FormulaInputs
from tests.formulas.samples import ACCOUNT, column_of, fault_in, formulas, value_of, with_column
from tests.support import changed, figures, published, refusals, run, stored

PRICES = ACCOUNT | {
    "columns": [*ACCOUNT["columns"], {"name": "index", "typed_in": "a", "table": "CPI"}],
    "rows": ACCOUNT["rows"]
    + [
        {"row": year, "a": index, "table": "cpi"}
        for year, index in {
            "2023-24": "100",
            "2024-25": "110",
            "2025-26": "132",
            "2026-27": "132",
        }.items()
    ],
}


def test_a_balance_rolls_forward_and_columns_have_totals():
    result = run("formula", ACCOUNT)
    found = figures(result)
    assert [found[f"closing/{row['row']}"] for row in ACCOUNT["rows"]] == [1000, 800, 280]
    assert (found["paid/total"], found["weight/average"]) == (1000, 3)
    record = result.record
    assert record.figure("closing/2025-26").scope.year == "2025-26"
    assert record.nodes["input/rows/1/a"].label == "Paid, 2025-26"
    assert [record.text(cell) for cell in record.tables[0].rows[3]] == [
        "Total",
        "",
        "",
        "$1,000.00",
        "",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SUM(paid, 1)", 1001),
        ("MAX(paid) - MIN(paid, weight)", 599),
        ("SUMPRODUCT(paid, weight)", 4300),
        ("SUMPRODUCT((paid > 100) * weight)", 8),
        ("SUM(IF(paid > AVERAGE(paid), paid, 0))", 600),
        ("ROUND(NPV(rate, paid) + LAST(closing) / 1.1^3, 9)", 1000),
        ("SUMPRODUCT(paid * ROW())", 2500),
        ("FIRST(paid) + PAID[ 2025-26 ]", 400),
        ("THISYEAR(closing)", 800),
        ("AND(paid > 0) + OR(weight > 6)", 1),
        ("IF(MIN(weight) > 0, 5, SUM(paid / (weight - 1)))", 5),
    ],
)
def test_formulas_read_columns(text, expected):
    assert value_of(text, ACCOUNT | {"year": "2025/26"}) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("paid / SUM(paid)", ["0.1", "0.3", "0.6"]),
        ("MAX(paid, 200)", [200, 300, 600]),
        ("MAX(paid)", [600, 600, 600]),
        ("PREVIOUS(extra, 0) + paid", [100, 400, 1000]),
        ("index / PREVIOUS(index, 1) - 1", ["0.1", "0.2", 0]),
    ],
)
def test_in_a_column_a_name_is_of_the_same_row(text, expected):
    assert column_of(text, PRICES) == [*map(Decimal, expected)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("paid * 2", "paid is a column"),
        ("paid[2025]", "no row “2025”. The nearest is “2025-26”"),
        ("LAST(rate)", "name of a column"),
        ("PREVIOUS(paid, 0)", "only in a column's formula"),
        ("SUMPRODUCT(paid, rate)", "must be a column"),
        ("SUMPRODUCT(paid, index)", "rows differ"),
        ("THISYEAR(paid)", "needs the year"),
        ("1 + SUM(paid / (weight - 1))", "divides by zero (at character 14)"),
    ],
)
def test_a_misused_column_is_refused(text, words):
    assert words in fault_in(text, PRICES)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("SUM(paid + weight)", "this row or every row"),
        ("1 / (weight - 2)", "In the row 2025-26: This divides by zero (at character 3)"),
        ("paid / SUM(extra)", "circle: extra[2024-25] → extra[2024-25]"),
    ],
)
def test_a_fault_in_a_column_is_refused_at_its_formula(text, words):
    assert words in refusals("formula", with_column(text))["columns/4/formula"]


def test_a_blank_or_stray_cell_is_never_passed_over():
    rows = [
        {"row": "One", "a": "1"},
        {"row": "Two", "a": "1", "b": "5", "c": "1"},
        {"row": "total"},
    ]
    found = refusals("formula", ACCOUNT | {"rows": rows})
    assert list(found) == ["rows/0/c", "rows/1/b", "rows/2/row"]
    assert "Add a row" in refusals("formula", ACCOUNT | {"rows": []})["rows"]
    assert list(refusals("formula", {"rows": rows, "formulas": formulas(x="1")})) == ["columns"]


def test_a_share_of_a_total_costs_one_sum_and_a_runaway_is_refused():
    rows = [{"row": f"Tariff {n}", "a": "1", "c": "0"} for n in range(500)]
    table = {"columns": ACCOUNT["columns"][2:], "rows": rows}
    assert sum(column_of("paid / SUM(paid)", table)) == 1
    runaway = with_column("IF(TRUE, 0, SUM(paid) / SUMPRODUCT(paid / weight))", table)
    assert "150,000 operations" in refusals("formula", runaway)["columns/2/formula"]


def test_rows_can_come_from_a_file():
    inputs = ACCOUNT | {"rows": {"files": ["rows.csv"]}}
    result = run("formula", inputs, {"rows.csv": 'Row,A,C\n2024-25,"$1,100",5%\n'})
    assert figures(result)["weight/average"] == Decimal("0.05")
    assert result.record.nodes["input/rows/0/a"].show() == "$1,100.00"


def test_next_year_takes_the_next_row_and_asks_for_one_that_is_missing(analyst):
    inputs = ACCOUNT | {"formulas": formulas(now="THISYEAR(closing)")}
    version = stored(analyst, [{"key": "it", "kind": "formula", "inputs": inputs}], year="2025-26")
    second = publishing.roll_forward(published(version), analyst)
    scheduling.calculate(second, "analyst")
    assert Decimal(second.components.get().record().figure("now").value) == 280
    third = publishing.roll_forward(published(second), analyst)
    rows = third.components.get().inputs["rows"]
    assert rows == [*ACCOUNT["rows"], {"row": "2027-28"}]
    changed(third, analyst, "it", rows=[*rows[:3], {"row": "2027-28", "a": "8", "c": "1"}])
    assert Decimal(third.components.get().record().figure("now").value) == 300
    assert KINDS["formula"].roll_forward(ACCOUNT) == ACCOUNT


def test_a_past_years_row_keeps_its_number_when_its_link_moves_on_a_year(analyst):
    source = {
        "formulas": formulas(now="THISYEAR(paid)"),
        "columns": [{"name": "paid", "typed_in": "a"}, {"name": "twice", "formula": "2 * paid"}],
        "rows": [{"row": "2025-26", "a": "300"}, {"row": "2026-27", "a": "600"}],
    }
    now, fixed = ({"from": "source", "figure": name} for name in ("now", "twice/2025-26"))
    account = {
        "formulas": formulas(total="SUM(paid)"),
        "columns": [{"name": "paid", "typed_in": "a"}, {"name": "other", "typed_in": "b"}],
        "rows": [{"row": "2025-26", "a": now, "b": fixed}],
    }
    components = [
        {"key": key, "kind": "formula", "inputs": inputs}
        for key, inputs in {"source": source, "account": account}.items()
    ]
    second = publishing.roll_forward(
        published(stored(analyst, components, year="2025-26")), analyst
    )
    rows = second.components.get(key="account").inputs["rows"]
    assert rows == [{"row": "2025-26", "a": "300", "b": fixed}, {"row": "2026-27", "a": now}]
    changed(second, analyst, "account", rows=[rows[0], rows[1] | {"b": "1"}])
    assert Decimal(second.components.get(key="account").record().figure("total").value) == 900


@pytest.mark.parametrize(
    ("years", "refused"),
    [
        (["2024-25", "2025-26", "2026-27"], []),
        (["2024-25", "2026-27", "2025-26"], ["NPV", "LAST", "PREVIOUS"]),
        (["2024-25", "2024/25"], ["NPV", "LAST", "PREVIOUS"]),
        (["2024-25", "2026-27"], ["NPV"]),
        (["2025-26", "2024-25"], ["NPV"]),
        (["Opening", "2026-27", "2024-25"], []),
    ],
)
def test_what_goes_by_the_order_of_rows_needs_their_years_in_order(years, refused):
    texts = ["NPV(5%, paid)", "LAST(paid)", "SUM(paid)", "SUM(PREVIOUS(paid, 0))"]
    inputs = {
        "formulas": [{"name": f"x{n}", "formula": text} for n, text in enumerate(texts)],
        "columns": [{"name": "paid", "typed_in": "a"}],
        "rows": [{"row": year, "a": "1"} for year in years],
    }
    problems = FormulaInputs.model_validate(inputs, context=Links({}, None)).evaluation.problems
    assert [problem.message.split()[0] for problem in problems] == refused
