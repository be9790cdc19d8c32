"""Each constraint in a study where it binds. `solved` also has the checker pass every schedule."""

import numpy as np
import pytest
from pytest import approx

from optimiser.model import Model
from optimiser.solver import Limits, Solver
from optimiser.state import State
from optimiser.system import CASES, Window
from reserves.calculations.study.fleet import build_system
from tests.reserves.fleets import parsed, series, solved, study, unit

DEAR = unit("Dear", 50, 500)
BEFORE_MIDNIGHT = "2015-07-01 23:00"


def test_the_cheapest_unit_runs_first_and_the_marginal_one_sets_the_price():
    none = solved(study([unit("Cheap", 10), DEAR], [60, 130])).none
    assert none.output == approx(np.array([[60, 100], [0, 30]]))
    assert none.price == approx([10, 50], abs=1e-3)


def test_the_price_leaves_out_start_and_no_load_costs():
    none = solved(study([unit("A", 10, no_load_gj=100, start_cost=500), DEAR], [80, 80])).none
    assert none.price == approx([10, 10], abs=1e-3)


def test_the_price_stays_within_the_floor_and_the_cap():
    raw = study([unit("A", 0, vom=-40)], [50, 130], price_floor=-25, price_cap=300)
    none = solved(raw).none
    assert none.price == approx([-25, 300])
    assert none.unserved[0] == approx([0, 30])


def test_a_unit_stays_off_when_the_load_is_below_its_minimum():
    assert solved(study([unit("A", 10, min_mw=50), DEAR], [40, 50])).none.output[0] == approx(
        [0, 50]
    )


def test_a_heat_curve_is_followed_until_its_slope_passes_the_next_unit():
    curved = unit("Curved", 10, 90, heat_square=0.3)
    none = solved(study([curved, DEAR], [150])).none
    # The three chords cost 19, 37 and 55 $/MWh.
    assert none.output[0] == approx([60])
    assert none.running_cost[0] == approx([(10 * 60 + 0.3 * 60**2) / 2])


def test_a_loss_factor_moves_the_merit_order_but_not_the_cost():
    far, near = unit("Far", 40, loss_factor=0.8), unit("Near", 45)
    none = solved(study([far, near], [120])).none
    assert none.output[:, 0] == approx([20, 100])
    assert none.running_cost[0] == approx([20 * 40 / 2])
    assert none.price == approx([50], abs=1e-3)


@pytest.mark.parametrize(("start_cost", "output"), [(1900, 50), (2100, 0)])
def test_a_unit_starts_only_if_it_saves_its_start_cost(start_cost, output):
    raw = study([unit("A", 10, start_cost=start_cost), DEAR], [50, 50])
    assert solved(raw).none.output[0] == approx([output, output])


def test_a_must_run_unit_runs_at_a_loss_and_pays_only_for_later_starts():
    forced = unit("Forced", 90, min_mw=30, must_run=True, start_cost=700)
    out = [{"unit": "Forced", "first_day": "2015-07-02", "last_day": "2015-07-02"}]
    none = solved(study([forced, DEAR], [80] * 52, BEFORE_MIDNIGHT, maintenance=out)).none
    assert none.output[0] == approx([30] * 2 + [0] * 48 + [30] * 2)
    assert none.start_cost[0] == approx([0] * 50 + [700, 0])


def test_a_minimum_up_time_holds_across_midnight():
    peaker = unit("Peaker", 60, min_mw=20, min_up_hours=2)
    raw = study(
        [unit("Base", 10), peaker], [50, 150, 50, 50, 50, 50], BEFORE_MIDNIGHT, look_ahead_hours=0
    )
    assert solved(raw).none.on[1] == approx([0, 1, 1, 1, 1, 0])


def test_a_minimum_down_time_keeps_a_unit_off():
    slow = unit("Slow", 10, min_mw=50, min_down_hours=1.5)
    none = solved(study([slow, DEAR], [90, 90, 90, 10, 60, 60, 60])).none
    assert none.on[0] == approx([1, 1, 1, 0, 0, 0, 1])


