"""Determinations published, rolled forward and filled in, year after year."""

import json
from decimal import Decimal

import pytest

from determinations import editing, publishing
from tests import ROOT
from tests.pricing.samples import W, component, link, near, owed, price, years
from tests.support import opened, published, read_api, refusals, run, stored
from workings import Refusal


def cap(account, count):
    rows = years(*[{"wacc": "0.06", "cpi_change": 0}] * count)
    return component(
        "cap", "revenue-cap", {"first_year_revenue": 1000, "account": account, "years": rows}
    )


def test_a_mid_year_cap_replaces_each_estimate_and_runs_into_the_next_period(
    analyst, next_year, figure
):
    version = stored(analyst, [cap("mid-year", 3)], year="2019-20")
    version = next_year(version, cap={"years/0/actual_revenue": 990})
    second = figure(version, "cap", "allowed_revenue")
    assert second == near(1000 + owed(10))
    version = next_year(
        version, cap={"years/0/actual_revenue": 980, "years/1/actual_revenue": 1005}
    )
    assert figure(version, "cap", "allowed_revenue") == near(1000 + owed(20, -5))
    assert figure(version, "cap", "previous_tar") == second
    fresh = {"first_year_revenue": 2000, "forecast_cpi": 0, "years/0/wacc": "0.06"}
    version = next_year(
        version,
        cap=fresh | {"open_years/0/actual_revenue": 1002, "open_years/1/actual_revenue": 1010},
    )
    assert figure(version, "cap", "allowed_revenue") == near(2000 + owed(20, -2, -10))
    later = {
        "open_years/1/actual_revenue": 1011,
        "years/0/actual_revenue": 2001,
        "years/1/wacc": "0.06",
        "years/1/cpi_change": 0,
    }
    version = next_year(version, cap=later)
    assert figure(version, "cap", "allowed_revenue") == near(2000 + owed(20, -2, -11, -1))


def test_last_years_estimate_is_not_taken_for_the_actual(analyst, next_year, asked):
    given = cap("mid-year", 4)
    given["inputs"]["years"][0]["actual_revenue"] = 990
    version = next_year(stored(analyst, [given], year="2020-21"))
    assert asked(version, "cap") == ["years/0/actual_revenue", "years/1/actual_revenue"]


def test_a_two_year_cap_returns_each_year_once_across_the_reset(analyst, next_year, figure):
    given = cap("two-years", 3)
    given["inputs"]["years"][0]["actual_revenue"] = 900
    version = stored(analyst, [given], year="2021-22")
    third = figure(version, "cap", "allowed_revenue")
    assert third == near(1000 + 100 * W**2)
    version = next_year(
        version,
        cap={"first_year_revenue": 2000, "forecast_cpi": 0, "open_years/0/actual_revenue": 990},
    )
    assert figure(version, "cap", "allowed_revenue") == near(2000 + 10 * W**2)
    version = next_year(
        version,
        cap={"open_years/1/actual_revenue": 1100, "years/0/wacc": "0.1", "years/1/cpi_change": 0},
    )
    assert figure(version, "cap", "allowed_revenue") == near(
        2000 + (third - 1100) * W * Decimal("1.1")
    )


def test_pass_through_accounts_ask_for_actuals_and_settle_each_year(analyst, next_year, figure):
    def account(interest):
        rows = years(
            {"wacc": "0.06", "cost": 100, "revenue": 90},
            {"wacc": "0.06", "cost": 100, "revenue": 1},
            {"wacc": "0.06", "cost": 100},
        )
        return component(interest[:3], "pass-through", {"interest": interest, "years": rows})

    def actual(row, revenue):
        return {f"years/{row}/cost": 100, f"years/{row}/revenue": revenue}

    def forecast(row):
        return {f"years/{row}/cost": 100, f"years/{row}/wacc": "0.06"}

    version = stored(analyst, [account("mid-year"), account("two-years")], year="2021-22")
    third = figure(version, "two", "required_revenue")
    version = next_year(
        version, mid=actual(1, 95) | actual(2, 110) | forecast(3), two=actual(1, 95) | forecast(3)
    )
    assert figure(version, "mid", "required_revenue") == near(100 + owed(10, 5, -10))
    assert figure(version, "two", "required_revenue") == near(100 + 5 * W**2)
    version = next_year(
        version, mid=actual(2, 108) | actual(3, 101) | forecast(4), two=actual(2, 108) | forecast(4)
    )
    assert figure(version, "mid", "required_revenue") == near(100 + owed(10, 5, -8, -1))
    assert figure(version, "two", "required_revenue") == near(100 + (third - 108) * W**2)


