import json

import numpy as np
import pytest

from determinations.core import local
from hedging.dispatch_example import MARKET, invented_market
from tests import ROOT
from tests.dispatch.samples import dispatched, edited, files_of, numbers
from tests.support import shared

WINDOW = {"year": None, "contracts": None, "calibrate": True, "outage_sets": 2}
WINDOW |= {"backcast_from": "2024-02-01", "backcast_to": "2024-02-29"}


def two_months():
    return invented_market(after="2024-03-01")


@pytest.fixture(scope="module")
def fitted():
    return dispatched(files_of(two_months()), **WINDOW)


def modelled(result):
    wanted = ("parameter/", "backcast/price/", "backcast/negative/", "backcast/level/")
    return {name: value for name, value in numbers(result).items() if name.startswith(wanted)}


def test_fitting_beats_the_stock_parameters_on_days_that_were_not_fitted(fitted):
    stock = dispatched(files_of(two_months()), **WINDOW | {"calibrate": False})
    assert numbers(fitted)["backcast/error"] < min(12, numbers(stock)["backcast/error"] / 1.5)
    assert not fitted.record.warnings and "not fitted" in stock.record.warnings[0]


def test_no_later_price_and_nothing_of_the_simulated_year_feeds_it(fitted):
    market = two_months()
    market.loc[market["interval_start"] >= "2024-02-01", [f"{r} price" for r in MARKET]] += 500
    later = edited("fuels", "Gas", price="40") | edited(
        "stations", "Lakeside coal", to="2025-06-30"
    )
    result = dispatched(files_of(market), **WINDOW | later)
    assert modelled(result) == modelled(fitted)
    assert numbers(result)["backcast/error"] > 100


def test_the_real_figures_and_the_error_are_those_of_the_files(fitted):
    found, real = (
        numbers(fitted),
        two_months().set_index("interval_start").loc["2024-02", "NSW1 price"],
    )
    hourly = real.clip(-100, 300).groupby(real.index.hour).mean()
    ours = np.array([found[f"backcast/price/NSW1/{hour}"] for hour in range(24)])
    assert found["backcast/error/NSW1"] == pytest.approx(
        np.sqrt(((ours - hourly) ** 2).mean()), abs=0.01
    )
    assert found["backcast/actual_level/NSW1"] == pytest.approx(real.mean(), abs=0.01)
    assert found["backcast/actual_negative/NSW1"] == pytest.approx((real < 0).mean(), abs=0.001)


def test_typing_in_the_fitted_parameters_gives_the_same_prices(fitted):
    rows = fitted.record.suggestions["parameters"].changes["parameters"]
    rows = rows + [
        {
            "parameter": "water_value",
            "region": r,
            "value": numbers(fitted)[f"parameter/water_value/{r}"],
        }
        for r in ("NSW1", "VIC1")
    ]
    assert modelled(dispatched(files_of(two_months()), **WINDOW, parameters=rows)) == modelled(
        fitted
    )


def test_a_typed_parameter_is_kept_and_gaps_and_overlaps_are_warned_of():
    rows = [
        {"parameter": "coal_high", "region": "VIC1", "value": "3"},
        {"parameter": "coal_high", "value": "6"},
    ]
    market = two_months()
    market.loc[48 * 40, "QLD1-WIND"] = np.nan
    changes = {"parameters": rows, "calibrate_to": "2024-02-02", "backcast_to": "2024-03-02"}
    result = dispatched(files_of(market), **WINDOW | changes)
    assert [numbers(result)[f"parameter/coal_high/{region}"] for region in MARKET] == [6, 6, 3]
    gaps, overlap = result.record.warnings
    assert "3 of the backcast's 31 days" in gaps and "fitted on 2 of the backcast's days" in overlap


def test_part_of_a_dear_quarters_mark_up_recurs_and_none_is_guessed_for_other_quarters():
    def quarters(april, last="2024-04-28"):
        market = invented_market(after="2024-05-01")
        market.loc[market["interval_start"] >= "2024-04-01", [f"{r} price" for r in MARKET]] *= (
            april
        )
        window = {"calibrate_from": "2024-03-03", "calibrate_to": last}
        found = numbers(dispatched(files_of(market), **WINDOW | window))
        return np.array([[found[f"parameter/quarterly/{r}/{n}"] for n in "1234"] for r in MARKET])

    moved = quarters(april=1.5) - quarters(april=1)
    assert moved[:, 1] - moved[:, 0] == pytest.approx([np.log(1.5) / 4] * 3, abs=0.025)
    assert not moved[:, 2:].any()
    assert not quarters(april=1.5, last="2024-04-03")[:, 1:].any()


def test_the_shipped_fleet_backcasts_months_that_were_not_fitted():
    shared("data/nem")
    source = local.load(ROOT / "benchmarks/nem-backcast.json")
    source.file.components[0].inputs["outage_sets"] = 30
    found = numbers(source.calculate()["backcast"])
    assert found["backcast/error"] < 15
    for region in ("QLD1", "NSW1", "VIC1", "SA1"):
        assert (
            abs(found[f"backcast/negative/{region}"] - found[f"backcast/actual_negative/{region}"])
            < 0.07
        )
        assert found[f"backcast/correlation/{region}"] > 0.75


def test_the_backcast_is_of_the_fleet_that_is_shipped():
    tested, shipped = (
        json.loads((ROOT / name).read_text())["components"][0]["inputs"]
        for name in (
            "benchmarks/nem-backcast.json",
            "examples/starting-points/market-dispatch.json",
        )
    )
    assert {name: tested[name] for name in shipped} == shipped
