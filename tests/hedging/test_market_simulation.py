import re

import numpy as np
import pandas as pd
import pytest

from hedging.examples import invented_history
from tests.hedging.samples import CONTRACTS, HISTORY, LOAD, MARKET, as_files, history_files
from tests.support import figures, refusals, run


def simulate(files=None, **inputs):
    return run("market-simulation", MARKET | inputs, files or history_files())


def test_one_seed_gives_one_answer_and_another_another():
    first = simulate().arrays["price"]
    assert np.array_equal(first, simulate().arrays["price"])
    assert not np.array_equal(first, simulate(seed=2).arrays["price"])


def test_prices_meet_the_futures_less_the_risk_premium():
    found = figures(simulate(risk_premium="0.1"))
    for row in CONTRACTS:
        assert float(found[f"mean_price/{row['quarter']}"]) == pytest.approx(
            0.9 * float(row["base"]), abs=0.01
        )
        assert float(found[f"cap_payout/{row['quarter']}"]) == pytest.approx(
            0.9 * float(row["cap"]), abs=0.01
        )


def test_a_leap_year_has_its_extra_day():
    contracts = [row | {"quarter": f"2024-Q{n}"} for n, row in enumerate(CONTRACTS, 1)]
    assert simulate(year="2024", contracts=contracts).arrays["price"].shape == (8, 366 * 48)


def test_history_with_no_spikes_uses_the_default_tail_and_says_so():
    history = invented_history("2020-01-01", "2021-01-01")
    result = simulate(as_files(history.assign(price=history["price"].clip(upper=250))))
    assert any("default tail" in warning for warning in result.record.warnings)
    assert float(figures(result)["cap_payout/2022-Q1"]) == pytest.approx(13.99, abs=0.01)


def test_another_region_has_its_own_holidays():
    files = {name: text.replace(b"QLD1", b"VIC1") for name, text in history_files().items()}
    # October to December 2021 has 66 weekdays, less Melbourne Cup day and two for Christmas.
    assert figures(simulate(files, region="VIC1"))["peak_hours/2021-Q4"] == 63 * 15
    # July to September has 66 too. Only Victoria keeps the Friday before the Grand Final.
    assert figures(simulate(files, region="VIC1"))["peak_hours/2021-Q3"] == 65 * 15


def test_price_follows_demand_as_closely_as_it_did_in_history():
    def closeness(frame, stamps):
        by_quarter = frame.groupby(pd.DatetimeIndex(stamps).quarter)
        return np.mean([part.corr("spearman").iloc[0, 1] for _, part in by_quarter])

    history, arrays = invented_history("2020-01-01", "2021-01-01"), simulate().arrays
    load = arrays["load_0"][arrays["load_row"]]
    simulated = pd.DataFrame({"price": arrays["price"].ravel(), "demand": load.ravel()})
    assert closeness(simulated, np.tile(arrays["starts"], 8)) == pytest.approx(
        closeness(history[["price", "demand"]], history["interval_end"]), abs=0.02
    )


def unit(name, **details):
    return {"unit": name, "mw": "2000", "outage_rate": "0", "repair_hours": "24"} | details


def test_prices_rise_when_a_unit_retires_and_fall_when_one_enters():
    def february_over_january(**dates):
        arrays = simulate(fleet=[unit("A", **dates)], noise_mw="100").arrays
        months = pd.DatetimeIndex(arrays["starts"]).month
        return arrays["price"][:, months == 2].mean() / arrays["price"][:, months == 1].mean()

    entering, retiring = {"from": "2022-02-01"}, {"to": "2022-01-31"}
    steady = february_over_january()
    assert (
        february_over_january(**entering)
        < steady / 2
        < steady * 2
        < february_over_january(**retiring)
    )


def test_a_unit_that_never_fails_leaves_the_others_outages_alone():
    fleet = [unit("B", outage_rate="0.2")]
    prices = [simulate(fleet=units).arrays["price"] for units in (fleet, [unit("A"), *fleet])]
    assert np.array_equal(*prices)
    assert not np.array_equal(prices[0], simulate(fleet=[unit("B")]).arrays["price"])


def test_warnings_name_what_the_simulations_do_not_span_and_stray_peak_prices():
    contracts = [row | {"base": "150", "peak": "400"} for row in CONTRACTS]
    warnings = " ".join(simulate(contracts=contracts).record.warnings)
    assert "do not span history's annual mean price" in warnings
    assert re.search(r"stray from the peak futures.*% below in 2021-Q3", warnings)
    found = figures(simulate())
    matched = [row | {"peak": found[f"peak_price/{row['quarter']}"]} for row in CONTRACTS]
    assert "stray" not in " ".join(simulate(contracts=matched).record.warnings)


