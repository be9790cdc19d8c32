from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from determinations import editing
from determinations.core.calculating.kinds import kind_named
from determinations.models import Run
from determinations.runs import scheduling
from hedging.calculations.wholesale.sampling import resampled
from tests.hedging import reference
from tests.hedging.samples import (
    CONTRACTS,
    IMPORTED,
    history_files,
    imported_files,
    linked_pair,
    simulated_quarter,
)
from tests.support import figures, meet_case, opened, refusals, run, stored

seeds = st.integers(0, 10_000)
few = settings(max_examples=6)


def cost(frame, **inputs):
    return figures(run("wholesale-cost", IMPORTED | inputs, imported_files(frame)))


def test_worked_case():
    meet_case("worked-hedge.json")


@few
@given(seeds, st.integers(1, 5000))
def test_a_flat_load_under_base_contracts_costs_the_base_price(seed, mw):
    found = cost(simulated_quarter(seed).assign(load=mw))
    assert found["volume/cap/2024-Q1"] == found["volume/peak/2024-Q1"] == 0
    for name in ("wec", "wec_min", "wec_max"):
        assert abs(found[name] - Decimal("61.20")) < Decimal("1e-9")


@few
@given(seeds, st.floats(0.001, 1000))
def test_scaling_a_load_leaves_its_wec_unchanged(seed, scale):
    frame = simulated_quarter(seed)
    assert abs(cost(frame)["wec"] - cost(frame.assign(load=frame["load"] * scale))["wec"]) < 1e-8


@settings(max_examples=4)
@given(seeds)
def test_splitting_half_hours_into_five_minutes_moves_the_wec_less_than_a_cent(seed):
    whole = simulated_quarter(seed, minutes=30, sets=(2, 1))
    split = pd.concat(
        whole.assign(interval_end=whole["interval_end"] - pd.Timedelta(minutes=5 * step))
        for step in range(6)
    )
    assert abs(cost(whole)["wec"] - cost(split)["wec"]) < Decimal("0.01")


shares = st.integers(0, 100).map(lambda percent: percent / 100)


@settings(max_examples=15)
@given(seeds, shares, st.none() | shares, shares, shares, st.integers(0, 500), st.integers(0, 700))
def test_the_reduced_cost_is_the_sum_over_intervals(seed, base, peak, cap, share, strike, solar):
    frame = simulated_quarter(seed).eval(f"load = load - {solar}")
    rule = {"base_percentile": base, "peak_percentile": peak, "cap_fraction": 2 * cap}
    found = cost(frame, **rule, percentile=share, cap_strike=strike)
    each = reference.costs(frame, reference.rule_volumes(frame, base, peak, 2 * cap), strike)
    for name in ("wec", "search/current/wec"):
        assert float(found[name]) == pytest.approx(each.quantile(share), abs=1e-8)
    assert float(found["wec_mean"]) == pytest.approx(each.mean(), abs=1e-8)


def test_an_obligation_tops_caps_up_to_the_peak_and_shows_what_that_costs():
    before = cost(simulated_quarter())
    found = cost(simulated_quarter(), obligations=[{"quarter": "2024-Q1", "peak_mw": "2000"}])
    assert sum(found[f"volume/{product}/2024-Q1"] for product in ("base", "peak", "cap")) == 2000
    added = found["volume/cap/2024-Q1"] - before["volume/cap/2024-Q1"]
    assert found["top_up_premium/2024-Q1"] == added * Decimal("12.75") * 91 * 24
    assert found["obligation_cost"] == pytest.approx(found["wec"] - before["wec"])
    assert found["search/current/wec"] == pytest.approx(found["wec"])


def test_an_obligation_that_is_already_met_costs_nothing():
    found = cost(simulated_quarter(), obligations=[{"quarter": "2024-Q1", "peak_mw": "100"}])
    assert found["top_up/2024-Q1"] == found["obligation_cost"] == 0


@pytest.mark.parametrize(("column", "sets"), [(0, 50), (1, 11)])
def test_the_sampling_error_counts_sets_and_not_simulations(column, sets):
    pairs = np.indices((50, 11)).reshape(2, -1).T
    by_set = np.linspace(60, 70, sets)
    random = np.random.default_rng(1)
    expected = np.median(random.choice(by_set, (4000, sets)), axis=1).std()
    assert resampled(by_set[pairs[:, column]], pairs, 0.5).std() == pytest.approx(
        expected, rel=0.15
    )


def test_simulations_need_not_pair_every_set_and_one_has_no_error():
    frame = simulated_quarter()
    diagonal = cost(frame.query("demand_set == outage_set"))
    assert diagonal["wec_low"] == pytest.approx(diagonal["wec_min"])
    assert diagonal["wec_high"] == pytest.approx(diagonal["wec_max"])
    assert "wec_error" not in cost(frame.query("demand_set == outage_set == 1"))


