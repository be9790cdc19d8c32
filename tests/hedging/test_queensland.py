"""The 2021-22 determination for Queensland, on AEMO's and the Bureau's own files."""

import numpy as np
import pytest

from determinations.core import local
from hedging.calculations.market import loads
from tests.support import figures, meet_case, shared


@pytest.fixture(scope="module")
def full():
    return local.load(shared("cases/qld-wec-full.json"))


@pytest.mark.parametrize(
    "name", ["qld-wec-from-history", "qld-energy-costs-2021-22", "worked-energy-cost"]
)
def test_case(name):
    meet_case(f"{name}.json")


def test_three_seeds_meet_the_full_case_and_agree_within_a_dollar_and_a_half(full):
    wecs = []
    for seed in (3, 2, 1):
        full.file.components[0].inputs["seed"] = seed
        results = full.calculate()
        for component in full.file.components:
            assert not list(local.missed_expectations(component, results[component.key].record))
        wecs.append(figures(results["energex"])["wec"])
    assert 0 < max(wecs) - min(wecs) < 1.5


def test_the_moved_profile_is_near_the_formula_that_made_the_stand_in(full, monkeypatch):
    grow, rooftop = loads.grow, []
    monkeypatch.setattr(loads, "grow", lambda *given: rooftop.append(given[-1]) or grow(*given))
    arrays = full.calculate()["market"].arrays
    exact = np.exp(4.64739 + 0.000328941 * arrays["load_0"] - 0.00015944 * rooftop[0])
    assert np.sqrt(np.mean((arrays["load_1"] - exact) ** 2)) < 0.06 * exact.mean()
    assert np.median(rooftop[0].max(axis=1)) == pytest.approx(3000)
