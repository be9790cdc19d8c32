"""From schedules to figures: costs, modes, blocks, failures and links."""

import csv
import gc
from collections import Counter

import highspy
import numpy as np
import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS, Cancelled, Job
from optimiser.state import State
from reserves.calculations.study import plan
from reserves.calculations.study.blocks import Roller
from reserves.calculations.study.outcome import gather
from reserves.calculations.study.study import Study
from reserves.calculations.study.totals import provider_cost
from tests.reserves.fleets import KIND, parsed, series, small_system, solved, study, unit
from tests.support import figures, opened, refusals, run

STUDY = KINDS[KIND]


def numbers(raw):
    return {name: float(value) for name, value in figures(run(KIND, raw)).items()}


def with_margins(raw):
    linked = {"periods": {"from": "study"}, "samples": {"from": "study"}, "rejection_mw": 35}
    margins = {"key": "margins", "kind": "margin-values", "inputs": linked}
    return opened([{"key": "study", "kind": KIND, "inputs": raw}, margins])


def test_figures_equal_the_methods_sums_over_the_schedules():
    raw = small_system(2, following_mw=10, largest_unit_share=0.9)
    raw["units"][1] |= {"following_raise_mw": 10, "following_lower_mw": 10}
    raw["units"][3] |= {"spinning_mw": 5}
    cases, found = vars(solved(raw)), numbers(raw)
    hour = np.arange(96) % 48 / 2
    for period, within in {
        "peak": (hour >= 8) & (hour < 22),
        "off-peak": (hour < 8) | (hour >= 22),
    }.items():
        none, both, cost = cases["none"], cases["both"], {}
        for name, s in cases.items():
            extra = s.running_cost + s.start_cost - none.running_cost - none.start_cost
            cost[name] = (extra + (none.output - s.output) / 2 * s.price)[:3, within].sum()
        capacity = 0.9 * both.output.max(axis=0)[within]
        deduction = (40 + both.following_raise[1] + both.spinning[3])[within]
        interaction = cost["both"] - cost["spinning"] - cost["rejection"]
        due = cost["spinning"] + interaction * capacity.mean() / (capacity.mean() + 35)
        assert abs(due) > 100
        assert found[f"availability_cost/{period}/S01"] == approx(due)
        assert found[f"capacity/{period}"] == approx(capacity.mean())
        assert found[f"price/{period}"] == approx(both.price[within].mean())
        value = (both.price[within] * (capacity.mean() - deduction) / 2).sum()
        assert found[f"margin/{period}"] == approx(due / value)


def test_the_cost_split_worked_by_hand():
    units = [
        unit("Own", 10, 200),
        unit("Cover", 30, 20, 10, no_load_gj=100, start_cost=70, spinning_mw=10),
        unit("Rival", 50, owner="Private"),
    ]
    found = numbers(study(units, [150], interruptible_mw=60, largest_unit_share=0.7))
    # Own falls to 100 MW, Cover gives 10 and holds 10, and Rival sells the other 40 at $50.
    assert found["cost/starts/spinning"] == approx(70)
    assert found["cost/efficiency/spinning"] == approx((100 + 10 * (30 - 10)) / 2)
    assert found["cost/forgone_sales/spinning"] == approx(40 / 2 * (50 - 10), abs=0.01)
    assert found["cost/spinning"] == approx(found["availability_cost"], abs=0.01)
    assert "margin/off-peak" not in found


def test_shortages_are_always_reported():
    result = run(KIND, study([unit("A", 10)], [50, 130], interruptible_mw=40))
    found = figures(result)
    assert (found["shortage_hours/spinning/both"], found["shortage_hours/spinning/none"]) == (
        0.5,
        0,
    )
    assert (found["shortage_hours/energy/none"], found["unserved_mwh/none"]) == (0.5, 15)
    assert any("not served" in warning for warning in result.record.warnings)


