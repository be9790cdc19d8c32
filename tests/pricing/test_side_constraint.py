"""Both formulas of the limit, the limit on each price, cost bounds, and names that nearly match."""

from decimal import Decimal

import pytest

from determinations.core import local
from tests.pricing.samples import price, proposal, years
from tests.support import figures, refusals, run, shared

KIND = "tariff-proposal"


def checks(inputs):
    return run(KIND, inputs).record.check_values()


def suggested(inputs):
    return inputs | run(KIND, inputs).record.suggestions["compliant-prices"].changes


@pytest.mark.parametrize(
    ("scr", "last", "now", "limit"), [(950, -50, 0, "1.105895"), (1050, 50, 50, "1.048190")]
)
def test_the_2022_formula_and_its_terms(scr, last, now, limit):
    inputs = {
        "formula": "2022",
        "previous_aar": 1000,
        "previous_tar": 1000 + last,
        "unders_overs": now,
    }
    found = figures(run(KIND, proposal(price("A", 1, 1, scr), cpi_change="0.03", **inputs)))
    assert round(found["limit"], 6) == Decimal(limit)
    assert round(
        1 + sum(found[f"limit_term/{n}"] for n in ("indexation", "aa", "q")), 6
    ) == Decimal(limit)
    assert list(refusals(KIND, proposal(price("A", 1, 1), formula="2022"))) == [
        "previous_aar",
        "previous_tar",
    ]


def test_every_amount_moves_the_2019_limit_and_is_shown():
    amounts = {
        "pass_through": 1,
        "unders_overs": 2,
        "incentive": 4,
        "carryover": 8,
        "adjustment": 16,
    }
    found = figures(run(KIND, proposal(price("A", 1, 1), **amounts)))
    assert found["limit"] == 1 + found["permitted_rise"] == Decimal("1.051")
    assert {name: found[f"limit_term/{name}"] * 1000 for name in amounts} == amounts


def test_a_true_up_carried_into_the_next_period_reaches_the_limit():
    record = local.load(shared("faults/carried-true-up.json")).calculate()["p"].record
    assert round(Decimal(record.figure("limit").value), 6) == Decimal("1.105167")
    assert record.check_values()["side_constraint/Res"]


def test_each_metering_price_has_its_own_limit_even_with_no_quantity():
    prices = [
        price("M", 10, 11, 5),
        price("M", 10, 9, 5, charge="Two"),
        price("M", 10, 12, 0, charge="Spare"),
    ]
    assert all(checks(proposal(*prices)).values())
    inputs = proposal(*prices, side_constraint_on="price")
    assert [name for name, passed in checks(inputs).items() if not passed] == [
        "side_constraint/M/Flat/Energy", "side_constraint/M/Flat/Spare",
    ]  # fmt: skip
    assert all(checks(suggested(inputs)).values())


def bounds(avoidable, standalone, name="A"):
    return {"tariff_class": name, "avoidable_cost": avoidable, "standalone_cost": standalone}


@pytest.mark.parametrize(
    ("low", "high", "passed"),
    [(1000, 1000, [True, True]), (1001, 2000, [False, True]), (0, 999, [True, False])],
)
def test_revenue_is_tested_against_each_bound(low, high, passed):
    found = checks(proposal(price("A", 1, 1), cost_bounds=[bounds(low, high)]))
    assert [found["avoidable_cost/A"], found["standalone_cost/A"]] == passed


def test_suggested_prices_keep_within_the_bounds_or_are_not_offered():
    inputs = proposal(
        price("A", 1, 1), price("B", 1, 1), cost_bounds=[bounds(0, 900), bounds(0, 5000, "B")]
    )
    assert [row["proposed_price"] for row in suggested(inputs)["prices"]] == ["0.9000", "1.0200"]
    record = run(KIND, inputs | {"cost_bounds": [bounds(1500, 2000)]}).record
    assert not record.suggestions
    assert "No prices are suggested" in record.warnings[-1]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (bounds(9, 1), "standalone_cost", "wrong way round"),
        (bounds(1, 9, "Hom"), "tariff_class", "“Home”"),
    ],
)
def test_a_bad_bound_is_refused_by_row_and_column(row, column, words):
    inputs = proposal(price("Home", 1, 1), cost_bounds=[row])
    assert words in refusals(KIND, inputs)[f"cost_bounds/0/{column}"]


