"""The market's price settings, five-minute caps, short profiles and solar by network."""

from datetime import date
from functools import cache

import numpy as np
import pytest

from hedging.calculations import rolling
from hedging.examples import invented_history
from marketdata.price_settings import price_settings
from tests.hedging.samples import (
    CONTRACTS,
    MARKET,
    ROOFTOP,
    as_files,
    history_files,
    with_conditions,
)
from tests.marketdata.meters import channel, days, nem12
from tests.support import figures, opened, refusals, run, shared

SETTINGS = {"price_settings": True}


@cache
def history():
    return invented_history("2019-01-01", "2021-01-01")


@cache
def files():
    loads = history().assign(mw=0.3 * history()["demand"] - 0.2 * history()["rooftop"])[
        ["interval_end", "mw"]
    ]
    return with_conditions(history(), "2018-01-01") | {
        "long.csv": loads.to_csv(index=False),
        "trial.csv": loads[-366 * 48 :].to_csv(index=False),
    }


def profile(name, **more):
    return {"profile": name, "load": {"files": [f"{name}.csv"]}} | more


def simulate(**inputs):
    return run("market-simulation", MARKET | inputs, files())


def assert_meets_futures(result):
    found = figures(result)
    for row in CONTRACTS:
        assert float(found[f"mean_price/{row['quarter']}"]) == pytest.approx(
            float(row["base"]), abs=0.05
        )
        assert float(found[f"cap_payout/{row['quarter']}"]) == pytest.approx(
            float(row["cap"]), abs=0.05
        )


def test_a_rolled_simulation_doubts_its_farms_and_warns_of_its_history():
    raw = MARKET | {"rooftop": {"files": [ROOFTOP]}, "large_solar_mw": "400"}
    rolled = rolling.market(rolling.market(raw))
    assert (rolled["large_solar_mw"], rolled["sizes_year"]) == ("400", "2021-22")
    rolled["contracts"] = [a | b for a, b in zip(CONTRACTS, rolled["contracts"], strict=True)]
    record = simulate(**rolled).record
    assert "sized for 2021-22, not 2023-24" in record.doubts["year/sizes_year"]
    assert any("stops on 31 Dec 2020" in text for text in record.warnings)
    record = simulate(**raw, sizes_year="2021-22").record
    assert not record.doubts and not any("stops on" in text for text in record.warnings)


def test_the_price_cap_scales_spikes_or_is_said_to_change_nothing():
    assert any("changes nothing" in w for w in simulate(price_cap="23200").record.warnings)
    then, now = simulate(**SETTINGS), simulate(**SETTINGS, price_cap="23200")
    spikes = [r.arrays["price"][r.arrays["price"] > 300] for r in (then, now)]
    assert spikes[1].mean() / spikes[0].mean() == pytest.approx(23_200 / 15_100, rel=0.03)
    assert spikes[0].max() <= 15_100
    assert_meets_futures(now)


def test_administered_periods_hold_prices_and_futures_are_still_met():
    result = simulate(
        **SETTINGS, price_threshold="300000", price_floor="0", administered_price="300"
    )
    assert figures(result)["administered/2022-Q1"] > 0
    assert_meets_futures(result)
    price = result.arrays["price"]
    # Held prices sum to less than those that set off the period, so this finds only some.
    held = price_settings(result.arrays["starts"], threshold=300_000).held(price)
    assert held.any() and price[held].max() <= 300 and price.min() >= 0
    assert (
        "Turn on"
        in refusals("market-simulation", MARKET | {"price_floor": "0"}, files())["price_floor"]
    )


