import numpy as np
import pytest

from hedging.examples import invented_history
from tests.hedging.samples import CONTRACTS, HISTORY, MARKET, as_files, history_files
from tests.support import figures, meet_case, refusals, run


def simulate(files=None, **inputs):
    return run("market-simulation", MARKET | inputs, files or history_files())


def test_queensland_from_history_alone():
    meet_case("qld-wec-from-history.json")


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
