import pandas as pd
import pytest

from hedging.examples import invented_history
from tests.hedging import reference
from tests.hedging.samples import (
    HISTORY,
    IMPORTED,
    LOAD,
    as_files,
    history_files,
    imported_files,
    linked_pair,
    simulated_quarter,
)
from tests.support import figures, opened, refusals, run

BACKTEST = IMPORTED | {"backtest_prices": {"files": [HISTORY]}, "backtest_load": {"files": [LOAD]}}
VOLUMES = reference.rule_volumes(simulated_quarter(), 0.6, 0.7, 1)


def backtest(actual, **inputs):
    return run("wholesale-cost", BACKTEST | inputs, imported_files() | as_files(actual))


def test_a_year_that_repeats_the_dearest_simulation_costs_what_it_did():
    frame = simulated_quarter()
    dearest = reference.costs(frame, VOLUMES).idxmax()
    actual = frame.set_index(["demand_set", "outage_set"]).loc[dearest].reset_index(drop=True)
    found = figures(backtest(actual.assign(demand=6000)))
    assert found["backtest/cost"] == pytest.approx(found["wec_max"])
    assert found["backtest/rank"] >= 0.75


def test_caps_pay_on_five_minute_prices():
    actual = simulated_quarter(7, minutes=5, sets=(1, 1)).assign(demand=6000)
    expected = reference.costs(actual, VOLUMES).iloc[0]
    assert float(figures(backtest(actual))["backtest/cost"]) == pytest.approx(expected)


def test_another_year_takes_its_own_calendar_and_futures(monkeypatch):
    actual = invented_history("2020-01-01", "2020-04-01").assign(demand_set=1, outage_set=1)
    monkeypatch.setattr(reference, "HOLIDAYS", pd.to_datetime(["2020-01-01", "2020-01-27"]))
    futures = [{"quarter": "2020-Q1", "base": "190", "peak": "200", "cap": "20"}]
    result = backtest(actual, backtest_year="2019-20", backtest_contracts=futures)
    expected = reference.costs(actual, VOLUMES, prices=(190, 200, 20)).iloc[0]
    assert float(figures(result)["backtest/cost"]) == pytest.approx(expected)
    assert any("outside the simulated range" in warning for warning in result.record.warnings)


def test_the_regions_own_demand_needs_no_load_file():
    history, pair = invented_history("2019-07-01", "2020-07-01"), linked_pair()
    pair[1]["inputs"] |= {
        "profile": "region",
        "backtest_prices": {"files": ["actual.csv"]},
        "backtest_year": "2019-20",
    }
    files = history_files() | {"actual.csv": as_files(history)[HISTORY]}
    found = figures(opened(pair, files).calculate()["cost"])
    weighted = (history["price"] * history["demand"]).sum() / history["demand"].sum()
    assert float(found["backtest/unhedged"]) == pytest.approx(weighted)


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({}, "backtest_prices", "a gap from 1 Jan 2024 00:00"),
        (
            {"backtest_year": "2020", "backtest_load": None},
            "backtest_load",
            "needs the actual load",
        ),
        ({"backtest_prices": None}, "backtest_prices", "A backtest needs these"),
        (
            {"backtest_year": "2020", "backtest_contracts": IMPORTED["contracts"]},
            "backtest_contracts",
            "no futures prices for 2020-Q1",
        ),
    ],
)
def test_a_backtest_that_lacks_something_says_what(inputs, path, words):
    files = imported_files() | history_files()
    assert words in refusals("wholesale-cost", BACKTEST | inputs, files)[path]


def test_a_missing_interval_is_never_read_as_zero():
    files = imported_files() | as_files(invented_history("2024-01-01", "2024-04-01").drop(index=50))
    assert (
        "gap from 2 Jan 2024 01:00"
        in refusals("wholesale-cost", BACKTEST, files)["backtest_prices"]
    )


def test_a_load_of_another_size_is_queried():
    actual = simulated_quarter(7, sets=(1, 1)).assign(demand=6000)
    warned = [
        any("load averages" in text for text in backtest(each).record.warnings)
        for each in (actual, actual.assign(load=actual["load"] / 2))
    ]
    assert warned == [False, True]
