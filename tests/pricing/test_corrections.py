"""Inputs that once gave a wrong number, or a doubtful one with no warning."""

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from tests.pricing.samples import component, link, price, proposal, years
from tests.support import figures, opened, refusals, run

NAMES = {"tariff_class": "A", "tariff": "Flat", "charge": "Off-peak", "unit": "c/kWh"}
TWICE = [
    {"customer": "Home", "tariff": "Flat", "charge": charge, "quantity": 100}
    for charge in ("Off-peak", "Off–peak")
]
OFF_PEAK = price("A", 1, 1, charge="Off-peak")
PARTS = [{"year": "2019-20", "part": part, "amount": 5} for part in ("Inter-DB", "Inter–DB")]
FURTHER = [{"account": account, "revenue": 5} for account in ("Solar", "Solar.")]
BOUNDS = [{"tariff_class": "A.", "avoidable_cost": 0, "standalone_cost": 5, "revenue": 1}]


def indexed(base, first, earlier, later):
    cpi = [{"quarter": "2022-12", "index": earlier}, {"quarter": "2025-12", "index": later}]
    return {"first_year_revenue": 1000, "base_year": base, "years": [{"year": first}], "cpi": cpi}


@pytest.mark.parametrize(
    ("kind", "inputs", "path"),
    [
        ("tariff-proposal", proposal(OFF_PEAK, customers=TWICE), "customers/1/charge"),
        (
            "tariff-proposal",
            proposal(OFF_PEAK, further_revenue=FURTHER),
            "further_revenue/1/account",
        ),
        ("tariff-proposal", proposal(OFF_PEAK, cost_bounds=BOUNDS), "cost_bounds/0/tariff_class"),
        (
            "tariff-proposal",
            proposal(price("A", 1, 1, unit="c/kWh (day)"), days=365),
            "prices/0/unit",
        ),
        (
            "price-list",
            {"year": "2020", "distribution": [NAMES | {"price": 1}], "customers": TWICE},
            "customers/1/charge",
        ),
        ("pass-through", {"years": years({"wacc": 0}), "cost_parts": PARTS}, "cost_parts/1/part"),
        ("revenue-cap", indexed("2023-24", "2026-27", "130.8", "100.3"), "cpi"),
        ("revenue-cap", indexed("2026-27", "2023-24", "130.8", "100.3"), "cpi"),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(kind, inputs, path):
    assert list(refusals(kind, inputs)) == [path]
    # An earlier bundle can still be repeated.
    since = frozenset({"counted-twice", "daytime-energy", "rebased-index"})
    parsed = KINDS[kind].parse(inputs, Links({}, {}.get, uncorrected=since))
    assert KINDS[kind].run(parsed, inputs).record.figures


def test_a_real_rise_over_several_years_is_still_indexed_either_way():
    there, back = (("2023-24", "2026-27"), ("2026-27", "2023-24"))
    found = [figures(run("revenue-cap", indexed(*span, 100, 125))) for span in (there, back)]
    assert [each["allowed_revenue"] for each in found] == [1250, 800]


def test_a_part_with_no_previous_price_is_not_counted_as_a_rise():
    listed, metering = [NAMES | {"part": "Distribution", "price": 5}], NAMES | {"price": 1}
    inputs = {"year": "2020", "parts": listed, "previous_parts": listed, "customers": TWICE[:1]}

    def change(**more):
        return figures(run("price-list", inputs | more)).get("bill_change/Home")

    assert change(metering=[metering]) is None
    assert change(metering=[metering | {"previous_price": 1}]) == 0
    assert change(parts=[*listed, metering | {"part": "Metering"}]) == 1


def test_a_two_year_account_doubts_a_second_year_with_no_true_up():
    first = {"wacc": 0, "cost": 100, "revenue": 110, "carried_true_up": 10}
    second = {"wacc": 0, "cost": 100, "revenue": 120}

    def account(second):
        rows = years(first, second, {"wacc": 0}, {"cost": 100})
        return run("pass-through", {"interest": "two-years", "years": rows})

    assert list(account(second).record.doubts) == ["year/carried_true_up"]
    mended = account(second | {"carried_true_up": 20})
    assert (mended.record.doubts, figures(mended)["required_revenue"]) == ({}, 100)


def test_suggested_prices_keep_a_link_that_is_converted():
    listed = {"year": "2020", "distribution": [NAMES | {"price": 50}]}
    previous = link("list", "total/A/Flat/Off-peak")
    inputs = proposal(price("A", 0, 1) | {"previous_price": previous})
    components = [
        component("list", "price-list", listed),
        component("it", "tariff-proposal", inputs),
    ]
    suggested = opened(components).calculate()["it"].record.suggestions["compliant-prices"]
    (row,) = suggested.changes["prices"]
    assert (row["previous_price"], float(row["proposed_price"])) == (previous, 0.51)


NEGATIVE_CAP = {
    "years": years({"cpi_change": 0}, first="2020-21"),
    "prices": years({"service": "Test", "cap": 1}, {"service": "Test", "adjustment": -5}),
}
NOMINAL = {"basis": "nominal", "discount_rate": "0.05", "years": years(*[{"unsmoothed": 9}] * 2)}
OWN_DEBT = {
    "inflation": 0, "gearing": "0.6", "tax_rate": "0.3", "gamma": "0.5",
    "assets": [{"asset_class": "Land", "opening_rab": 1, "opening_tax_value": 1}],
    "rates": years({"wacc": "0.06", "return_on_debt": "0.05"}),
    "years": years({"return_on_debt": "0.04", "opex": 1}),
}  # fmt: skip
NO_FORECAST = {
    "depreciation": "forecast",
    "years": years(*[{"cpi_change": 0, "real_wacc": 0}] * 2),
    "assets": [{"asset_class": "Meters", "opening_rab": 0, "standard_life": 2}],
    "capex": years({"asset_class": "Meters", "amount": 100}),
}


@pytest.mark.parametrize(
    ("kind", "inputs", "words"),
    [
        ("price-cap", NEGATIVE_CAP, "The cap on Test is below zero"),
        ("revenue-smoothing", NOMINAL, "No inflation is given"),
        ("building-blocks", OWN_DEBT, "return on debt typed for 2019-20 overrides"),
        ("rab-roll-forward", NO_FORECAST, "Meters has capex and no forecast depreciation"),
    ],
)
def test_what_is_seldom_meant_draws_a_warning(kind, inputs, words):
    assert words in " ".join(run(kind, inputs).record.warnings)