def test_with_no_reserve_required_the_cases_cost_the_same_and_there_is_no_margin():
    found = numbers(study([unit("A", 10)], [50], largest_unit_share=0, interruptible_mw=0))
    assert (found["system_cost/both"], found["availability_cost"]) == (250, 0)
    assert "margin/peak" not in found


def test_numbers_beyond_the_solver_are_refused_with_their_day():
    message = refusals(KIND, study([unit("A", 10, "1e16", 1, start_cost=1)], [50]))[""]
    assert message.startswith("1 Jul 2015") and "sizes and units" in message


def test_a_relaxed_study_is_labelled_an_estimate_and_costs_less():
    results = with_margins(small_system(1, commitment="relaxed")).calculate()
    for each in results.values():
        assert "on a relaxed estimate" in each.record.sentences()[0]
    result = results["study"]
    assert "optimality_gap" not in figures(result)
    assert figures(result)["system_cost/both"] < numbers(small_system(1))["system_cost/both"]


def test_a_sampled_study_no_longer_than_its_exact_days_is_exact():
    assert numbers(small_system(1, commitment="sampled")) == numbers(small_system(1))


def test_the_gap_bounds_how_far_a_day_is_from_the_least_cost():
    raw = small_system(1)
    raw["units"] += [raw["units"][2] | {"unit": f"T{n}", "heat_rate": 46 + n} for n in range(3)]
    loose, tight = numbers(raw | {"gap": 0.05}), numbers(raw | {"gap": 0})
    assert loose["optimality_gap"] > 1 > tight["optimality_gap"]
    for case in ("none", "spinning", "rejection", "both"):
        excess = loose[f"system_cost/{case}"] - tight[f"system_cost/{case}"]
        assert -0.5 < excess < loose[f"optimality_gap/{case}"] + 0.5


def test_a_sampled_study_is_the_relaxed_one_corrected_by_its_paired_days():
    raw = small_system(4, samples=2, commitment="sampled", exact_days=3)
    laid_out = Study(parsed(raw))
    days = [day for block in plan.blocks(laid_out) for day in Roller(laid_out, block, Job()).days()]

    def cost(s):
        return (s.running_cost + s.start_cost).sum() + 500 * s.shortages.sum()

    differences = [
        cost(day.pair[0]["both"]) - cost(day.pair[1]["both"]) for day in days if day.pair
    ]
    assert len(differences) == 3
    sampled, relaxed = numbers(raw), numbers(raw | {"commitment": "relaxed"})
    correction = sampled["system_cost/both"] - relaxed["system_cost/both"]
    assert correction == approx(4 * np.mean(differences))
    assert correction > 0
    prices = [day.pair[0]["both"].price - day.pair[1]["both"].price for day in days if day.pair]
    spread = np.std([price[16:44].mean() for price in prices], ddof=1) / 3**0.5
    assert sampled["price_error/peak"] >= sampled["price_correction_error/peak"] == approx(spread)
    margins = [sampled[f"margin/peak/S0{n}"] for n in (1, 2)]
    between, joined = np.std(margins, ddof=1) / 2**0.5, sampled["margin_correction_error/peak"]
    assert joined > 0
    assert sampled["margin_error/peak"] == approx(np.hypot(between, joined))