def test_five_minute_payouts_are_kept():
    """October to December 2021 is all the five-minute history here."""
    folder = shared("data/price-and-demand/QLD1")
    real = {path.name: path.read_bytes() for path in folder.glob("*_2021*")}
    inputs = MARKET | {"history": {"files": list(real)}, "profiles": []}
    components = [
        {
            "key": "market",
            "kind": "market-simulation",
            "inputs": inputs | {"five_minute_caps": True},
        },
        {"key": "cost", "kind": "wholesale-cost", "inputs": {"simulations": {"from": "market"}}},
    ]
    results = opened(components, real).calculate()
    found = figures(results["market"])
    assert [f"{found[f'past_cap_payout/{n}']:.2f}" for n in ("five_minute", "half_hourly")] == [
        "26.81",
        "25.65",
    ]
    assert_meets_futures(results["market"])
    summer = results["market"].arrays["price"][:, 184 * 48 : 274 * 48]
    assert np.maximum(summer - 300, 0).mean() < 13.99 * 0.98
    nodes = results["cost"].record.nodes.values()
    paid = next(n for n in nodes if n.label == "Cap contract payout, 2022-Q1").values
    assert np.array(paid, float).mean() / (90 * 24) == pytest.approx(13.99, abs=0.05)


def test_five_minute_payouts_need_five_minute_history():
    refused = refusals("market-simulation", MARKET | {"five_minute_caps": True}, history_files())
    assert "0 days of five-minute prices" in refused["five_minute_caps"]


def test_a_one_year_profile_takes_no_history_from_the_others():
    rooftop = {"rooftop": {"files": [ROOFTOP]}}
    alone = simulate(profiles=[profile("long")], **rooftop).arrays
    both = simulate(profiles=[profile("long"), profile("trial")], **rooftop)
    for name in ("price", "load_0", "load_1"):
        assert (both.arrays[name] == alone[name]).all()
    # The trial is a year of the long one, which is a straight line in demand and solar.
    assert both.arrays["load_2"] == pytest.approx(alone["load_1"], abs=0.5)
    assert any("366 of history's 731 days" in w for w in both.record.warnings)


def test_a_networks_own_rooftop_solar_is_added_back_and_grown():
    # 0.3 of demand less 0.2 of solar is 0.3 of all use less 0.5 of solar.
    common = {"rooftop": {"files": [ROOFTOP]}, "rooftop_mw": "3000"}
    rows = [
        profile("long"),
        profile("long", profile="Same share", rooftop_share="0.5"),
        profile("long", profile="More", rooftop_share="0.5", rooftop_mw="1800"),
    ]
    arrays = simulate(profiles=rows, **common).arrays
    assert arrays["load_2"] == pytest.approx(arrays["load_1"], abs=0.5)
    less = arrays["load_2"] - arrays["load_3"]
    assert np.median(less.max(axis=1)) == pytest.approx(300, abs=0.01) and not less[:, ::48].any()


def test_meters_give_a_profile_of_imports_or_of_exports():
    year = history()[-366 * 48 :]
    taken, given = (year[c].to_numpy().reshape(-1, 48).tolist() for c in ("load", "rooftop"))
    first = date(2020, 1, 1)
    meter = nem12(channel(days(taken, first)), channel(days(given, first), suffix="B1")).content
    rows = [profile("m"), profile("m", profile="Exports", flow="export")]
    arrays = run(
        "market-simulation", MARKET | {"profiles": rows}, history_files() | {"m.csv": meter}
    ).arrays
    assert (
        arrays["load_1"][:, 0].min()
        > 0
        == arrays["load_2"][:, 0].max()
        < arrays["load_2"][:, 24].min()
    )
    wrong = MARKET | {"profiles": [profile("long", flow="export")]}
    assert "NEM12" in refusals("market-simulation", wrong, files())["profiles/0/load"]


def test_charts_have_all_of_history_even_where_none_is_drawn_from():
    long = as_files(invented_history("2012-07-01", "2021-07-01"))
    inputs = MARKET | {"profiles": [], "history_from": "2020-07-01", "demand_sets": 1}
    result = run("market-simulation", inputs | {"compare_from": "2012-01-01"}, long)
    assert [s.name for s in result.record.charts[0].series][1::8] == ["2012-13", "2020-21"]
    assert "History is 365 days" in result.record.notes[0]
