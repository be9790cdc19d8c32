from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workings import (
    Refusal,
    Result,
    Unit,
    constant,
    percentile,
    round_half_up,
    round_up,
    total,
    when,
)
from workings.explanation import explain
from workings.record import Record
from workings.reevaluation import reevaluate
from workings.units import DOLLARS, PERCENT


def leaf(result, label, value, unit=DOLLARS, **more):
    return result.found(label, Decimal(value), unit, how="Given.", rests_on=[], **more)


@pytest.mark.parametrize(
    ("unit", "value", "shown"),
    [
        (DOLLARS, "2.675", "$2.68"),
        (DOLLARS, "1.005", "$1.01"),
        (DOLLARS, "-1200", "−$1,200.00"),
        (DOLLARS, "-0.001", "$0.00"),
        (DOLLARS, "2468212203.46", "$2,468,212,203.46"),
        (PERCENT, "0.052185", "5.22%"),
        (Unit("$/kWh", 4), "0.00475", "$0.0048/kWh"),
        (Unit("MW", 1), "80", "80.0 MW"),
    ],
)
def test_numbers_are_shown_half_up(unit, value, shown):
    assert unit.show(Decimal(value)) == shown


def test_a_value_exactly_on_its_limit_passes_whatever_division_leaves():
    one = leaf(Result(), "One", 1)
    assert (one / 3 * 3).value != 1
    assert one.at_most(one / 3 * 3).value == 1
    assert (one + Decimal("1e-15")).at_most(one).value == 0
    assert round_up(one / 3 * 3 + one * 2 / 3 * 3, 0).value == 3


def test_arithmetic_outside_the_workings_is_refused():
    one = leaf(Result(), "One", 1)
    with pytest.raises(TypeError):
        one * 0.1
    with pytest.raises(TypeError):
        bool(one)


def test_dividing_by_zero_names_the_divisor():
    result = Result()
    with pytest.raises(Refusal, match=r"divide by zero\. Check: Volume"):
        leaf(result, "Revenue", 5) / leaf(result, "Volume", 0)


@given(st.lists(st.integers(-1000, 1000), min_size=1, max_size=30), st.integers(0, 100))
def test_percentiles_agree_with_numpy(values, percent):
    column = (
        Result()
        .block("Rows", "Row", map(str, values))
        .found("Value", values, DOLLARS, how="Given.")
    )
    assert float(percentile(column, Decimal(percent) / 100)) == pytest.approx(
        np.percentile(values, percent), abs=1e-9
    )


def test_a_figure_is_explained_in_words_symbols_and_numbers():
    result = Result()
    last, x = (
        leaf(result, "Last year", 200, symbol="R"),
        leaf(result, "X", "-0.015", PERCENT, symbol="X"),
    )
    result.figure("monthly", "Monthly", last * (1 - x) / constant(12, "months"), DOLLARS)
    explanation = explain(result.record, "figure/monthly")
    assert explanation.words == "[Last year] × (1 − [X]) ÷ 12 months"
    assert explanation.symbols == "R × (1 − X) ÷ 12"
    assert explanation.numbers == "200.00 × (1 − (−1.50%)) ÷ 12"


def test_a_long_sum_is_abbreviated_and_keeps_all_its_terms():
    result = Result()
    result.figure("sum", "Sum", total(leaf(result, f"Row {n}", n) for n in range(5000)), DOLLARS)
    explanation = explain(result.record, "figure/sum")
    assert explanation.words == "sum([Row 0]; [Row 1]; [Row 2]; … 4,996 more …; [Row 4999])"
    assert len({term.symbol for term in explanation.terms}) == 5000


def test_a_stored_record_follows_a_changed_leaf_through_a_condition():
    result = Result()
    balance = leaf(result, "Balance", "4.999")
    result.figure("paid", "Paid", when(balance.above(5), round_half_up(balance, 2), 0), DOLLARS)
    record = Record.model_validate_json(result.record.model_dump_json(exclude_defaults=True))
    assert record.figure_values() == {"paid": "0"}
    assert reevaluate(record, {balance.id: "5.005"}).figure_values() == {"paid": "5.01"}
