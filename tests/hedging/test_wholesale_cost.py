from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.hedging.samples import IMPORTED, imported_files, simulated_quarter
from tests.support import figures, meet_case, refusals, run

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


def test_an_obligation_tops_caps_up_to_the_peak():
    found = cost(simulated_quarter(), obligations=[{"quarter": "2024-Q1", "peak_mw": "2000"}])
    assert sum(found[f"volume/{product}/2024-Q1"] for product in ("base", "peak", "cap")) == 2000


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.drop(index=5), "has no interval ending 1 Jan 2024 06:00"),
        (lambda f: f[f["interval_end"] < "2024-03-01"], "not whole quarters"),
        (lambda f: f.assign(price=f["price"].where(f.index != 7)), "line 9, column price"),
        (lambda f: f.assign(load=np.arange(len(f))), "differs between the outage sets"),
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