def test_a_cap_price_that_is_missed_is_never_missed_silently():
    flat = as_files(invented_history("2020-01-01", "2021-01-01").assign(demand=5000))
    assert "misses its futures" in " ".join(simulate(flat, noise_mw=0).record.warnings)


def test_charts_set_the_simulations_beside_history():
    history = invented_history("2020-01-01", "2021-01-01")
    result = simulate()
    charts = {chart.title: chart.series for chart in result.record.charts}
    *_, homes, mean = charts.pop("Demand-weighted price in past years")
    assert homes.y == [pytest.approx(np.average(history["price"], weights=history["load"]))]
    assert mean.y == [pytest.approx(history["price"].mean())]
    assert len(charts) == 12
    assert all(series[-1].name == "History" for series in charts.values())
    band, _, past = charts["The highest 1% of load, Homes"]
    assert past.y[0] == history["load"].max()
    assert past.y[-1] == pytest.approx(history["load"].quantile(0.99), rel=0.002)
    assert band.y[0] == pytest.approx(result.arrays["load_1"].max())
    band, _, past = charts["Mean price by time of day"]
    assert past.y[36] == pytest.approx(history["price"][36::48].mean())
    assert band.low[36] == pytest.approx(result.arrays["price"][:, 36::48].mean(1).min(), rel=1e-5)
    assert charts["The lowest 1% of prices"][-1].y[0] == history["price"].min()
    past = charts["The lowest half of prices, less that 1%"][-1]
    assert past.y[-1] == pytest.approx(history["price"].median(), abs=0.01)
    past = charts["Load by time of day, Homes"][-1]
    assert past.y[36] == pytest.approx(100 * history["load"][36::48].sum() / history["load"].sum())
    past = charts["Mean payout above $300 across the simulations, against past years"][-1]
    assert past.y[0] == pytest.approx((history["price"] - 300).clip(lower=0).mean())
    premium = np.average(history["price"], weights=history["load"]) / history["price"].mean() - 1
    assert charts["Demand-weighted premium, against past years"][-1].y[1] == pytest.approx(
        100 * premium
    )


def test_the_price_duration_charts_span_every_simulation():
    result = simulate(demand_sets=20, outage_sets=3)
    band = next(c for c in result.record.charts if c.title == "The highest 1% of prices").series[0]
    each = np.percentile(result.arrays["price"], 100 - np.array(band.x), axis=1, method="nearest")
    assert band.y == pytest.approx(each.max(axis=1).tolist())
    assert band.low == pytest.approx(each.min(axis=1).tolist())


def test_a_day_with_a_gap_is_not_drawn():
    history = invented_history("2020-01-01", "2021-01-01")
    history.loc[4800:4847, "demand"] = 99_999
    result = simulate(as_files(history.drop(index=4810)), demand_sets=40)
    assert result.arrays["load_0"].max() < 20_000
    assert any("gaps" in warning for warning in result.record.warnings)


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"region": "NSW1"}, "history", "for QLD1, not New South Wales"),
        ({"contracts": CONTRACTS[:3]}, "contracts", "no futures prices for 2022-Q2"),
        (
            {"contracts": [CONTRACTS[0] | {"cap": "50"}, *CONTRACTS[1:]]},
            "contracts/0/cap",
            "above its base",
        ),
        (
            {"contracts": [CONTRACTS[0] | {"cap": "42"}, *CONTRACTS[1:]]},
            "contracts/0/base",
            "No price curve",
        ),
        (
            {"fleet": [unit("A", **{"from": "2022-01-01", "to": "2021-01-01"})]},
            "fleet/0/to",
            "before",
        ),
        (
            {"profiles": [{"profile": "Price", "load": {"files": [LOAD]}}]},
            "profiles/0/profile",
            "another name",
        ),
        ({"history_from": "2020-06-01"}, "history", "A full year is needed"),
        (
            {"profiles": [{"profile": "x", "load": {"files": [HISTORY]}}], "histroy": "x"},
            "histroy",
            "“history”",
        ),
    ],
)
def test_faulty_inputs_are_refused_at_their_field(inputs, path, words):
    assert words in refusals("market-simulation", MARKET | inputs, history_files())[path]


def test_futures_for_other_years_are_not_used_and_cannot_stand_in():
    later = CONTRACTS[0] | {"quarter": "2022-Q3", "base": "99"}
    assert figures(simulate(contracts=[later, *CONTRACTS])) == figures(simulate())
    inputs = MARKET | {"contracts": [later, *CONTRACTS[1:]]}
    found = refusals("market-simulation", inputs, history_files())
    assert "is not in 2021-22" in found["contracts/0/quarter"]


def test_farms_of_no_size_need_no_trace():
    assert figures(simulate(large_solar_mw="0", wind_mw="0")) == figures(simulate())
