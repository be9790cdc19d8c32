"""Bad input is named before any solving; good input becomes the right load and outages."""

import numpy as np
import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS
from reserves.calculations.study.study import Study
from tests.reserves.fleets import KIND, intervals, parsed, series, study, unit
from tests.support import shared
from workings import Refusal

LINE = {"from_node": "A", "to_node": "B"} | {
    f"{season}_{way}_mw": 5 for season in ("summer", "winter") for way in ("forward", "back")
}
NODES = [{"node": "A"}, {"node": "B", "load_share": 0.1}]
FILE = {"files": ["load.csv"]}


def faults(raw, files=None):
    with pytest.raises(Refusal) as caught:
        parsed(raw, files)
    return dict(caught.value.problems)


@pytest.mark.parametrize(
    ("row", "more", "path", "words"),
    [
        ({"min_mw": 120}, {}, "units/0/min_mw", "120.0 MW, is above its maximum, 100.0 MW"),
        ({"fuel": "gass"}, {}, "units/0/fuel", "no fuel “gass”. Did you mean “gas”?"),
        ({"fuel": None}, {}, "units/0/fuel", "needs a fuel"),
        ({"node": "North"}, {}, "units/0/node", "no node “North”"),
        ({"trace": "Wind"}, {}, "units/0/trace", "no trace “Wind”"),
        ({"fallback_fuels": ["gas"]}, {}, "units/0/fallback_fuels", "another fuel"),
        ({"heat_square": -0.01}, {}, "units/0/heat_square", "not convex"),
        ({"heat_square": 0.01, "heat_cube": -0.001}, {}, "units/0/heat_cube", "at 100 MW"),
        ({"outage_rate": 0.1}, {}, "units/0/repair_hours", "needed"),
        ({"min_mw": 50, "partial_mw": 60}, {}, "units/0/partial_mw", "below its minimum"),
        ({"min_mw": 60, "must_run": True}, {}, "units", "load, 50.0 MW, at 12:30 on 1 Jul 2015"),
        ({}, {"provider": "Stat"}, "provider", "Did you mean “State”?"),
        ({}, {"following_mw": 10}, "following_mw", "give 0.0 MW"),
        ({}, {"price_floor": 500, "price_cap": 300}, "price_floor", "above the price cap"),
        ({}, {"chart_day": "2016-01-01"}, "chart_day", "from 1 Jul 2015 to 1 Jul 2015"),
        ({}, {"summer_peak_mw": 99}, "summer_peak_mw", "no day in summer"),
        ({}, {"nodes": NODES}, "nodes/1/node", "No line joins B to A"),
        ({}, {"lines": [LINE]}, "lines/0/to_node", "no node “B”"),
        (
            {"min_mw": 20, "must_run": True, "node": "B"}, {"nodes": NODES, "lines": [LINE]},
            "units", "B's load and export limit, 10.0 MW",
        ),
        (
            {"min_mw": 20, "must_run": True},
            {"export_limits": [{"group": "G", "limit_mw": 10, "units": ["A"]}]},
            "export_limits/0/limit_mw", "at least 20.0 MW",
        ),
        (
            {"min_mw": 20, "must_run": True},
            {"fuels": [{"fuel": "gas", "price": 1, "daily_limit_gj": 100}]},
            "fuels/0/daily_limit_gj", "4,800 GJ",
        ),
        ({}, {"load": intervals([1, 2, 3])[::2]}, "load", "half-hour starting 1 Jul 2015 12:30"),
        ({}, {"load": intervals([1], "2015-07-01 12:10")}, "load/0/interval_start", "half-hour"),
    ],
)  # fmt: skip
def test_a_fault_is_named_where_it_lies(row, more, path, words):
    assert words in faults(study([unit("A", 10) | row], [80, 50]) | more)[path]


def test_a_gap_in_a_file_of_load_or_a_short_trace_is_named():
    lines = series(range(10, 20)).splitlines(keepends=True)
    raw = study([unit("A", 10)], [1]) | {"load": FILE}
    assert "1 Jul 2015 14:00" in faults(raw, {"load.csv": "".join(lines[:5] + lines[6:])})["load"]
    raw["traces"] = [{"trace": "Wind", "series": {"files": ["wind.csv"]}}]
    files = {"load.csv": "".join(lines), "wind.csv": "".join(lines[:8])}
    assert "15:30, or for 2 more" in faults(raw, files)["traces/0/series"]