def test_sets_may_be_named_and_split_between_files():
    frame = simulated_quarter(sets=(3, 2))
    named = frame.assign(
        demand_set=frame["demand_set"].map({1: "year 2", 2: "year 10", 3: "year 11"}),
        outage_set=frame["outage_set"].map({1: "7", 2: "worst"}),
    )
    files = {f"{name}.csv": rows.to_csv(index=False) for name, rows in named.groupby("outage_set")}
    result = run("wholesale-cost", IMPORTED | {"simulations": {"files": list(files)}}, files)
    assert figures(result) == cost(frame)
    assert "1 is “year 2”, 2 is “year 10”, 3 is “year 11”" in " ".join(result.record.notes)


def test_a_file_may_name_its_region_and_its_units():
    headings = {"price": "Price ($/MWh)", "load": "Load (MW)"}
    frame = simulated_quarter().assign(Region="Vic").rename(columns=headings)
    assert cost(frame, region=None) == cost(simulated_quarter(), region="VIC1")
    assert "of Victoria" in refusals("wholesale-cost", IMPORTED, imported_files(frame))["region"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"obligations": [{"quarter": "2024-Q1", "peak_mw": "9000"}]}, "this load's share"),
        ({"contracts": [IMPORTED["contracts"][0] | {"base": "612"}]}, "far from the mean"),
        ({"holidays": ["2023-01-26"]}, "1 of 1, the first being 26 Jan 2023"),
    ],
)
def test_a_likely_slip_is_warned_of(inputs, words):
    span, slip = run("wholesale-cost", IMPORTED | inputs, imported_files()).record.warnings
    assert "not one year" in span and words in slip


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"profile": None}, "whole region's demand. The simulations also have: Homes"),
        ({"cap_strike": "500", "contracts": {"from": "market"}}, "for a $300 strike"),
    ],
)
def test_a_default_that_may_not_be_meant_is_warned_of(inputs, words):
    pair = linked_pair()
    pair[1]["inputs"] |= inputs
    (warning,) = opened(pair, history_files()).calculate()["cost"].record.warnings
    assert words in warning


def test_exported_simulations_import_to_the_same_wec():
    name = '=Homes, "small"'
    pair = linked_pair(demand_sets=2)
    pair[0]["inputs"]["profiles"] = [pair[0]["inputs"]["profiles"][0] | {"profile": name}]
    pair[1]["inputs"]["profile"] = name
    results = opened(pair, history_files()).calculate()
    write = kind_named("market-simulation").downloads["simulations"].write
    text = "".join(write(results["market"].arrays))
    assert text.startswith("demand_set,outage_set,interval_end,price,region,\"'=Homes")
    inputs = IMPORTED | {"contracts": CONTRACTS, "profile": name}
    imported = figures(run("wholesale-cost", inputs, {"simulations.csv": text}))
    assert abs(imported["wec"] - figures(results["cost"])["wec"]) < Decimal("0.00001")


@pytest.mark.parametrize(
    "change",
    [{"base_percentile": "0.2"}, {"contracts": [row | {"base": "70"} for row in CONTRACTS]}],
)
def test_a_new_rule_or_contract_price_does_not_simulate_again(analyst, change):
    version = stored(analyst, linked_pair(), history_files())
    before = version.components.get(key="cost")
    wec, given = before.record().figure("wec").value, editing.as_file(before)
    given.inputs = given.inputs | change
    editing.save_component(version, analyst, given, before.revision)
    scheduling.calculate(version, analyst.username)
    assert version.components.get(key="cost").record().figure("wec").value != wec
    assert Run.objects.filter(component__key="market").count() == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.drop(index=5), "has no interval ending 1 Jan 2024 06:00"),
        (lambda f: f[f["interval_end"] < "2024-03-01"], "not whole quarters"),
        (lambda f: f.assign(price=f["price"].where(f.index != 7)), "line 9, column price"),
        (lambda f: f.assign(load=np.arange(len(f))), "differs between the outage sets"),
        (
            lambda f: f.assign(demand_set=f["demand_set"].map({1: "a", 2: "b"})).drop(index=5),
            "Demand set a, outage set 1 has no",
        ),
        (
            lambda f: f.assign(demand_set=f["demand_set"].map({1: "a"})),
            "demand_set: the value is blank",
        ),
        (lambda f: f.assign(region=f["demand_set"].map({1: "SA", 2: "VIC"})), "SA1 and VIC1"),
        (lambda f: f.drop(columns="price"), "has no price column"),
    ],
)
def test_faulty_simulations_are_refused_by_cause(change, words):
    files = imported_files(change(simulated_quarter()))
    assert words in refusals("wholesale-cost", IMPORTED, files)["simulations"]


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"profile": "homes"}, "profile", "only: load"),
        ({"region": None}, "region", "need a region"),
        ({"contracts": []}, "contracts", "no futures prices for 2024-Q1"),
        ({"percentile": "95"}, "percentile", "for 95%, give 0.95"),
        ({"obligations": [{"quarter": "2025-Q1"}]}, "obligations/0/quarter", "do not cover"),
    ],
)
def test_faulty_inputs_are_refused_at_their_field(inputs, path, words):
    assert words in refusals("wholesale-cost", IMPORTED | inputs, imported_files())[path]