def test_exact_days_are_spread_over_seasons_day_types_and_samples():
    raw = small_system(1, samples=10, commitment="sampled") | {"load": {"files": ["load.csv"]}}
    laid_out = Study(parsed(raw, {"load.csv": series([300] * 366 * 48, "2015-07-01")}))
    paired = plan.paired_days(laid_out)
    dates = [laid_out.days[day].item() for _, day in paired]
    assert set(Counter(sample for sample, _ in paired).values()) == {4}
    assert all(8 <= count <= 12 for count in Counter(d.month % 12 // 3 for d in dates).values())
    assert sum(date.weekday() >= 5 for date in dates) in (11, 12)


def test_a_relaxed_state_rounds_to_one_that_a_fleet_could_be_in():
    fleet = Study(
        parsed(study([unit(n, 10, min_mw=20, min_up_hours=2) for n in "AB"], [1]))
    ).system.fleet
    whole = State(np.array([[1, 0.2, 0.6, 0.7], [0, 1, 0.6, 0.4]]), np.array([35, 30])).whole(fleet)
    assert whole.on.tolist() == [[0, 0, 1, 1], [1, 1, 1, 0]]
    assert whole.output == approx([50, 0])


@pytest.mark.parametrize(("commitment", "days"), [("relaxed", 7), ("exact", 3)])
def test_the_joins_between_blocks_do_not_move_the_answer(commitment, days):
    raw = small_system(days, commitment=commitment)
    unbroken, joined = numbers(raw), numbers(raw | {"block_days": 2})
    for name in ("system_cost/none", "system_cost/both", "availability_cost", "margin/peak"):
        assert joined[name] == approx(unbroken[name], rel=1e-4)


def test_parts_give_the_same_arrays_in_any_order_and_count_their_days():
    inputs = parsed(small_system(3, samples=2, commitment="relaxed", block_days=2))
    names = STUDY.split(inputs)
    first = {name: STUDY.solve_part(inputs, name, Job()) for name in names}
    for name in reversed(names):
        np.testing.assert_equal(STUDY.solve_part(inputs, name, Job()), first[name])
    assert STUDY.describe_parts(inputs, names[:3]) == "5 of 6 days solved"


def test_a_block_frees_its_solvers_without_waiting_for_the_collector():
    inputs = parsed(small_system(1))
    gc.collect()
    gc.disable()
    try:
        STUDY.solve_part(inputs, STUDY.split(inputs)[0], Job())
        assert not [held for held in gc.get_objects() if type(held) is highspy.Highs]
    finally:
        gc.enable()


def test_the_estimate_grows_with_the_work():
    def seconds(**more):
        return STUDY.estimate(parsed(small_system(14, exact_days=2, **more)))

    assert 0 < seconds(commitment="relaxed") < seconds(commitment="sampled") < seconds()
    assert seconds(samples=3) == approx(3 * seconds())


def test_a_failed_solve_names_its_day():
    stuck = unit("Stuck", 10, min_mw=60, min_up_hours=2)
    raw = study([stuck], [80, 10], "2015-07-01 23:30", look_ahead_hours=0)
    assert "2 Jul 2015 could not be solved (sample 1, both reserves): no" in refusals(KIND, raw)[""]


@pytest.mark.parametrize("commitment", ["relaxed", "exact"])
def test_a_solve_that_stops_at_its_time_limit_names_its_day(commitment):
    raw = small_system(1, commitment=commitment, time_limit_seconds="0.000001")
    message = refusals(KIND, raw)[""]
    assert message.startswith("1 Jul 2015") and "time limit" in message


def test_cancelling_reaches_into_a_long_solve():
    inputs, calls = parsed(small_system(1)), []

    def progress(fraction, message):
        calls.append(message)
        # The first call comes before the first case, and the second from inside its search.
        if len(calls) == 2:
            raise Cancelled

    with pytest.raises(Cancelled) as caught:
        STUDY.solve_part(inputs, STUDY.split(inputs)[0], Job(progress))
    assert "listen" in [entry.name for entry in caught.traceback]


def test_margin_values_linked_to_a_study_give_the_studys_figures():
    raw = small_system(2, samples=2, commitment="sampled", exact_days=2)
    linked = {"periods": {"from": "study"}, "samples": {"from": "study"}}
    linked["rejection_mw"] = {"from": "study", "figure": "rejection_mw"}
    route = {"load_factor": 1, "fixed_share": 1, "routes": [{"route": "Haul", "toll": "0.1"}]}
    raw["units"][1]["transport"] = {"from": "gas", "figure": "total/Haul"}
    results = opened(
        [
            {"key": "margins", "kind": "margin-values", "inputs": linked},
            {"key": "study", "kind": KIND, "inputs": raw},
            {"key": "gas", "kind": "gas-transport", "inputs": route},
        ]
    ).calculate()
    assert "margin_error/peak" in figures(results["margins"])
    assert figures(results["margins"]).items() <= figures(results["study"]).items()


def test_the_charted_day_adds_up_to_its_load_and_downloads_as_text():
    raw = small_system(2, commitment="relaxed", chart_day="2015-07-02")
    raw["units"][0]["unit"] = "=1+1"
    result = run(KIND, raw)
    load = [row["mw"] for row in raw["load"][48:]]
    charts = {chart.title: chart for chart in result.record.charts}
    for words in ("with", "without"):
        series = charts[f"Dispatch {words} spinning reserve, 2 Jul 2015"].series
        assert np.sum([line.y for line in series], axis=0) == approx(load)
    rows = list(csv.DictReader("".join(STUDY.downloads["day"].write(result.arrays)).splitlines()))
    assert (len(rows), rows[0]["unit"]) == (4 * 48 * 4, "'=1+1")
    assert sum(float(row["output_mw"]) for row in rows) == approx(4 * sum(load), abs=0.1)


def test_samples_solved_together_give_what_they_give_apart(monkeypatch):
    raw = small_system(2, samples=3, commitment="relaxed")
    apart = numbers(raw)
    monkeypatch.setattr(plan, "FEWEST_BLOCKS", 1)
    monkeypatch.setattr(plan, "MOST_TOGETHER", 2)
    inputs = parsed(raw)
    assert STUDY.split(inputs) == ["0:0:2:2", "2:0:2"]
    assert STUDY.describe_parts(inputs, ["0:0:2:2"]) == "4 of 6 days solved"
    together = numbers(raw)
    margins = [f"margin/peak/S0{n}" for n in (1, 2, 3)]
    assert len({apart[name] for name in margins}) > 1
    for name in (*margins, "system_cost/both", "availability_cost"):
        assert together[name] == approx(apart[name], rel=1e-4)


def test_one_sample_states_its_exact_days_error_beside_the_answer_and_reports_progress(monkeypatch):
    monkeypatch.setattr("reserves.calculations.margins.report.UNSURE", 0)
    told = []
    raw = small_system(3, commitment="sampled", exact_days=2)
    results = with_margins(raw).calculate(lambda fraction, message: told.append(fraction))
    error = results["study"].record.figure("margin_correction_error/peak").show()
    for result in results.values():
        assert result.record.sentences()[0].endswith(f"a standard error of at least {error}.")
        assert "margin_error/peak" not in figures(result)
        assert "peak margin is too uncertain" in result.record.warnings[0]
    # The study is one block, and its two exact days are nearly all of the work.
    assert told == sorted(told)
    assert max(np.diff(told)) < 0.15


def test_a_margins_correction_error_is_the_spread_of_each_exact_days_effect_on_it():
    inputs = parsed(small_system(4, commitment="sampled", exact_days=3))
    parts = {name: STUDY.solve_part(inputs, name, Job()) for name in STUDY.split(inputs)}
    outcome = gather(Study(inputs), Job(part=parts.__getitem__))
    means = {name: outcome.mean(name) for name in outcome.sums}
    capacity = means["capacity"] / means["hours"]

    def margin(t):
        only, other, both = (provider_cost(t, case) for case in ("spinning", "rejection", "both"))
        cost = only + (both - only - other) * capacity / (capacity + 35)
        return cost / (t["capacity"] / t["hours"] * t["price"] - t["deducted_value"])

    nudged = [
        {n: means[n] + 1e-5 * d[day] for n, d in outcome.differences.items()} for day in range(3)
    ]
    effects = [(margin(totals) - margin(means)) / 1e-5 for totals in nudged]
    expected = 4 * np.std(effects, axis=0, ddof=1) / 3**0.5
    assert outcome.correction_errors(35)[0]["margin"] == approx(expected, rel=1e-3)