@pytest.mark.parametrize(
    ("heading", "rows", "expected"),
    [
        ("interval_start", [("12:00", 10), ("13:00", 30), ("14:00", 5)], [10, 10, 30, 30, 5, 5]),
        ("interval_end", [("12:15", 10), ("12:30", 30), ("12:45", 4), ("13:00", 6)], [20, 5]),
    ],
)
def test_load_at_other_intervals_keeps_its_energy_and_its_times(heading, rows, expected):
    text = f"{heading},mw\n" + "".join(f"2015-07-01 {time},{mw}\n" for time, mw in rows)
    laid_out = Study(parsed(study([unit("A", 10)], [1]) | {"load": FILE}, {"load.csv": text}))
    assert laid_out.load[0] == approx(expected)
    assert str(laid_out.starts[0]) == "2015-07-01T12:00"


def test_rooftop_solar_is_added_back_before_growth_and_taken_off_after():
    raw = study([unit("A", 10)], [90, 100], energy_gwh=0.185, rooftop=FILE, rooftop_growth=3)
    # Underlying load of 100 and 100 doubles, and then loses 30 and 0.
    assert Study(parsed(raw, {"load.csv": series([10, 0])})).load[0] == approx([170, 200])


def test_rooftop_solar_that_outgrows_the_load_is_refused():
    raw = study([unit("A", 10)], [10, 10], rooftop=FILE, rooftop_growth=3)
    assert "below zero at 12:00" in faults(raw, {"load.csv": series([10, 0])})["load"]


def test_a_node_can_have_its_own_shape_and_the_load_can_be_moved():
    nodes = [{"node": "A"}, {"node": "B", "load_share": 0.2, "trace": "B"}]
    traces = [{"trace": "B", "series": FILE}]
    raw = study([unit("A", 10)], [100, 100], nodes=nodes, lines=[LINE], traces=traces)
    moved = Study(parsed(raw | {"starts_on": "2020-01-05"}, {"load.csv": series([1, 3])}))
    assert moved.load == approx(np.array([[90, 70], [10, 30]]))
    assert (str(moved.starts[0]), moved.summer.all()) == ("2020-01-05T12:00", True)


def test_the_real_load_is_grown_to_its_forecasts():
    content = shared("data/wem/SupplyFactors.csv").read_bytes()
    forecasts = {"energy_gwh": 18927, "summer_peak_mw": 4151, "winter_peak_mw": 3334}
    load = FILE | {"options": {"column": "3", "stamps": "start"}}
    raw = study([unit("A", 10)], [1], **forecasts) | {"load": load}
    grown = Study(parsed(raw, {"load.csv": content})).load[0]
    assert grown.sum() / 2000 == approx(18927, rel=1e-5)
    assert (grown.max(), grown[151 * 48 : 243 * 48].max()) == approx((4151, 3334))


def capacities(units, load, sample=0, steps=slice(None), **more):
    raw, files = (
        study(units, [1], **more) | {"load": FILE},
        {"load.csv": series(load, "2015-07-01")},
    )
    return Study(parsed(raw, files)).conditions(sample, steps)[0]


def test_forced_outages_meet_their_rate_and_follow_the_seed_sample_and_name():
    failing = [unit(name, 10, outage_rate=0.2, repair_hours=8) for name in "AB"]
    load = [50] * 48 * 200
    out = capacities(failing, load) == 0
    spells = (np.diff(out.astype(int)) == 1).sum()
    assert (out.mean(), out.sum() / spells / 2) == approx((0.2, 8), rel=0.2)
    assert (
        (capacities(failing[::-1], load, steps=slice(99, 999)) == 0)[::-1] == out[:, 99:999]
    ).all()
    assert ((capacities(failing, load, sample=1) == 0) != out).any()
    assert ((capacities(failing, load, seed=2) == 0) != out).any()


def test_maintenance_by_rate_goes_where_it_leaves_the_most_spare_capacity():
    peaks = [200, 190, 100, 100, 180, 200, 130, 130, 200, 200]
    units = [
        unit("Small", 10, 80, maintenance_rate=0.2),
        unit("Big", 10, 150, maintenance_rate=0.2),
    ]
    out = capacities(units, np.repeat(peaks, 48))[:, ::48] == 0
    assert [np.flatnonzero(days).tolist() for days in out] == [[6, 7], [2, 3]]


def test_rolling_forward_moves_the_dates_and_clears_the_forecasts():
    roll = KINDS[KIND].roll_forward
    raw = {"samples": 3, "energy_gwh": 5, "chart_day": "2016-02-29", "maintenance": [{}]}
    assert roll(raw) == {"samples": 3}
    moved = {"samples": 3, "starts_on": "2016-07-01", "chart_day": "2017-02-28"}
    assert roll(raw | {"starts_on": "2015-07-01"}) == moved