def in_windows_of_four(units, capacity):
    system = build_system(parsed(study(units, [80])))
    capacity, state, on = np.array(capacity, float), State.cold(system.fleet), []
    for first in (0, 4):
        window = Window(
            kept=4,
            load=np.full((1, 4), 80.0),
            capacity=capacity[:, first : first + 4],
            capacity_before=capacity[:, max(first - 1, 0)],
            summer=np.zeros(4, bool),
            day=np.zeros(4, int),
        )
        model, solver = Model(system, window), Solver(Limits(0, 60))
        solver.load(model)
        schedule = model.schedule(solver.exact(model.bounds(CASES[0], state)), state)
        state = state.then(schedule.on, schedule.output)
        on += schedule.on[0].tolist()
    return on


def test_a_unit_forced_off_at_step_4_stays_off_at_steps_5_and_6():
    units = [unit("A", 10, min_mw=20, min_down_hours=1.5), DEAR]
    capacity = [[100, 100, 100, 0, 100, 100, 100, 100], [500] * 8]
    assert in_windows_of_four(units, capacity) == approx([1, 1, 1, 0, 0, 0, 1, 1])


def test_an_outage_overrides_a_minimum_up_time_and_a_ramp():
    units = [unit("A", 10, min_mw=20, min_up_hours=4, ramp_down=0.1), DEAR]
    capacity = [[100, 100, 100, 100, 0, 100, 100, 100], [500] * 8]
    assert in_windows_of_four(units, capacity) == approx([1, 1, 1, 1, 0, 1, 1, 1])


@pytest.mark.parametrize("more", [{}, {"min_mw": 10}, {"start_cost": 1}])
def test_a_unit_off_at_the_start_gives_at_most_one_ramp_in_step_1(more):
    raw = study([unit("Cheap", 10, ramp_up=1, **more), DEAR], [80] * 4, BEFORE_MIDNIGHT)
    assert solved(raw).none.output[0] == approx([30, 60, 80, 80])


def test_a_unit_whose_minimum_is_above_its_ramp_starts_to_its_minimum():
    raw = study([unit("A", 10, min_mw=50, ramp_up=0.5), DEAR], [100] * 3)
    assert solved(raw).none.output[0] == approx([50, 65, 80])


def test_the_look_ahead_ramps_a_unit_down_before_midnight():
    raw = study([unit("A", 10, ramp_down=1, must_run=True), DEAR], [100, 100, 10], BEFORE_MIDNIGHT)
    assert solved(raw).none.output[0] == approx([70, 40, 10])


def test_the_spinning_requirement_moves_with_dispatch():
    units = [unit("Big", 10, 200), unit("Cover", 50, 200, spinning_mw=30)]
    cases = solved(study(units, [150], interruptible_mw=40))
    assert cases.none.output[:, 0] == approx([150, 0])
    # 0.7 × 100 = 30 held + 40 interruptible.
    assert cases.spinning.output[:, 0] == approx([100, 50])
    assert cases.spinning.spinning[:, 0] == approx([0, 30])


def test_a_unit_cannot_cover_its_own_loss_and_contingencies_share_one_shortage():
    units = [unit(name, 10, 100, 100, must_run=True) for name in "AB"]
    assert solved(study(units, [200], interruptible_mw=0)).both.shortages[0] == approx([70])
    alone = [unit("A", 10, 300, spinning_mw=200)]
    assert solved(study(alone, [100], interruptible_mw=0)).both.shortages[0] == approx([70])


def test_a_unit_must_be_on_to_hold_reserve():
    units = [unit("Big", 10), unit("Cover", 50, min_mw=10, spinning_mw=90)]
    cases = solved(study(units, [90], interruptible_mw=10))
    assert (cases.none.on[1], cases.spinning.output[1]) == (approx([0]), approx([10]))