def test_an_average_cap_its_counts_and_a_capped_quote_are_asked_for_afresh(
    analyst, next_year, figure, asked
):
    rows = years({"energy_kwh": 1000}, *[{"cpi_change": "0.1", "energy_kwh": 1}] * 2)
    prices = {
        "allowed_revenue": link("cap", "allowed_revenue"),
        "side_constraint": False,
        "days": 366,
    }
    prices["prices"] = [price("A", 1, 1, 1, unit="$/day")]
    quote = {"labour": [{"role": "Crew", "rate": 10, "hours": 1}], "cap": 5}
    components = [
        component("cap", "average-cap", {"first_year_cap": 1, "years": rows}),
        component("prices", "tariff-proposal", prices),
        component("quote", "quoted-service", quote),
    ]
    version = next_year(
        stored(analyst, components, year="2019-20"),
        cap={"years/1/energy_kwh": 2000},
        prices={"days": 365, "prices/0/proposed_price": 2, "prices/0/quantity": 3},
        quote={"cap": 6, "labour/0/rate": 11},
    )
    assert [
        figure(version, *at)
        for at in (("cap", "allowed_revenue"), ("prices", "revenue"), ("quote", "price"))
    ] == [2200, 2190, 6]
    version = next_year(version)
    assert [asked(version, key) for key in ("cap", "quote")] == [["years/2/energy_kwh"], ["cap"]]
    assert "days" not in version.components.get(key="prices").inputs


def test_x_is_updated_each_year_for_the_cost_of_debt_until_the_next_reset(
    analyst, next_year, figure, asked
):
    components = json.loads((ROOT / "examples/distribution-reset.json").read_text())["components"]
    cap = components[-1]["inputs"]
    cap |= {"account": "none", "years": [row | {"cpi_change": "0.0272"} for row in cap["years"]]}
    version = stored(analyst, components, year="2025-26")
    first = figure(version, "smoothing", "smoothed/2025-26")
    # A rate that equals the one that it displaces from the average is no news.
    version = next_year(version, cost_of_capital={"debt/10/rate": "0.0528"})
    assert figure(version, "smoothing", "solved_x") == near("-0.005")
    second = figure(version, "revenue-cap", "allowed_revenue")
    version = next_year(version, cost_of_capital={"debt/11/rate": "0.07"})
    assert figure(version, "smoothing", "solved_x") < Decimal("-0.015")
    assert figure(version, "smoothing", "x/2028-29") == Decimal("-0.005")
    assert figure(version, "smoothing", "smoothed_npv") == near(
        figure(version, "building-blocks", "npv")
    )
    assert [figure(version, "revenue-cap", f"tar/{y}") for y in ("2025-26", "2026-27")] == [
        near(first),
        near(second),
    ]
    assert figure(version, "revenue-cap", "allowed_revenue") == near(
        figure(version, "smoothing", "smoothed/2027-28")
    )
    for row in (12, 13):
        version = next_year(version, cost_of_capital={f"debt/{row}/rate": "0.05"})
    opening = figure(version, "asset-base", "closing_value/Land")
    reset = next_year(version)
    inputs = dict(reset.components.values_list("key", "inputs"))
    assert asked(reset, "cost-of-capital") == ["risk_free", "inflation", "debt/14/rate"]
    assert inputs["asset-base"]["years"][0] == {"year": "2025-26"}
    assert Decimal(inputs["asset-base"]["assets"][3]["opening_rab"]) == opening
    assert (
        inputs["building-blocks"]["years"][0]
        == inputs["revenue-cap"]["years"][0]
        == {"year": "2030-31"}
    )
    linked = [
        inputs[key][table]["from"]
        for key, table in (
            ("building-blocks", "rates"),
            ("smoothing", "years"),
            ("revenue-cap", "x_factors"),
        )
    ]
    assert linked == ["cost-of-capital", "building-blocks", "smoothing"]


