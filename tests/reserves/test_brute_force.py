"""Small random fleets against every commitment, each dispatched by a program written apart."""

from copy import deepcopy
from functools import cache
from itertools import product
from math import inf

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from reserves.calculations.study.study import Study
from tests.reserves.checker import contingencies, minimum_times, number, violations
from tests.reserves.fleets import KIND, parsed, solved, study, unit
from tests.support import figures, run

CASES = ("none", "spinning", "rejection", "both")
HELD = ("spinning_mw", "rejection_mw", "following_raise_mw", "following_lower_mw")


def random_study(seed, count, steps, ramps):
    random = np.random.default_rng(seed)

    def between(low, high):
        return int(random.integers(low, high + 1))

    units = [
        unit(
            f"U{g}", between(10, 60), between(70, 140), between(5, 45),
            owner="State" if g != 1 else "Private", no_load_gj=between(0, 400),
            vom=between(0, 8), start_cost=between(0, 1500), slow=random.random() < 0.3,
            min_up_hours=between(0, 3) / 2, min_down_hours=between(0, 3) / 2,
            **{name: between(8, 60) for name in HELD},
            **({"ramp_up": between(5, 25) / 10, "ramp_down": between(5, 25) / 10} if ramps else {}),
        )
        for g in range(count)
    ]  # fmt: skip
    units[0]["must_run"] = seed % 3 == 0
    if seed % 4 == 1:
        units[0]["contingency"] = units[1]["contingency"] = "Pair"
    load = [between(50, 70 * count) for _ in range(steps)]
    # Across midnight, so that the look-ahead and the hand-over are tested too.
    return study(
        units, load, "2015-07-01 23:00", interruptible_mw=between(10, 60),
        following_mw=between(0, 15), rejection_mw=between(0, 50),
    )  # fmt: skip


def dispatch(raw, case, on, load):
    """The least cost of running a commitment, by [unit][step], leaving out its starts."""
    units, steps = raw["units"], range(len(load))
    everyone = range(len(units))
    fast = [g for g in everyone if not units[g]["slow"]]
    cost, bounds, at_most, equal, fixed = {}, {}, [], [], 0
    for t in steps:
        for g, u in enumerate(units):
            cost["p", g, t], bounds["p", g, t] = (u["heat_rate"] + u["vom"]) / 2, None
            fixed += on[g][t] * u["no_load_gj"] / 2
            for name in HELD:
                barred = name == "rejection_mw" and u["owner"] != "State"
                bounds[name, g, t] = 0 if barred else u[name] * on[g][t]
            spin, reject, up, down = ((name, g, t) for name in HELD)
            at_most.append(({("p", g, t): 1, spin: 1, up: 1}, u["max_mw"] * on[g][t]))
            at_most.append(({("p", g, t): -1, reject: 1, down: 1}, -u["min_mw"] * on[g][t]))
            if "ramp_up" in u and (t or not u.get("must_run")):
                rise = {("p", g, t): 1} | ({("p", g, t - 1): -1} if t else {})
                starting, stopping = not (t and on[g][t - 1]), not on[g][t]
                at_most.append((rise, max(30 * u["ramp_up"], starting * u["min_mw"])))
                fall = {key: -weight for key, weight in rise.items()}
                at_most.append((fall, max(30 * u["ramp_down"], stopping * u["min_mw"])))
        for name in ("p", *HELD):
            cost["short", name, t], bounds["short", name, t] = 5000 if name == "p" else 500, None
        for name in ("p", *HELD[2:]):
            terms = {(name, g, t): 1 for g in everyone} | {("short", name, t): 1}
            equal.append((terms, load[t] if name == "p" else raw["following_mw"]))
        for lost in contingencies(units) if case in ("spinning", "both") else ():
            terms = {("p", g, t): 0.7 for g in lost} | {("short", HELD[0], t): -1}
            terms |= {(HELD[0], g, t): -1 for g in everyone if g not in lost}
            terms |= {(HELD[2], g, t): -1 for g in fast if g not in lost}
            at_most.append((terms, raw["interruptible_mw"]))
        if case in ("rejection", "both"):
            terms = {(HELD[1], g, t): -1 for g in everyone} | {(HELD[3], g, t): -1 for g in fast}
            at_most.append((terms | {("short", HELD[1], t): -1}, -raw["rejection_mw"]))

    def matrix(rows):
        return [[terms.get(key, 0) for key in bounds] for terms, _ in rows], [b for _, b in rows]

    costs, limits = [cost.get(key, 0) for key in bounds], [(0, most) for most in bounds.values()]
    answer = linprog(costs, *matrix(at_most), *matrix(equal), bounds=limits)
    return answer.fun + fixed if answer.success else inf


