"""The mid-year and two-year accounts, in a revenue cap and on their own."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from determinations.exports.verification import verify
from tests import ROOT
from tests.pricing.samples import table, years
from tests.support import figures, refusals, run

CAP = "revenue-cap"
RATES = {"wacc": "0.06", "cpi_change": "0.03"}


def cap(account, *revenues, count=3, **inputs):
    rows = [RATES | ({"actual_revenue": r} if r else {}) for r in (*revenues, *[0] * count)][:count]
    return {"first_year_revenue": 1000, "account": account, "years": years(*rows)} | inputs


def near(value, places=3):
    return pytest.approx(Decimal(value), abs=Decimal(1).scaleb(-places))


def test_the_mid_year_account_recovers_the_actual_and_the_estimate():
    result = run(CAP, cap("mid-year", 980, 1000))
    assert figures(result)["allowed_revenue"] == near("1115.172")
    assert list(table(result, "Unders and overs")[0])[1:] == [
        "2019-20 (actual)", "2020-21 (estimate)", "2021-22 (forecast)",
    ]  # fmt: skip
    assert figures(result)["closing_balance/2021-22"] == 0
    assert "threshold" not in [entry.name for entry in result.record.inputs]


def test_the_banded_account_is_the_default_and_leaves_that_shortfall():
    assert figures(run(CAP, cap(None, 980, 1000)))["tar/2021-22"] == Decimal("1060.9")


def test_the_two_year_account_sets_each_year_against_its_own_true_up():
    found = figures(run(CAP, cap("two-years", 980, 1030, 1070, count=5)))
    assert found["tar/2021-22"] == near(Decimal("1060.9") + 20 * Decimal("1.1236"))
    assert found["true_up/2022-23"] == 0
    assert found["true_up"] == near((found["tar/2021-22"] - 1070) * Decimal("1.1236"))


@pytest.mark.parametrize("account", ["banded", "mid-year", "two-years"])
def test_a_years_rows_add_up_to_its_closing_balance(account):
    found = figures(run(CAP, cap(account, 950, 1000, opening_balance=12)))
    rows = ("over_recovery", "interest_on_opening", "interest_on_recovery")
    assert found["closing_balance/2019-20"] == near(
        12 + sum(found[f"{r}/2019-20"] for r in rows), 9
    )


@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.integers(500, 1500), st.integers(0, 120)), min_size=2, max_size=6),
    st.integers(-99, 99),
)
def test_the_mid_year_account_leaves_the_present_value_of_revenue_as_allowed(drawn, opening):
    rows = [
        {"wacc": Decimal(w) / 1000, "cpi_change": "0.02", "actual_revenue": r} for r, w in drawn
    ]
    del rows[-1]["actual_revenue"]
    found = figures(run(CAP, cap("mid-year", years=years(*rows), opening_balance=opening)))
    value, discount = opening, 1.0
    for count, row in enumerate(rows):
        half = (1 + float(row["wacc"])) ** -0.5
        revenue = float(row.get("actual_revenue", found["allowed_revenue"]))
        value += (revenue - 1000 * 1.02**count) * discount * half
        discount *= half**2
    assert value == pytest.approx(0, abs=1e-6)


def test_a_true_up_carried_in_is_not_clawed_back():
    inputs = cap("mid-year", 1050, count=2)
    inputs["years"][0]["carried_true_up"] = 50
    found = figures(run(CAP, inputs))
    assert (found["tar/2019-20"], found["true_up/2020-21"]) == (1050, 0)


def test_a_wacc_is_derived_from_a_real_one_and_the_years_cpi():
    inputs = cap("mid-year", 980, 1000)
    for row in inputs["years"]:
        del row["wacc"]
        row["real_wacc"] = Decimal("1.06") / Decimal("1.03") - 1
    assert figures(run(CAP, inputs))["allowed_revenue"] == near("1115.172")


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        (cap("mid-year", 980, decision_year="2021-22"), "years/1/actual_revenue", "An estimate"),
        (cap("two-years", decision_year="2021-22"), "years/0/actual_revenue", "The actual"),
        (
            cap("mid-year", years=years(RATES | {"actual_revenue": 9}, {"cpi_change": 0})),
            "years/1/wacc",
            "interest",
        ),
        (cap("mid-year", years=years({}), opening_balance=5), "years/0/wacc", "opening balance"),
        (cap("none", 980), "years/0/actual_revenue", "no account"),
        (
            cap("mid-year", years=years({"decided_true_up": 1})),
            "years/0/decided_true_up",
            "earlier",
        ),
        (cap(None, base_year="2010"), "base_year", "must cover 2010"),
    ],
)
def test_what_an_account_lacks_is_named(inputs, path, words):
    assert words in refusals(CAP, inputs)[path]


def test_calendar_years_take_the_june_quarter_and_a_carryover():
    cpi = [{"quarter": "2015-06", "index": "107.5"}, {"quarter": "2016-06", "index": "108.6"}]
    rows = years({}, {"s": "0.004", "x": "0.004", "carryover": 7}, first="2016")
    found = figures(run(CAP, cap(None, years=rows, cpi=cpi, cpi_method="june-quarter")))
    assert found["cpi_change/2017"] == near("0.0102", 4)
    assert found["tar/2017"] == found["aar/2017"] + 7


def test_a_typed_real_revenue_is_indexed():
    assert figures(run(CAP, cap(None, base_year="2018-19")))["tar/2019-20"] == 1030


def test_a_charge_is_rounded_down_and_a_set_one_is_tested():
    row = {"volume_kwh": 1590000000}
    inputs = {"first_year_revenue": 821515, "charge_places": 6, "years": years(row)}
    result = run(CAP, inputs)
    assert figures(result)["charge"] == Decimal("0.000516")
    assert result.record.check_values() == {"charge_within_cap/2019-20": True}
    result = run(CAP, inputs | {"years": years(row | {"set_charge": "0.000517"})})
    assert figures(result)["recovered/2019-20"] == 822030
    assert result.record.check_values() == {"charge_within_cap/2019-20": False}


def test_a_last_year_that_does_not_clear_carries_its_balance():
    inputs = {
        "opening_balance": 100,
        "clears": False,
        "years": years({"wacc": "0.21", "cost": 500, "revenue": 450}),
    }
    found = figures(run("pass-through", inputs))
    assert [
        found[n] for n in ("closing_balance/2019-20", "required_revenue", "clearing_revenue")
    ] == [66, 450, 390]


def test_a_cost_is_the_sum_of_its_parts_and_never_both():
    parts = [
        {"year": "2019-20", "part": part, "amount": n}
        for part, n in (("Grid", 9), ("Receipts", -2))
    ]
    inputs = {
        "years": years({"real_wacc": "0.1", "cpi_change": "0.1"}),
        "cost_parts": parts,
        "opening_balance": -10,
    }
    assert figures(run("pass-through", inputs))["required_revenue"] == 18
    assert list(refusals("pass-through", inputs | {"years": years({"wacc": 0, "cost": 7})})) == [
        "years/0/cost"
    ]


def test_a_bundle_from_before_the_rows_were_figures_verifies_with_no_correction():
    verdict = verify(ROOT / "tests/pricing/released/distribution-pricing.zip")
    assert (verdict.differences, verdict.corrections) == ([], [])
    assert verdict.compared > 150
