from decimal import Decimal

import pytest

from tests.pricing.samples import CPI, column, revenue_cap, years
from tests.support import figures, refusals, run

KIND = "revenue-cap"


def account(*actuals, length=5, wacc="0", **inputs):
    """A flat $1,000 a year, with actual revenue for the first years."""
    rows = [{"cpi_change": "0", "wacc": wacc} for _ in range(length)]
    for row, actual in zip(rows, actuals, strict=False):
        row["actual_revenue"] = actual
    return revenue_cap(*rows, cpi=[], **inputs)


def test_revenue_moves_with_the_cpi_the_x_factor_and_the_s_factor():
    rows = [{"s": "0.01", "x": "0.5"}, {"incentive": 5, "adjustment": -2}, {"x": "-0.02"}]
    found = figures(run(KIND, revenue_cap(*rows, x="0.1")))
    assert found["aar/2019-20"] == 1010
    assert found["aar/2020-21"] == Decimal("927.18")
    assert found["tar/2020-21"] == Decimal("930.18")
    assert found["aar/2021-22"] == Decimal("927.18") * Decimal("1.03") * Decimal("1.02")


def test_calendar_years_take_the_two_decembers_before():
    found = figures(run(KIND, revenue_cap(years=years({}, {}, first="2019"))))
    assert found["cpi_change/2020"] == Decimal("0.02")


@pytest.mark.parametrize(
    ("actual", "true_up", "next_closing"),
    [("1050", 0, 50), ("950", 0, -50), ("1050.01", "-50.01", 0), ("949.99", "50.01", 0)],
)
def test_only_a_balance_beyond_the_band_is_trued_up(actual, true_up, next_closing):
    found = figures(run(KIND, account(actual, 1000)))
    assert found["true_up/2021-22"] == Decimal(true_up)
    assert found["tar/2021-22"] == 1000 + Decimal(true_up)
    assert found["closing_balance/2020-21"] == next_closing


def test_over_recovery_earns_eighteen_months_of_interest_and_the_opening_balance_twelve():
    inputs = account(1010, opening_balance=20)
    inputs["years"][0]["wacc"], inputs["years"][1]["wacc"] = "0.21", "0.05"
    assert figures(run(KIND, inputs))["closing_balance/2019-20"] == Decimal("32.55")


def test_what_falls_after_the_period_is_carried_into_the_next():
    found = figures(run(KIND, account(1100, 1010, length=2, wacc="0.21")))
    assert found["carried_true_up/2021-22"] == Decimal("-133.1")
    assert found["carried_true_up/2022-23"] == 0
    assert found["carried_balance"] == found["closing_balance/2020-21"] == Decimal("13.31")


def test_each_years_cpi_and_actual_revenue_move_the_decision_on():
    rows = [{"wacc": "0", "volume_kwh": 100} for _ in range(4)]
    decided = []
    for cpi, actual in [(CPI[:1], None), (CPI[:2], None), (CPI, None), (CPI, 900)]:
        rows[0]["actual_revenue"] = actual
        result = run(KIND, revenue_cap(*rows, cpi=cpi, forecast_cpi="0.1"))
        decided.append(column(result, "Allowed revenue", "Status").index("This decision"))
    assert decided == [0, 1, 1, 2]
    found = figures(result)
    assert found["allowed_revenue"] == found["tar/2021-22"] == Decimal("1150.6")
    assert (found["true_up"], found["charge"]) == (100, Decimal("11.506"))
    assert found["cpi_change/2022-23"] == Decimal("0.1")
    assert result.record.charts[0].series[0].x[2:] == ["2021-22", "2022-23 (indicative)"]


def test_a_years_own_cpi_change_overrides_the_index_with_a_warning():
    result = run(KIND, revenue_cap({}, {"cpi_change": "0.05"}))
    assert figures(result)["aar/2020-21"] == 1050
    assert "although the index covers it" in result.record.warnings[0]


def test_deciding_a_year_before_its_true_up_is_known_is_warned_of():
    result = run(KIND, revenue_cap({}, {}, {}, decision_year="2021-22"))
    assert result.record.warnings == [
        "2021-22 has no true-up, because 2019-20 has no actual revenue."
    ]


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"cpi": CPI[:1]}, "the December quarter of 2019 (2019-12)"),
        ({"cpi_method": "four-quarter"}, "the March quarter of 2018 (2018-03)"),
        ({"cpi": [CPI[0], CPI[2]], "forecast_cpi": "0.02"}, "2019-12"),
        ({"cpi": CPI[:1], "forecast_cpi": "0.02", "decision_year": "2020-21"}, "2019-12"),
    ],
)
def test_a_missing_quarter_is_named_and_no_forecast_hides_it(inputs, named):
    assert named in refusals(KIND, revenue_cap({}, {}, **inputs))["years/1/year"]


@pytest.mark.parametrize(
    ("rows", "path"),
    [
        ([{"actual_revenue": 1}, {"wacc": 0}], "years/0/wacc"),
        ([{"actual_revenue": 1, "wacc": 0}, {}, {}], "years/1/wacc"),
        ([{"wacc": 0}, {"actual_revenue": 1, "wacc": 0}], "years/0/actual_revenue"),
        ([{"volume_kwh": 0}], "years/0/volume_kwh"),
        ([{}, {"x": 1}], "years/1/x"),
    ],
)
def test_nothing_in_the_account_becomes_zero_silently(rows, path):
    assert list(refusals(KIND, revenue_cap(*rows))) == [path]
