import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from hedging.calculations.wholesale.optimum import least_tail_mean, tail_mean
from hedging.calculations.wholesale.search import Costs
from tests.hedging import reference
from tests.hedging.samples import IMPORTED, imported_files, simulated_quarter
from tests.support import figures, run

FRAME = simulated_quarter(3, sets=(6, 3))
RULE = ("base_percentile", "peak_percentile", "cap_fraction")


def search(frame=FRAME, **inputs):
    return run("wholesale-cost", IMPORTED | inputs, imported_files(frame))


def best_rule(found):
    base, peak, cap = (float(found[f"search/best/{name}"]) for name in RULE)
    return base, peak or None, cap


def wec(frame, volumes):
    return reference.costs(frame, volumes).quantile(0.95)


def test_the_best_rule_costs_what_is_claimed_and_no_sampled_rule_beats_it():
    found = figures(search())
    best = wec(FRAME, reference.rule_volumes(FRAME, *best_rule(found)))
    assert float(found["search/best/wec"]) == pytest.approx(best)
    assert best < found["wec"]
    for base, peak, cap in np.random.default_rng(0).integers(0, [21, 21, 16], (15, 3)):
        assert (
            wec(FRAME, reference.rule_volumes(FRAME, base / 20, peak / 20 or None, cap / 10))
            > best - 1e-4
        )


@pytest.mark.parametrize(
    "inputs",
    [{}, {"cap_basis": "year", "obligations": [{"quarter": "2024-Q1", "peak_mw": "1500"}]}],
)
def test_using_the_strategy_gives_its_wec_and_ends_the_offer(inputs):
    first = search(**inputs)
    second = search(**inputs, **first.record.suggestions["best-rule"].changes)
    assert figures(second)["wec"] == pytest.approx(figures(first)["search/best/wec"])
    assert not second.record.suggestions
    found = figures(first)
    assert found["search/reference/tail_mean"] < found["search/best/tail_mean"]


def test_a_saving_that_rests_on_cheap_peak_contracts_comes_with_a_caution():
    def advice(peak_price):
        contracts = [IMPORTED["contracts"][0] | {"peak": peak_price}]
        return search(contracts=contracts).record.suggestions["best-rule"].explanation

    assert "Take care" in advice("5")
    assert "Take care" not in advice(FRAME["price"][reference.in_peak(FRAME)].mean())


def test_the_winner_is_checked_on_sets_that_had_no_part_in_choosing_it():
    seen, unseen = FRAME.query("demand_set % 2 == 1"), FRAME.query("demand_set % 2 == 0")
    volumes = reference.rule_volumes(seen, *best_rule(figures(search(seen))))
    found = figures(search())
    assert float(found["search/best/in_sample"]) == pytest.approx(wec(seen, volumes))
    assert float(found["search/best/out_of_sample"]) == pytest.approx(wec(unseen, volumes))


def test_the_search_changes_no_other_figure_and_a_finer_one_does_no_worse():
    none, standard, fine = (figures(search(search=s)) for s in ("none", "standard", "fine"))
    assert none == {name: value for name, value in standard.items() if "search/" not in name}
    assert fine["search/rules"] > 190_000
    assert float(fine["search/best/wec"]) < float(standard["search/best/wec"]) + 0.05


@given(st.integers(0, 999), st.integers(1, 60), st.floats(0, 1))
def test_batched_percentiles_are_numpys(seed, count, share):
    random = np.random.default_rng(seed)
    costs = Costs(random.normal(60, 20, count), random.normal(0, 0.01, (12, count)))
    strategies = random.uniform(0, 1000, (700, 3, 4))
    expected = np.quantile([costs.hedged(each) for each in strategies], share, axis=1)
    assert costs.percentiles(strategies, share) == pytest.approx(expected, abs=1e-4)


def test_the_tail_mean_takes_a_part_of_the_simulation_at_its_edge():
    assert tail_mean(np.arange(10.0), 0.75) == pytest.approx((9 + 8 + 7 / 2) / 2.5)
    assert tail_mean(np.arange(10.0), 1) == 9


@settings(max_examples=10)
@given(st.integers(0, 999), st.sampled_from([0, 0.5, 0.95, 1]))
def test_the_linear_program_agrees_with_a_direct_search(seed, share):
    spot = np.random.default_rng(seed).gamma(3, 20, 200)
    noise = np.random.default_rng(seed + 1).normal(0, 5, 200)
    costs = Costs(spot + noise, np.array([(62 - spot) / 100, 0 * spot, 0 * spot]))
    tried = np.array([[[0.0], [0], [0]], [[300], [0], [0]]])
    solved = least_tail_mean(costs, share, tried, np.array([-np.inf]))
    direct = minimize_scalar(
        lambda mw: tail_mean(costs.hedged(np.array([mw, 0, 0])), share), bounds=(0, 300)
    )
    assert tail_mean(costs.hedged(solved), share) == pytest.approx(direct.fun, abs=1e-4)


def test_the_linear_program_buys_the_cheapest_cover_that_meets_an_obligation():
    costs = Costs(np.full(5, 50.0), np.repeat([[0.03], [0.02], [0.01]], 5, axis=1))
    tried = np.array([[[200.0], [0], [0]], [[0], [200], [0]], [[0], [0], [200]]])
    assert least_tail_mean(costs, 0.95, tried, np.array([150.0])).ravel() == pytest.approx(
        [0, 0, 150]
    )
