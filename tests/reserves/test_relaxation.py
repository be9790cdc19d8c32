"""Rows that bind only while units may be partly on."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from optimiser.model import Model
from optimiser.solver import Limits, Solver
from optimiser.state import State
from optimiser.system import CASES
from reserves.calculations.study.study import Study
from tests.reserves.fleets import parsed, relaxed_day, study, unit

DEAR = unit("Dear", 500, 500)


def test_a_unit_partly_on_gives_only_that_part_of_its_response():
    cover = unit("Cover", 50, 200, no_load_gj=100, spinning_mw=40)
    raw = study([unit("Big", 10), cover], [100], interruptible_mw=60)
    # The 10 MW needed is a quarter of its response, though a twentieth of its range.
    assert relaxed_day(raw, "spinning").on[1] == approx([0.25])


def test_a_unit_partly_on_has_only_that_part_of_its_range():
    raw = study([unit("A", 10, 200, no_load_gj=100), DEAR], [50])
    assert relaxed_day(raw).on[0] == approx([0.25])


def test_a_unit_partly_on_has_only_that_part_of_each_chord_of_its_heat_curve():
    curved = unit("Curved", 10, 90, no_load_gj=1000, heat_square=0.3)
    day = relaxed_day(study([curved, DEAR], [30]))
    # Its average cost is least at 60 MW, so it is half on. It cannot be a third on, and give all
    # 30 MW at the first chord's cost.
    assert day.on[0] == approx([0.5])
    assert day.running_cost[0] == approx([0.5 * (1000 + 10 * 60 + 0.3 * 60**2) / 2])


def follower(name, up, down, **more):
    responses = {"following_raise_mw": up, "following_lower_mw": down}
    return unit(name, 50, **{"no_load_gj": 100} | responses | more)


@pytest.mark.parametrize(
    ("up", "down", "span"),
    [(50, 80, 200), (80, 50, 200), (80, 80, 100)],
    ids=["raise", "lower", "both"],
)
def test_load_following_that_one_unit_cannot_give_takes_two_whole_units(up, down, span):
    followers = [follower(name, up, down, max_mw=span) for name in "AB"]
    raw = study([unit("Base", 10, 500), *followers], [300], following_mw=57)
    assert relaxed_day(raw).on[1:].sum() == approx(2)


@pytest.mark.parametrize("seed", range(12))
def test_the_added_rows_cut_off_no_real_schedule(seed):
    random = np.random.default_rng(seed)
    units = [
        follower(
            f"F{n}", *random.integers(5, 70, 2).tolist(), min_mw=10, must_run=n == 0,
            max_mw=int(random.integers(60, 120)), no_load_gj=int(random.integers(50, 900)),
            outage_rate=0.2, repair_hours=0.5, partial_rate=0.3, partial_mw=30,
            partial_repair_hours=0.5,
        )
        for n in range(5)
    ]  # fmt: skip
    offered = min(sum(u[f"following_{way}_mw"] for u in units) for way in ("raise", "lower"))
    following = int(random.integers(20, offered))
    raw = study([unit("Base", 10, 500), *units], [300] * 4, following_mw=following)
    laid_out = Study(parsed(raw))
    _, window = next(laid_out.windows(0, laid_out.studied))

    def costs(tight):
        model, solver = Model(replace(laid_out.system, tight=tight), window), Solver(Limits(0, 60))
        solver.load(model)
        bounds = model.bounds(CASES[-1], State.cold(laid_out.system.fleet))
        return [
            model.program.cost @ solve(bounds).values for solve in (solver.relaxed, solver.exact)
        ]

    (loose, least), (tight, exact) = costs(False), costs(True)
    assert exact == approx(least, abs=0.01)
    assert loose - 0.01 <= tight <= exact + 0.01
