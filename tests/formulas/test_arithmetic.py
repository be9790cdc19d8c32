from decimal import Decimal

import pytest

from determinations.exports.record_checks import inconsistencies
from determinations.exports.workbook import workbook
from tests.formulas.samples import fault_in, formulas, value_of, values
from tests.support import edition_of, figures, meet_case, opened, refusals, run
from workings import Refusal
from workings.explanation import explain
from workings.reevaluation import reevaluate


def test_the_worked_case():
    record = meet_case("worked-formula.json")["levy"].record
    assert record.figure("levy").show() == "$0.042/MWh"
    assert record.warnings == []
    assert (
        explain(record, "figure/levy").symbols
        == "round(lowest(yearly ÷ energy; ceiling), 3 places)"
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", "4"),
        ("0-2^2", "-4"),
        ("2^3^2", "64"),
        ("2^-1", "0.5"),
        ("4^50%", "2"),
        ("8/4/2", "1"),
        ("200%%", "0.02"),
        (" = +A * .5e1", "15"),
        ("sum(a, B) − 1 × 2", "-1"),
        ("1 + 2 > 2", "1"),
        ("(a > b) * 5 + (a <> a)", "5"),
        ("IF(a < b, 1)", "0"),
        ("if(AND(a >= 3, OR(FALSE, NOT(b = 1))), 7, 8)", "7"),
        ("ROUND(2.675, 2)", "2.68"),
        ("ROUND(-2.5, 0)", "-3"),
        ("ROUND(1250, -2)", "1300"),
        ("ROUND(1.26, 1.9)", "1.3"),
        ("ROUNDUP(-0.11, 1)", "-0.2"),
        ("ROUNDDOWN(1 / 3 * 3, 0)", "1"),
        ("ROUNDUP(1 / 3 * 3 - 1, 0)", "0"),
        ("SUM(1 / 3, 1 / 3, 1 / 3, -1) = 0", "1"),
        ("NPV(10%, 110, 242)", "300"),
        ("AVERAGE(a, b, 8) + ABS(b) + SQRT(16) + SUMPRODUCT(a, b)", "3"),
        ("IF(a = 3, 1, 1 / 0) + IF(b > 0, SQRT(b), 2)", "3"),
    ],
)
def test_formulas_mean_what_they_do_in_excel(text, expected):
    assert value_of(text, a="3", b="-2") == Decimal(expected)


@pytest.mark.parametrize(
    ("text", "words", "place"),
    [
        ("=fee / (fee - 3)", "divides by zero", 6),
        ("0 ^ -1", "divides by zero", 3),
        ("NPV(-1, 5)", "divides by zero", 1),
        ("0 ^ 0", "power of zero", 3),
        ("1 + SQRT(-fee)", "root of a negative", 5),
        ("(-8) ^ (1/3)", "root of a negative", 6),
        ("IF(fee > 0, 1 / 0, 1)", "divides by zero", 15),
        ("2 * feee", "Nothing is named “feee”. The nearest is “fee”", 5),
        ("ROUNDUPP(1, 2)", "The nearest is “ROUNDUP”", 1),
        ("ROUND(fee)", "ROUND(number, places)", 1),
        ("IF(TRUE, 1, nothing)", "Nothing is named", 13),
        ("fee *", "missing at the end", 6),
        ("(fee", "closing bracket is missing", 5),
        ("fee)", "closes none", 4),
        ("2 fee", "An operator", 3),
        ("$5", "no dollar sign", 1),
        ("MIN(fee, 1,000)", "no commas", 12),
        ("__import__('os')", "cannot stand here", 12),
        ("1 < fee < 2", "AND(a < b, b < c)", 9),
        ("9 ^ (9 ^ 9)", "too large", 3),
        ("10 ^ 30", "too large", 4),
        ("0.1 ^ 999999", "too small", 5),
        ("1e999", "too large", 1),
        ("ROUND(fee, 9999)", "more places", 1),
        ("-" * 500 + "1", "operations deep", 436),
        ("+".join("1" * 70), "Use SUM", 130),
        ("answer + 1", "circle: answer → answer", 1),
    ],
)
def test_a_fault_is_refused_at_its_place(text, words, place):
    message = fault_in(text, fee="3")
    assert words in message
    assert message.endswith(f"(at character {place}).")


def test_a_formula_too_long_is_refused():
    assert "longer than 1,000" in fault_in("(" * 100_000)


def test_order_does_not_matter_however_long_the_chain():
    chain = {f"x{n}": f"x{n + 1} + 1" for n in range(1500)} | {"x1500": "0"}
    found = figures(run("formula", {"formulas": formulas(**chain)}))
    assert list(found) == list(chain)
    assert found["x0"] == 1500


def test_each_fault_is_told_once_and_not_where_it_is_only_used():
    given = formulas(a="1 + b", b="c * 2", c="a", d="c + e", e="1 / 0", f="e +", g="f")
    found = refusals("formula", {"formulas": given})
    assert list(found) == [f"formulas/{n}/formula" for n in (0, 1, 2, 4, 5)]
    assert found["formulas/0/formula"].endswith("a → b → c → a (at character 5).")
    assert "b → c → a → b" in found["formulas/1/formula"]


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        (
            {"values": values(Fee="1"), "formulas": formulas(fee="1")},
            "formulas/0/name",
            "of a value",
        ),
        ({"formulas": formulas(**{"licence fee": "1"})}, "formulas/0/name", "licence_fee"),
        ({"formulas": formulas(true="1")}, "formulas/0/name", "another name"),
        ({"checks": [{"name": "ok", "test": "2 - 1"}]}, "checks/0/test", "must compare"),
        ({"values": values(r=("6", "%")), "formulas": formulas(x="r")}, "values/0/value", "600%"),
        (
            {"values": values(r=("6%", "$")), "formulas": formulas(x="r")},
            "values/0/value",
            "percentage",
        ),
        ({"values": values(r="1")}, "formulas", "This is needed"),
    ],
)
def test_inputs_that_cannot_be_meant_are_refused(inputs, path, words):
    ((found, message),) = refusals("formula", inputs).items()
    assert found == path
    assert words in message


def test_a_check_can_rest_on_a_named_test_and_can_fail():
    checks = [{"name": "low", "test": "small"}, {"name": "high", "test": "NOT(low)"}]
    record = run("formula", {"formulas": formulas(small="1 < 2"), "checks": checks}).record
    assert record.check_values() == {"low": True, "high": False}


def test_stored_workings_keep_the_branch_that_was_not_taken():
    inputs = {"values": values(n="0", m="2"), "formulas": formulas(x="IF(n = 0, 0, 8 / n) + 2 ^ m")}
    edition = edition_of(opened([{"key": "it", "kind": "formula", "inputs": inputs}]))
    (component,) = edition.components
    assert list(inconsistencies(edition, component)) == []
    assert reevaluate(component.record, {"input/values/0/value": "4"}).figure("x").value == "6"
    with pytest.raises(Refusal, match="too large"):
        reevaluate(component.record, {"input/values/1/value": "99999"})


def test_the_deepest_formula_allowed_can_be_stored_explained_and_exported():
    inputs = {"values": values(a="1"), "formulas": formulas(x="SUM(" * 64 + "a" + ")" * 64)}
    edition = edition_of(opened([{"key": "it", "kind": "formula", "inputs": inputs}]))
    stored = type(edition).model_validate_json(edition.to_json())
    assert explain(stored.components[0].record, "figure/x").symbols.count("sum") == 64
    assert workbook(stored)