def test_reserve_is_limited_to_spare_capacity():
    units = [unit("A", 10, spinning_mw=100), unit("B", 20, spinning_mw=100), DEAR]
    both = solved(study(units, [150], interruptible_mw=10, largest_unit_share=1)).both
    # Each covers the other: 100 − A + 10 ≥ B.
    assert both.output[:2].sum() == approx(110)


def test_units_of_one_contingency_are_covered_together():
    halves = [unit(name, 10, contingency="Cycle", spinning_mw=50) for name in ("Gas", "Steam")]
    both = solved(study([*halves, DEAR], [150], interruptible_mw=70)).both
    assert both.output[:2].sum() == approx(100)


def test_contracted_reserve_counts_and_is_taken_first():
    units = [
        unit("Big", 10),
        unit("Own", 50, spinning_mw=60),
        unit("Contracted", 50, spinning_mw=25, owner="Private"),
    ]
    assert solved(study(units, [100], interruptible_mw=0)).both.spinning[:, 0] == approx(
        [0, 45, 25]
    )


def test_load_following_takes_room_both_ways_in_every_case():
    follower = unit("Follower", 10, min_mw=20, following_raise_mw=50, following_lower_mw=50)
    raw = study([follower, unit("Cheaper", 5, 40), DEAR], [200, 60], following_mw=25)
    assert solved(raw).none.output[0] == approx([75, 45])


@pytest.mark.parametrize(("slow", "big", "short"), [(False, 100, 0), (True, 50, 30)])
def test_only_fast_load_following_counts_toward_the_other_reserves(slow, big, short):
    follower = unit("Follower", 50, 300, following_raise_mw=35, following_lower_mw=35, slow=slow)
    units = [unit("Big", 10), follower, *(unit(f"Small {n}", 40, 40) for n in range(2))]
    both = solved(study(units, [140], following_mw=35, interruptible_mw=35, rejection_mw=30)).both
    assert both.output[0] == approx([big])
    assert both.shortages[1] == approx([short])


def test_load_rejection_needs_the_providers_units_above_their_minimums():
    units = [
        unit("Private", 10, 200, owner="Private", rejection_mw=100),
        unit("First", 30, min_mw=20, rejection_mw=25),
        unit("Second", 40, min_mw=10, rejection_mw=50),
    ]
    assert solved(study(units, [150], rejection_mw=60)).rejection.output[:, 0] == approx(
        [60, 45, 45]
    )


def test_no_mw_counts_twice():
    responses = dict.fromkeys(("following_raise_mw", "following_lower_mw", "rejection_mw"), 90)
    busy = unit("Busy", 30, min_mw=10, slow=True, spinning_mw=90, **responses)
    raw = study(
        [unit("Big", 10), busy], [140], following_mw=20, rejection_mw=30, interruptible_mw=45
    )
    both = solved(raw).both
    # 10 + 20 + 30 holds it up to 60, which leaves 100 − 60 − 20 for spinning reserve.
    assert both.output[1] == approx([60])
    raw["load"][0]["mw"] = 160
    assert solved(raw).both.shortages[:2].sum() == approx(5)


def two_nodes(units, load, first="2015-07-01 12:00", **more):
    line = {"from_node": "North", "to_node": "Main", "summer_forward_mw": 20}
    line |= {"winter_forward_mw": 35, "summer_back_mw": 5, "winter_back_mw": 15}
    nodes = [{"node": "Main"}, {"node": "North", "load_share": 0.2}]
    return study(units, load, first, nodes=nodes, lines=[line], **more)


@pytest.mark.parametrize(("cost", "flows"), [(10, [20, 35]), (90, [-5, -15])])
def test_flow_limits_hold_each_way_and_change_with_the_season(cost, flows):
    raw = two_nodes([unit("North", cost, node="North"), DEAR], [200, 200], "2016-03-31 23:30")
    none = solved(raw).none
    assert none.flows[0] == approx(flows)
    assert none.price == approx([50, 50], abs=1e-3)


