"""Hedges without peak prices, by quarter, sized on another load, and by time of use."""

from functools import cache

import numpy as np
import pytest

from hedging.calculations import rolling
from tests.hedging import reference
from tests.hedging.samples import (
    CONTRACTS,
    IMPORTED,
    history_files,
    imported_files,
    linked_pair,
    simulated_quarter,
)
from tests.support import figures, opened, refusals, run

NO_PEAK = {"contracts": [{"quarter": "2024-Q1", "base": "61.20", "cap": "12.75"}]}


@cache
def frame():
    rows = simulated_quarter()
    return rows.assign(net=rows["load"] - 1000 * rows["interval_end"].dt.hour.between(8, 16))


@cache
def files():
    return imported_files(frame())


def cost(**inputs):
    return run("wholesale-cost", IMPORTED | inputs, files())


def wec_of(volumes, rows=None):
    return pytest.approx(reference.costs(frame() if rows is None else rows, volumes).quantile(0.95))


def test_with_no_peak_price_none_is_held_or_searched():
    found = figures(cost(**NO_PEAK))
    assert float(found["wec"]) == wec_of(reference.rule_volumes(frame(), 0.6, None, 1))
    assert found["search/rules"] == 21 * 16 + 1
    typed = {"quarters": [{"quarter": "2024-Q1", "peak_mw": "5"}]}
    refused = refusals("wholesale-cost", IMPORTED | NO_PEAK | typed, files())
    assert "no peak price" in refused["quarters/0/peak_mw"]


def test_the_base_percentile_can_be_of_all_hours():
    found = figures(cost(base_hours="all", **NO_PEAK))
    once = frame().query("outage_set == 1")["load"]
    assert float(found["volume/base/2024-Q1"]) == pytest.approx(once.quantile(0.6))
    assert float(found["search/current/wec"]) == pytest.approx(float(found["wec"]))


def test_typed_volumes_are_costed_and_a_negative_one_is_queried():
    result = cost(quarters=[{"quarter": "2024-Q1", "base_mw": 900, "peak_mw": -50, "cap_mw": 200}])
    assert float(figures(result)["wec"]) == wec_of((900, -50, 200))
    assert any("peak volume for 2024-Q1 is −50.0 MW" in w for w in result.record.warnings)


def test_a_quarter_keeps_its_own_rule_through_the_search():
    market, hedge = linked_pair()
    own = [{"quarter": "2022-Q1", "base_percentile": "0.9", "cap_mw": "300"}]
    hedge["inputs"] |= {"quarters": own, "obligations": [{"quarter": "2021-Q3"}]}
    plain = {"key": "plain", "kind": "wholesale-cost", "inputs": linked_pair()[1]["inputs"]}
    plain["inputs"] |= {
        "base_percentile": "0.9",
        "obligation_basis": "quarter",
        "obligations": [{"quarter": "2021-Q3"}],
    }
    results = opened([market, hedge, plain], history_files()).calculate()
    found, other = figures(results["cost"]), figures(results["plain"])
    assert found["volume/base/2022-Q1"] == other["volume/base/2022-Q1"]
    assert found["volume/base/2021-Q4"] < other["volume/base/2021-Q4"]
    # Winter's own peak is already covered, and the year's is not.
    assert found["top_up/2021-Q3"] > other["top_up/2021-Q3"] == 0
    assert "median peak of its own quarter" in results["plain"].record.readings[-1]
    for each in (found, other):
        assert float(each["search/current/wec"]) == pytest.approx(float(each["wec"]))
    hedge["inputs"] |= results["cost"].record.suggestions["best-rule"].changes
    taken = figures(opened([market, hedge], history_files()).calculate()["cost"])
    assert float(taken["wec"]) == pytest.approx(float(found["search/best/wec"]))


def test_a_hedge_is_sized_on_one_load_and_costed_on_another():
    volumes, net = reference.rule_volumes(frame(), 0.6, 0.7, 1), frame().assign(load=frame()["net"])
    assert float(figures(cost(profile="net", sizing_profile="load"))["wec"]) == wec_of(volumes, net)
    assert float(figures(cost(hedge="none"))["wec"]) == wec_of((0, 0, 0))
    assert any(
        "sells contracts" in w for w in cost(profile="net", base_percentile=0).record.warnings
    )


def test_time_of_use_wecs_average_back_to_the_wec():
    periods = [
        {"period": "Peak", "times": "weekdays 4pm-9pm"},
        {"period": "Rest", "times": "other times"},
    ]
    found = {n: float(v) for n, v in figures(cost(periods=periods, region="NSW1")).items()}
    # The whole quarter is in daylight saving, so a market hour's end is its local start.
    local = frame()["interval_end"]
    peak = frame()[(local.dt.day_of_week < 5) & local.dt.hour.between(16, 20)]
    weighted = [np.average(rows["price"], weights=rows["load"]) for rows in (peak, frame())]
    assert found["wec/Peak"] == pytest.approx(found["wec"] * weighted[0] / weighted[1])
    assert sum(found[f"wec/{p}"] * found[f"share/{p}"] for p in ("Peak", "Rest")) == pytest.approx(
        found["wec"]
    )
    assert (
        "No period covers"
        in refusals("wholesale-cost", IMPORTED | {"periods": periods[:1]}, files())["periods"]
    )


@pytest.mark.parametrize(
    ("product", "price"),
    [("peak", "5.538"), ("peak", "553.8"), ("cap", "0.218"), ("peak", "55.38")],
)
def test_a_slipped_decimal_point_is_queried_beside_the_wec(product, price):
    pair = linked_pair(contracts=[CONTRACTS[0] | {product: price}, *CONTRACTS[1:]], demand_sets=1)
    pair[1]["inputs"]["search"] = "none"
    warnings = opened(pair, history_files()).calculate()["cost"].record.warnings
    queried = [w.partition(",")[0] for w in warnings if "decimal point" in w]
    assert queried == ([] if price == "55.38" else [f"The {product} price for 2021-Q3"])


def test_rolling_twice_keeps_rules_and_asks_again_for_volumes():
    quarters = [
        {"quarter": "2021-Q3", "cap_fraction": "0.5"},
        {"quarter": "Q1 2022", "cap_fraction": "1", "base_mw": "9"},
    ]
    assert rolling.wholesale(rolling.wholesale({"quarters": quarters}))["quarters"] == [
        {"quarter": "2023-Q3", "cap_fraction": "0.5"},
        {"quarter": "2024-Q1"},
    ]
    asked = refusals("wholesale-cost", IMPORTED | {"quarters": [{"quarter": "2024-Q1"}]}, files())
    assert "a rule or a volume" in asked["quarters/0/base_mw"]
    raw = {
        "price_settings": True,
        "price_cap": "1",
        "profiles": [{"rooftop_share": "0.5", "rooftop_mw": "1"}],
    }
    assert rolling.market(raw) == {"price_settings": True, "profiles": [{"rooftop_share": "0.5"}]}
    assert rolling.market({"price_cap": "17500"}) == {}


def test_rolling_drops_a_file_of_last_years_values_and_keeps_a_link():
    file, link = {"dataset": "futures"}, {"from": "prices"}
    assert rolling.market({"contracts": file}) == {}
    assert rolling.wholesale({"contracts": file}) == {"contracts": [{}]}
    assert rolling.wholesale({"contracts": link}) == {"contracts": link}
    assert rolling.prudential({"seasons": link, "products": file}) == {"seasons": link}
