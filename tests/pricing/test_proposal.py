from decimal import Decimal

import pytest

from tests.pricing.samples import column, price, proposal, table
from tests.support import figures, refusals, run

KIND = "tariff-proposal"


def checks(inputs):
    return run(KIND, inputs).record.check_values()


def test_the_compliance_table_says_by_how_much_and_what_would_pass():
    prices = [price("Residential", 2, "2.1"), price("Business", 100, 101, unit="c/kWh")]
    result = run(KIND, proposal(*prices, allowed_revenue=3050))
    assert [list(row.values())[:5] for row in table(result, "Compliance")] == [
        ["Revenue cap", "Fail", "−$60.00", "3.67%", "1.66%"],
        ["Side constraint, Residential", "Fail", "−$60.00", "5.00%", "2.00%"],
        ["Side constraint, Business", "Pass", "$10.00", "1.00%", "2.00%"],
    ]
    assert "is broken by Residential:" in result.record.sentences()[1]


def test_the_largest_rise_shown_passes_and_a_step_more_fails():
    inputs = {"cpi_change": "0.01779", "s": "-0.05"}
    largest = figures(run(KIND, proposal(price("A", 1, 1), **inputs)))["largest_class_rise"]
    assert largest == Decimal("-0.0138")
    for rise, passes in [(largest, True), (largest + Decimal("0.0001"), False)]:
        assert checks(proposal(price("A", 1, 1 + rise), **inputs))["side_constraint/A"] is passes


@pytest.mark.parametrize(("x", "limit"), [("0.03", "1.122"), ("-0.5", "1.683")])
def test_only_a_negative_x_factor_moves_the_limit(x, limit):
    found = figures(run(KIND, proposal(price("A", 1, 1), cpi_change="0.1", x=x)))
    assert found["limit"] == Decimal(limit)


def test_dollar_amounts_are_spread_over_all_classes():
    inputs = proposal(price("A", 1, 1), price("B", 3, 3), pass_through=100, unders_overs=-20)
    assert figures(run(KIND, inputs))["limit"] == Decimal("1.04")


@pytest.mark.parametrize(("proposed", "passes"), [("3.07", True), ("3.070000000001", False)])
def test_a_price_exactly_on_its_limit_passes(proposed, passes):
    """The limit is 1.02333…, which no decimal holds."""
    inputs = proposal(price("A", 3, proposed), pass_through=10, allowed_revenue=3070)
    assert checks(inputs) == {"revenue_cap": passes, "side_constraint/A": passes}


def test_a_class_with_no_previous_revenue_is_neither_passed_nor_failed():
    result = run(KIND, proposal(price("Old", 1, 1), price("New", 0, 5)))
    assert list(result.record.check_values()) == ["revenue_cap", "side_constraint/Old"]
    assert "ratio/New" not in figures(result)
    assert figures(result)["revenue"] == 6000
    assert column(result, "Compliance", "Result")[2] == "Not tested"
    assert "neither passed nor failed by New" in result.record.warnings[0]


def test_prices_that_are_all_new_are_tested_against_the_revenue_cap():
    inputs = proposal(price("New", 0, 11), pass_through=5)
    assert checks(inputs) == {"revenue_cap": False}
    assert "limit" not in figures(run(KIND, inputs))


def test_the_largest_rise_passes_where_an_account_must_pay_back():
    inputs = proposal(price("A", 1, 1), allowed_revenue="-1000.05", side_constraint=False)
    rise = figures(run(KIND, inputs))["largest_rise"]
    assert rise == Decimal("-2.0001")
    assert checks(inputs | {"prices": [price("A", 1, 1 + rise)]}) == {"revenue_cap": True}


def test_a_classs_rows_are_brought_together():
    prices = [price("A", 1, 1), price("B", 1, 1), price("A", 2, 3, charge="Access")]
    result = run(KIND, proposal(*prices))
    assert column(result, "Revenue by charge", "Tariff class") == ["A", "A", "B"]
    assert figures(result)["ratio/A"] == Decimal(4) / 3


@pytest.mark.parametrize(
    ("second", "name", "words"),
    [
        (price("Large business", 1, 1), "charge", "is also in row 1"),
        (price("Large business", 1, 1, tariff="FLAT"), "charge", "is also in row 1"),
        (price("large  business", 1, 1, charge="Access"), "tariff_class", "Use one spelling"),
        (price("B", 1, 1, unit="kWh"), "unit", "Start it with $/ or c/"),
        (price("B", 1, 1, unit="$/"), "unit", "not a unit of price"),
        (price("B", 1, 1, -5), "quantity", "at least 0"),
    ],
)
def test_a_bad_row_is_refused_at_its_column(second, name, words):
    refused = refusals(KIND, proposal(price("Large business", 1, 1), second))
    assert list(refused) == [f"prices/1/{name}"]
    assert words in refused[f"prices/1/{name}"]


def test_the_side_constraint_needs_its_cpi_and_x_factor():
    inputs = {"allowed_revenue": 1, "prices": [price("A", 1, 1)]}
    assert list(refusals(KIND, inputs)) == ["cpi_change", "x"]