def test_daily_quantities_may_be_counts_and_previous_prices_left_out():
    rows = [price("A", 0, 50, 10, unit="cents per day", charge="Supply"), price("A", 0, 2, 100)]
    rows = [{name: cell for name, cell in row.items() if name != "previous_price"} for row in rows]
    inputs = proposal(*rows, days=366, side_constraint=False, allowed_revenue=2000)
    assert figures(run(KIND, inputs))["revenue"] == 1830 + 200
    assert all(checks(suggested(inputs)).values())
    assert list(refusals(KIND, inputs | {"side_constraint": True})) == ["prices/0/previous_price"]


@pytest.mark.parametrize("quantity", [1, 10**10, 9 * 10**17])
@pytest.mark.parametrize("other", ["1", "9.9e17", "1e-9"])
@pytest.mark.parametrize("limited", [True, False])
def test_a_vast_price_is_answered_or_refused(quantity, other, limited):
    prices = [
        price("A", 1, "-9.9e17", quantity),
        price("B", 1, other, quantity),
        price("B", 1, other, 1, charge="C"),
    ]
    inputs = proposal(*prices, side_constraint=limited)
    if quantity > 10**12:
        assert "too large to be right" in refusals(KIND, inputs)[""]
    elif (record := run(KIND, inputs).record).suggestions:
        assert all(checks(suggested(inputs)).values())
    else:
        assert all(record.check_values().values()) or "No prices are" in record.warnings[-1]


def test_the_typo_that_split_a_class_is_refused():
    with pytest.raises(Exception, match="prices/1/tariff_class: This is written “Residential”"):
        local.load(shared("faults/class-typo.json")).calculate()


@pytest.mark.parametrize("column", ["tariff_class", "tariff", "charge"])
@pytest.mark.parametrize("name", ["Off peak.", "Off-peak", "Offpeak*", "(Off peak)", "Ｏff peak"])
def test_a_name_that_differs_only_in_punctuation_is_refused(column, name):
    first = price("A", 1, 1) | {column: "Off peak"}
    second = first | {"charge": "Other"} | {column: name}
    assert list(refusals(KIND, proposal(first, second))) == [f"prices/1/{column}"]


@pytest.mark.parametrize(
    "names", [("<100 MWh", ">100 MWh"), ("1.5 kW", "15 kW"), ("ICC", "CAC"), ("A+", "A")]
)
def test_names_that_really_differ_are_kept_apart(names):
    result = run(KIND, proposal(*(price(name, 1, 1) for name in names)))
    assert len(result.record.checks) == 3
    assert not result.record.warnings


def test_a_slip_of_one_letter_is_warned_of():
    record = run(KIND, proposal(price("Residential", 1, 1), price("Residental", 1, 1))).record
    assert "are taken as two classes" in record.warnings[0]


def test_services_customers_and_parts_are_held_to_one_spelling():
    services = years({"service": "Meter test", "cap": 1}, {"service": "Meter test.", "cap": 2})
    assert list(refusals("price-cap", {"prices": services})) == ["prices/1/service"]
    part = {"tariff_class": "A", "tariff": "Flat", "charge": "Energy", "unit": "c/kWh", "price": 1}
    listed = {"year": "2020", "distribution": [part], "schemes": [part | {"tariff": "Flat*"}]}
    assert list(refusals("price-list", listed)) == ["schemes/0/tariff"]
    uses = [
        {"customer": c, "tariff": "Flat", "charge": "Energy", "quantity": 1}
        for c in ("Home", "Home.")
    ]
    assert list(refusals(KIND, proposal(price("A", 1, 1), customers=uses))) == [
        "customers/1/customer"
    ]