def test_the_starting_point_has_a_side_constraint_only_after_its_first_year(
    analyst, next_year, api
):
    file = json.loads((ROOT / "examples/starting-points/distribution-pricing.json").read_text())
    smoothing, cap, prices = file["components"][:3]
    smoothing["inputs"] |= {"discount_rate": "0.06", "years": years(*[{"unsmoothed": 1000}] * 3)}
    cap["inputs"] |= {"years": years(*[{"wacc": "0.06"}] * 3), "forecast_cpi": "0.02"}
    prices["inputs"] |= {"prices": [price("A", "0.5", "0.9")]}
    version = stored(analyst, [smoothing, cap, prices], year="2019-20")
    assert read_api(api, version)["distribution"]["checks"] == {"revenue_cap": True}
    version = next_year(
        version,
        revenue_cap={"years/0/actual_revenue": 980, "years/1/cpi_change": "0.03"},
        distribution={"prices/0/proposed_price": "0.9375", "prices/0/quantity": 960},
    )
    revenues = {"years/0/actual_revenue": 980, "years/1/actual_revenue": 1000}
    version = next_year(version, revenue_cap=revenues | {"years/2/cpi_change": "0.03"})
    found = read_api(api, version)["distribution"]
    assert found["checks"] == {"revenue_cap": True, "side_constraint/A": True}
    assert round(Decimal(found["figures"]["headroom"]), 3) == Decimal("215.172")


def test_published_years_are_held_and_a_forecast_is_queried_unasked(analyst, next_year, figure):
    components = json.loads((ROOT / "examples/distribution-reset.json").read_text())["components"]
    smoothing, cap = (each["inputs"] for each in components[-2:])
    del smoothing["annual_update"]
    cap |= {"account": "none", "years": [row | {"cpi_change": "0.03"} for row in cap["years"]]}
    version = stored(analyst, components, year="2025-26")
    first = figure(version, "smoothing", "smoothed/2025-26")
    version = next_year(version, cost_of_capital={"debt/10/rate": "0.09"})
    assert figure(version, "smoothing", "smoothed/2025-26") == first
    later = run(
        "revenue-cap", {"first_year_revenue": 1, "years": cap["years"], "decision_year": "2026-27"}
    )
    assert "Check that it is the actual one" in later.record.warnings[0]
    del smoothing["inflation"]
    with pytest.raises(Refusal, match="smoothing/inflation: This is needed"):
        opened(components).calculate()


def test_last_years_prices_are_held_as_published_and_are_not_this_years(analyst):
    names = {"tariff_class": "Homes", "tariff": "Flat", "unit": "c/kWh"}
    link = {"from": "list", "figure": "total/Homes/Flat/Use"}
    typed = [names | {"charge": "Use", "unit": "$/kWh", "price": "0.1"}]
    proposed = [names | {"charge": "Use", "proposed_price": link, "quantity": 1}]
    mixed = [names | {"charge": "Use", "price": link}, names | {"charge": "Secret", "price": "7.5"}]
    components = [
        {"key": "list", "kind": "price-list", "inputs": {"distribution": typed}},
        {"key": "proposal", "kind": "tariff-proposal",
         "inputs": {"allowed_revenue": 1, "side_constraint": False, "prices": proposed}},
        {"key": "mixed", "kind": "price-list", "inputs": {"distribution": mixed},
         "confidential": ["distribution/1/price"]},
    ]  # fmt: skip
    version = published(stored(analyst, components, year="2025-26"))
    first, proposal, second = map(
        editing.as_file, publishing.roll_forward(version, analyst).components.all()
    )
    assert list(refusals("price-list", first.inputs | {"year": "2026-27"})) == [
        "distribution/0/price"
    ]
    rows = [
        *first.inputs["distribution"],
        *proposal.inputs["prices"],
        *second.inputs["distribution"],
    ]
    assert [float(row["previous_price"]) for row in rows] == [0.1, 10, 10, 7.5]
    assert second.inputs["distribution"][0]["price"] == link
    assert {"distribution/1/previous_price", "distribution/1/price"} <= {*second.confidential_paths}
