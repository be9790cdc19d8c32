from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pricing.samples import column, years
from tests.support import figures, refusals, run

KIND = "revenue-smoothing"


def smoothing(*amounts, **inputs):
    return {"discount_rate": "0.05", "years": years(*({"unsmoothed": a} for a in amounts))} | inputs


@given(
    amounts=st.lists(st.integers(10**8, 2 * 10**9), min_size=2, max_size=10),
    rate=st.decimals("-0.02", "0.2", places=4),
    inflation=st.decimals("-0.02", "0.1", places=4),
    anchor=st.sampled_from(["first-year", "final-year"]),
)
def test_smoothing_keeps_the_npv_and_grows_steadily(amounts, rate, inflation, anchor):
    result = run(KIND, smoothing(*amounts, discount_rate=rate, inflation=inflation, anchor=anchor))
    found = figures(result)
    path = [value for name, value in found.items() if name.startswith("smoothed/")]
    gap = sum((path[k] - amounts[k]) / (1 + rate) ** (k + 1) for k in range(len(path)))
    assert abs(gap) < Decimal("1e-6")
    anchored = 0 if anchor == "first-year" else -1
    assert path[anchored] == amounts[anchored]
    growth = (1 + inflation) * (1 - found["x_factor"])
    assert all(abs(path[k] / path[k - 1] - growth) < 1e-20 for k in range(1, len(path)))
    assert result.record.check_values() == {"npvs_agree": True}


def test_revenue_that_is_already_smooth_keeps_its_own_x_factor():
    assert figures(run(KIND, smoothing(1000, 1000, 1000)))["x_factor"] == 0
    found = figures(run(KIND, smoothing(1000, 800, 640)))
    assert (found["x_factor"], found["x_factor_as_divisor"]) == (Decimal("0.2"), Decimal("0.25"))


def test_only_the_x_factor_is_solved():
    nodes = run(KIND, smoothing(1000, 900, 950)).record.nodes
    assert [name for name, node in nodes.items() if node.kind == "found"] == ["figure/x_factor"]


@pytest.mark.parametrize(
    ("inputs", "dollars"),
    [
        ({}, "real dollars"),
        ({"base_year": "2019"}, "real 2019 dollars"),
        ({"inflation": "0.02"}, "nominal dollars"),
        ({"basis": "nominal"}, "nominal dollars"),
    ],
)
def test_amounts_are_marked_real_or_nominal(inputs, dollars):
    record = run(KIND, smoothing(1000, 900, **inputs)).record
    assert record.tables[0].title == f"Revenue, in {dollars}"
    assert dollars in record.sentences()[0]


def test_years_after_the_decision_are_indicative():
    result = run(KIND, smoothing(1000, 900, 950, decision_year="2020/21"))
    assert column(result, "Revenue", "Status") == ["Earlier year", "This decision", "Indicative"]


@pytest.mark.parametrize(
    ("listed", "row", "message"),
    [
        ("2019-20 2021-22 2020-21", 1, "The years are out of order: 2021-22 follows 2019-20."),
        ("2020-21 2019-20", 1, "The years are out of order: 2019-20 follows 2020-21."),
        ("2019-20 2020-21 2022-23", 2, "2021-22 is missing: 2022-23 follows 2020-21."),
        ("2019-20 2020", 1, "Financial and calendar years cannot be mixed: 2020 follows 2019-20."),
        ("2019-20 2019/20", 1, "2019-20 is also in row 1. Keep one of them."),
    ],
)
def test_years_must_run_in_order(listed, row, message):
    rows = [{"year": year, "unsmoothed": 1} for year in listed.split()]
    assert refusals(KIND, smoothing(years=rows)) == {f"years/{row}/year": message}


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        (smoothing(1000), "years", "from 2 to 50 years"),
        (smoothing(1000, 0), "years/1/unsmoothed", "anchor year needs revenue"),
        (smoothing(0, 1000), "years", "no X factor fits"),
        (smoothing(8_800_000, "8.4"), "years/1/unsmoothed", "Check that all are in dollars"),
        (smoothing(1, 1, basis="real", inflation="0.02"), "inflation", "do not inflate"),
        (smoothing(1, 1, decision_year="2030-31"), "decision_year", "from 2019-20 to 2020-21"),
        (smoothing(1, 1, discount_rate="-1"), "discount_rate", "not possible"),
    ],
)
def test_what_cannot_be_smoothed_is_refused(inputs, path, words):
    assert words in refusals(KIND, inputs)[path]
