from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.pricing.samples import component, link, price, proposal, revenue_cap
from tests.support import figures, opened, run

KIND = "tariff-proposal"
NAME = "compliant-prices"


def suggested(inputs, files=None):
    suggestion = run(KIND, inputs, files).record.suggestions[NAME]
    prices = [Decimal(row["proposed_price"]) for row in suggestion.changes["prices"]]
    return prices, suggestion.explanation


@st.composite
def proposals(draw, lowest_price):
    prices = st.decimals(lowest_price, 50, places=5)
    rows = [
        price(
            draw(st.sampled_from("ABCD")),
            draw(st.just(0) | prices),
            draw(prices),
            draw(st.integers(0, 10**9)),
            charge=f"Charge {number}",
            unit=draw(st.sampled_from(["$/day", "c/kWh"])),
        )
        for number in range(draw(st.integers(1, 10)))
    ]
    return proposal(
        *rows,
        allowed_revenue=draw(st.decimals(1, 10**10, places=2)),
        cpi_change=draw(st.decimals("-0.02", "0.08", places=6)),
        side_constraint=draw(st.booleans()),
        price_places=draw(st.integers(0, 6)),
    )


@given(proposals(lowest_price=-5))
def test_suggested_prices_always_pass(inputs):
    suggestion = run(KIND, inputs).record.suggestions.get(NAME)
    record = run(KIND, inputs | (suggestion.changes if suggestion else {})).record
    assert all(record.check_values().values())
    assert not record.suggestions


def ceiling(found, name):
    if f"ratio/{name}" in found:
        return float(found["limit"] * found[f"previous_revenue/{name}"])
    return float(found[f"revenue/{name}"]) if "highest_class_rise" in found else None


@given(proposals(lowest_price="0.5"))
def test_they_recover_what_a_linear_program_can_less_rounding(inputs):
    result = run(KIND, inputs)
    found, suggestion = figures(result), result.record.suggestions.get(NAME)
    names = {row["tariff_class"] for row in inputs["prices"] if int(row["quantity"])}
    if not names:
        return
    ceilings = [ceiling(found, name) for name in names]
    ones = np.ones(len(names))
    best = -linprog(
        -ones, [ones], [inputs["allowed_revenue"]], bounds=[(0, c) for c in ceilings]
    ).fun
    raised = figures(run(KIND, inputs | (suggestion.changes if suggestion else {})))["revenue"]
    rounding = sum(int(row["quantity"]) for row in inputs["prices"]) / 10 ** inputs["price_places"]
    assert best - rounding - 0.001 <= raised <= best + 0.001


def test_a_class_at_its_limit_leaves_the_rest_to_the_others():
    prices, words = suggested(proposal(price("A", 1, 2), price("B", 1, 1), allowed_revenue=2030))
    assert prices == [Decimal("1.02"), Decimal("1.01")]
    assert words.endswith("recovers $2,030.00 of the $2,030.00 allowed.")


def test_a_new_class_is_not_raised_to_make_up_a_shortfall():
    prices, words = suggested(proposal(price("A", 1, 2), price("New", 0, 1)))
    assert prices == [Decimal("1.02"), 1]
    assert "$7,980.00 cannot be recovered" in words


def test_what_cannot_be_recovered_is_said():
    inputs = proposal(price("A", "1.001", 2), allowed_revenue=1100, price_places=2)
    prices, words = suggested(inputs)
    assert prices == [Decimal("1.02")]
    assert "$78.98 cannot be recovered" in words
    assert "$1.02 is lost to rounding" in words
    assert figures(run(KIND, inputs))["unrecoverable"] == Decimal("78.98")


@pytest.mark.parametrize(("second", "rounded"), [("B", ["1.01", "1.00"]), ("A", ["1.00", "1.00"])])
def test_a_price_is_rounded_up_where_there_is_room_unless_that_parts_it_from_its_like(
    second, rounded
):
    rows = [price("A", 9, 2), price(second, 9, 2, tariff="Other")]
    prices, _ = suggested(proposal(*rows, allowed_revenue=2015, price_places=2))
    assert list(map(str, prices)) == rounded


@pytest.mark.parametrize("inputs", [{"allowed_revenue": -1}, {"unders_overs": -5000}])
def test_no_prices_are_suggested_where_none_can_pass(inputs):
    record = run(KIND, proposal(price("A", 1, 1), **inputs)).record
    assert not record.suggestions
    assert "No prices are suggested" in record.warnings[0]


def test_prices_from_a_file_get_a_suggestion():
    row = price("A", 1, 2)
    files = {"prices.csv": f"{','.join(row)}\n{','.join(row.values())}\n"}
    assert suggested(proposal(prices={"files": ["prices.csv"]}), files)[0] == [Decimal("1.02")]


def test_a_linked_cell_stays_linked():
    previous = link("cap", "charge")
    cap = component("cap", "revenue-cap", revenue_cap({"volume_kwh": 1000}))
    prices = component("prices", KIND, proposal(price("A", 1, 2) | {"previous_price": previous}))
    record = opened([cap, prices]).calculate()["prices"].record
    assert record.suggestions[NAME].changes["prices"][0]["previous_price"] == previous