def test_node_rules_bring_units_on_as_the_nodes_load_rises():
    units = [unit(f"N{n}", 80 + n, min_mw=5, node="North") for n in (1, 2)]
    rules = [
        {"rule": f"{n}", "node": "North", "above_mw": mw, "running": n, "units": ["N1", "N2"]}
        for n, mw in ((1, 8), (2, 12))
    ]
    none = solved(two_nodes([*units, DEAR], [40, 45, 65], node_rules=rules)).none
    assert none.on[:2].sum(axis=0) == approx([0, 1, 2])


def test_a_node_rule_that_an_outage_defeats_is_reported():
    rule = {"rule": "One", "node": "North", "above_mw": 1, "running": 1, "units": ["N"]}
    out = [{"unit": "N", "first_day": "2015-07-01", "last_day": "2015-07-01"}]
    raw = two_nodes([unit("N", 80, node="North"), DEAR], [40], node_rules=[rule], maintenance=out)
    assert solved(raw).none.lacking[0] == approx([1])


def test_a_groups_combined_export_is_limited():
    limit = {"group": "Mines", "limit_mw": 120, "units": ["A", "B"]}
    raw = study([unit("A", 10), unit("B", 20), DEAR], [200], export_limits=[limit])
    assert solved(raw).none.output[:, 0] == approx([100, 20, 80])


def test_a_portfolio_shares_a_daily_fuel_limit_and_then_falls_back_in_order_of_price():
    fuels = [
        {"fuel": "gas", "price": 1},
        {"fuel": "contract", "price": 2, "daily_limit_gj": 20000},
        {"fuel": "spot", "price": 3, "daily_limit_gj": 10000},
        {"fuel": "diesel", "price": 4},
    ]
    units = [unit(name, 10, fuel="contract", fallback_fuels=["diesel", "spot"]) for name in "AB"]
    none = solved(study([*units, DEAR], [150] * 96, "2015-07-01", fuels=fuels)).none
    for day in none.fallback:
        assert day.sum(axis=0) == approx([0, 0, 10000, 6000])
    assert none.running_cost.sum() == approx(2 * (20000 * 2 + 10000 * 3 + 6000 * 4))


def test_a_unit_with_no_fallback_stops_at_its_fuel_limit():
    fuels = [{"fuel": "gas", "price": 1}, {"fuel": "contract", "price": 1, "daily_limit_gj": 5000}]
    raw = study([unit("A", 10, fuel="contract"), DEAR], [100] * 48, "2015-07-01", fuels=fuels)
    assert solved(raw).none.output[0].sum() / 2 == approx(500)


def test_wind_follows_its_trace_is_curtailed_and_nets_the_certificate_price():
    wind = unit("Wind", 0, vom=5, trace="Wind")
    traces = [{"trace": "Wind", "series": {"files": ["wind.csv"]}, "rated_mw": 10}]
    raw = study([wind, DEAR], [70, 70], traces=traces, certificate_price=30)
    none = solved(raw, {"wind.csv": series([4, 9])}).none
    assert none.output[0] == approx([40, 70])
    assert none.price == approx([50, -25], abs=1e-3)


def test_the_system_supplies_a_private_load_while_its_generator_is_out():
    out = [{"unit": "Cogen", "first_day": "2015-07-02", "last_day": "2015-07-02"}]
    units = [unit("Cogen", 10, 30, private_load_mw=25), DEAR]
    none = solved(study(units, [100] * 3, BEFORE_MIDNIGHT, maintenance=out)).none
    assert none.output[1] == approx([70, 70, 125])


def test_a_partial_outage_limits_output():
    derated = unit("A", 10, partial_rate=0.5, partial_mw=40, partial_repair_hours=2)
    output = solved(study([derated, DEAR], [150] * 48, "2015-07-01")).none.output[0]
    assert set(output.round(6)) == {60, 100}


def test_ties_fall_to_the_unit_listed_first_in_every_case():
    units = [unit("Rival", 10, owner="Private"), unit("Own", 10)]
    for schedule in vars(solved(study(units, [120, 40]))).values():
        assert schedule.output[0] == approx([100, 40])