def least_cost(raw, case):
    load, units = [row["mw"] for row in raw["load"]], raw["units"]

    def patterns(u):
        every = product((1,) if u.get("must_run") else (0, 1), repeat=len(load))
        return [on for on in every if not any(minimum_times(u, on, [1] * len(load)))]

    @cache
    def one_step(t, on):
        return dispatch(raw, case, [[value] for value in on], load[t : t + 1])

    def cost(on):
        starts = sum(
            number(u, "start_cost")
            * sum(a < b for a, b in zip((bool(u.get("must_run")), *row), row, strict=False))
            for u, row in zip(units, on, strict=True)
        )
        if "ramp_up" in units[0]:
            return starts + dispatch(raw, case, on, load)
        return starts + sum(one_step(*step) for step in enumerate(zip(*on, strict=True)))

    return min(map(cost, product(*map(patterns, units))))


@pytest.mark.parametrize(("count", "steps", "ramps"), [(3, 4, False), (2, 3, True)])
@pytest.mark.parametrize("seed", range(6))
def test_no_commitment_is_cheaper_than_the_studys(seed, count, steps, ramps):
    raw = random_study(seed, count, steps, ramps)
    found = figures(run(KIND, raw))
    for case in CASES:
        assert float(found[f"system_cost/{case}"]) == approx(least_cost(raw, case), abs=0.05)
    solved(raw)


@pytest.mark.parametrize("seed", range(4))
def test_the_checker_passes_random_fleets_with_outages_over_days(seed):
    raw = random_study(seed, 4, 24, ramps=True) | {"gap": 0.05, "look_ahead_hours": 3}
    for row in raw["units"]:
        row |= {"outage_rate": 0.1, "repair_hours": 1.5, "heat_square": 0.05}
        row |= {"partial_rate": 0.2, "partial_mw": 20, "partial_repair_hours": 2}
    for step, row in enumerate(raw["load"]):
        row["mw"] = 200 + 90 * np.sin(step / 7)
    capacity, _ = Study(parsed(raw)).conditions(0, slice(None))
    assert (capacity == 0).any()
    assert (solved(raw).both.output[capacity == 0] == 0).all()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"max_mw": 60}, "above maximum"),
        ({"min_mw": 45}, "below minimum"),
        ({"ramp_up": 0.1}, "ramp up"),
        ({"ramp_down": 0.1}, "ramp down"),
        ({"min_up_hours": 2}, "minimum up time"),
        ({"min_down_hours": 2}, "minimum down time"),
        ({"must_run": True}, "must run"),
        ({"start_cost": 5}, "start cost"),
        ({"vom": 5}, "running cost"),
        ({"interruptible_mw": 0}, "spinning reserve"),
        ({"rejection_mw": 5}, "load rejection"),
        ({"following_mw": 5}, "load following"),
        ({"export_limits": [{"units": ["A"], "limit_mw": 50}]}, "export limit"),
        ({"fuels": [{"fuel": "gas", "price": 1, "daily_limit_gj": 9}]}, "fuel limit"),
    ],
)
def test_the_checker_catches_a_schedule_made_for_looser_inputs(change, fault):
    raw = study([unit("A", 10, min_mw=20), unit("B", 50)], [90, 40, 10, 90])
    schedule, laid_out = solved(raw).both, Study(parsed(raw))
    strict = deepcopy(raw)
    (strict if change.keys() <= {*raw, "export_limits"} else strict["units"][0]).update(change)
    capacity = np.array([[row["max_mw"]] * 4 for row in strict["units"]])
    faults = violations(strict, "both", schedule, laid_out.starts.tolist(), capacity, laid_out.load)
    assert any(fault in text for text in faults)
