from decimal import Decimal

import pytest
from pytest import approx

from tests.support import figures, meet_case, refusals, run

KIND = "margin-values"


def sample(name, period="peak", **changes):
    costs = {"cost_rejection_only": 100, "cost_spinning_only": 1000, "cost_both": 1400}
    return {"sample": name, "period": period, "price": 2, "capacity_mw": 200} | costs | changes


def inputs(*samples, periods=("peak",)):
    rows = [{"period": period, "hours": 30, "deduction_mw": 100} for period in periods]
    return {"rejection_mw": 100, "periods": rows, "samples": samples}


@pytest.mark.parametrize("name", ["wa-margin-values-2015-16.json", "worked-reserves.json"])
def test_the_cases_meet_their_expectations(name):
    meet_case(name)


def test_a_margin_and_its_error_worked_by_hand():
    found = figures(run(KIND, inputs(sample("A"), sample("B", cost_both=2300))))
    assert [float(found[f"availability_cost/peak/{s}"]) for s in "AB"] == approx([1200, 1800])
    assert float(found["margin/peak"]) == approx(0.25)
    assert float(found["margin_error/peak"]) == approx(0.05)
    assert float(found["availability_cost_error"]) == approx(300)


def test_a_studys_denominator_and_correction_errors_are_used():
    more = {"reserve_value": 3000, "margin_correction_error": 0.075, "cost_correction_error": 400}
    found = figures(run(KIND, inputs(sample("A", **more), sample("B", cost_both=2300, **more))))
    assert float(found["margin/peak"]) == approx(0.5)
    assert float(found["margin_error/peak"]) == approx(0.125)
    assert float(found["availability_cost_error"]) == approx(500)


def test_one_sample_has_no_error_and_says_why():
    result = run(KIND, inputs(sample("A")))
    assert not [name for name in figures(result) if "error" in name]
    assert "one sample" in result.record.readings[0]


@pytest.mark.parametrize(
    ("change", "why"),
    [({"capacity_mw": 100}, "does not exceed the deduction"), ({"price": 0}, "no value")],
)
def test_a_sample_with_no_margin_leaves_out_the_periods_and_says_why(change, why):
    result = run(KIND, inputs(sample("A"), sample("B", **change)))
    assert [name for name in figures(result) if name.startswith("margin")] == ["margin/peak/A"]
    assert figures(result)["availability_cost"] > Decimal(0)
    assert why in result.record.warnings[0]


def test_the_tables_are_the_sources_four():
    both = inputs(sample("A"), sample("A", "off-peak"), periods=("peak", "off-peak"))
    assert [table.title for table in run(KIND, both).record.tables] == [
        "Parameter estimates",
        "Availability cost calculation, peak",
        "Availability cost calculation, off-peak",
        "Parameter estimates by sample",
    ]


def test_an_unknown_or_missing_period_is_named():
    assert "Did you mean “peak”?" in refusals(KIND, inputs(sample("A", "peek")))["samples/0/period"]
    lacking = inputs(sample("A"), periods=("peak", "off-peak"))
    assert refusals(KIND, lacking) == {"samples": "A has no row for off-peak."}
