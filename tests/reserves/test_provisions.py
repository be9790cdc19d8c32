"""Fuels by place, transport by fuel, combined cycles, the printed formula and nodes' forecasts."""

import json

import numpy as np
import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS
from reserves.calculations.study.study import Study
from tests.reserves.fleets import KIND, parsed, series, solved, study, unit
from tests.reserves.test_study_inputs import FILE, LINE, faults
from tests.support import figures, run, shared

DEAR = unit("Dear", 500, 500)


def out_of_gas(fuel, row=None, **more):
    fuels = [
        {"fuel": "gas", "price": 6.61, "daily_limit_gj": 0},
        {"fuel": fuel, "price": 22.42} | (row or {}),
    ]
    burner = unit("A", 10, transport=3.94, fallback_fuels=[fuel])
    return study([burner], [50], fuels=fuels, **more)


def test_a_fallback_fuel_pays_its_own_transport_and_a_units_charge_comes_first():
    by_fuel = out_of_gas("distillate", {"transport": 1.35})
    assert solved(by_fuel).none.price == approx([237.70], abs=1e-3)
    own = [{"unit": "A", "fuel": "distillate", "transport": 2}]
    assert solved(by_fuel | {"fallback_transport": own}).none.price == approx([244.20], abs=1e-3)
    assert "transport" not in " ".join(run(KIND, by_fuel).record.warnings)


@pytest.mark.parametrize(
    ("fuel", "price", "words"),
    [("Distillate", 224.2, "none is charged"), ("Spot gas", 263.6, "pays the same transport")],
)
def test_transport_that_is_not_given_is_assumed_aloud(fuel, price, words):
    result = run(KIND, out_of_gas(fuel))
    assert float(figures(result)["price/peak"]) == approx(price, abs=1e-3)
    assert words in " ".join(result.record.warnings + result.record.notes)


def test_the_shared_fault_of_a_fallback_fuel():
    raw = json.loads(shared("faults/fallback-fuel.json").read_text())["components"][0]["inputs"]
    raw["fuels"][1]["transport"] = "1.35"
    assert float(figures(run(KIND, raw))["price/peak"]) == approx(237.70, abs=1e-3)


def test_part_of_a_day_gets_its_share_of_a_fuel_limit():
    fuels = [{"fuel": "gas", "price": 1}, {"fuel": "contract", "price": 1, "daily_limit_gj": 4800}]
    raw = study([unit("A", 10, fuel="contract"), DEAR], [100] * 18, "2015-07-01 21:00", fuels=fuels)
    mwh = solved(raw).none.output[0] / 2
    assert (mwh[:6].sum(), mwh[6:].sum()) == approx((60, 120))


def test_a_location_limits_all_its_gas_and_leaves_other_units_and_fuels_alone():
    fuels = [
        {"fuel": "gas", "price": 1},
        {"fuel": "contract", "price": 0.5, "daily_limit_gj": 4800},
        {"fuel": "diesel", "price": 4},
    ]
    units = [
        unit("Here", 10, fuel="contract", fallback_fuels=["gas", "diesel"]),
        unit("Beside", 12, 20),
        unit("Away", 15, 30),
        DEAR,
    ]
    site = {"location": "Site", "daily_limit_gj": 28800, "fuels": ["gas", "contract"]}
    raw = study(
        units, [150] * 2, fuels=fuels, location_limits=[site | {"units": ["Here", "Beside"]}]
    )
    none = solved(raw).none
    assert none.output[:3, 0] == approx([100, 20, 30])
    # The hour's 1,200 GJ are Beside's 240, the contract's 200, and 760 more. Diesel gives the rest.
    assert none.fallback[0][0] == approx([760, 0, 40])


@pytest.mark.parametrize("steam", [{}, {"min_mw": 10}])
def test_a_steam_turbine_brings_its_gas_turbine_on_and_stops_with_it(steam):
    units = [unit("Steam", 5, needs="Gas", **steam), unit("Gas", 600, min_mw=30), DEAR]
    out = [{"unit": "Gas", "first_day": "2015-07-02", "last_day": "2015-07-02"}]
    none = solved(study(units, [130, 25, 130], "2015-07-01 23:00", maintenance=out)).none
    assert none.output[:2] == approx(np.array([[100, 0, 0], [30, 0, 0]]))


def test_a_must_run_steam_turbine_is_out_with_its_gas_turbine_and_trips_with_it():
    gas = unit("Gas", 10, must_run=True, outage_rate=0.3, repair_hours=1)
    units = [unit("Steam", 5, must_run=True, needs="Gas"), gas, *(unit(n, 50, 90) for n in "AB")]
    both = solved(study(units, [150] * 16, interruptible_mw=70)).both
    assert both.on[0] == approx(both.on[1])
    assert set(both.output[:2].sum(axis=0).round(6)) == {0, 100}


def test_the_printed_formula_counts_the_largest_units_own_reserve():
    raw = study([unit("A", 10, 300, spinning_mw=200)], [100], interruptible_mw=10)
    both = solved(raw | {"reserve_formula": "printed"}).both
    assert (both.spinning[0], both.shortages[0]) == (approx([60]), approx([0]))
    assert solved(raw).both.shortages[0] == approx([60])


def test_escalation_multiplies_a_fuels_price_and_a_units_vom_and_start_cost():
    row = unit("A", 10, vom=4, start_cost=100, transport=0.5, escalation=1.5)
    raw = study([row], [50], fuels=[{"fuel": "gas", "price": 2, "escalation": 1.1}])
    assert float(figures(run(KIND, raw))["system_cost/none"]) == approx(150 + 25 * (27 + 6))


GAS = [{"fuel": "gas", "price": 1}, {"fuel": "diesel", "price": 2}]
SITE = {"location": "Site", "daily_limit_gj": 100, "fuels": ["gas"], "units": ["A"]}
OWN = [{"node": "A", "energy_gwh": 1}, {"node": "B", "energy_gwh": 0.01}]


@pytest.mark.parametrize(
    ("row", "more", "path", "words"),
    [
        ({"needs": "C"}, {}, "units/0/needs", "no unit “C”"),
        ({"needs": "A"}, {}, "units/0/needs", "can run alone"),
        ({"needs": "B", "must_run": True}, {}, "units/0/needs", "B must run too"),
        ({"needs": "B", "contingency": "Own"}, {}, "units/0/contingency", "trips with B"),
        (
            {"fallback_fuels": ["diesel"], "transport": 3},
            {"fuels": GAS},
            "units/0/fallback_fuels",
            "burnt first",
        ),
        (
            {},
            {"fallback_transport": [{"unit": "A", "fuel": "gas", "transport": 1}]},
            "fallback_transport/0/fuel",
            "not one of A's",
        ),
        (
            {},
            {"location_limits": [SITE | {"fuels": ["gass"]}]},
            "location_limits/0/fuels",
            "“gas”?",
        ),
        (
            {"min_mw": 20, "must_run": True},
            {"location_limits": [SITE]},
            "location_limits/0/daily_limit_gj",
            "4,800 GJ",
        ),
        ({}, {"nodes": OWN, "lines": [LINE], "energy_gwh": 1}, "energy_gwh", "sum of the nodes'"),
        (
            {},
            {"nodes": [{"node": "A"}, OWN[1] | {"load_share": 0.1}], "lines": [LINE]},
            "nodes/1/load_share",
            "not both",
        ),
        (
            {},
            {"nodes": [{"node": "A"}, OWN[1] | {"energy_gwh": 9}], "lines": [LINE]},
            "nodes",
            "no energy for A",
        ),
        (
            {},
            {"nodes": [OWN[0], OWN[1] | {"summer_peak_mw": 9}], "lines": [LINE]},
            "nodes/1/summer_peak_mw",
            "no day in summer",
        ),
    ],
)
def test_a_fault_is_named_where_it_lies(row, more, path, words):
    assert words in faults(study([unit("A", 10) | row, unit("B", 20)], [80, 50]) | more)[path]


def test_each_node_of_the_real_load_is_grown_to_its_published_forecasts():
    table = {"Muja": (17812, 4030, 3232), "Goldfields": (679, 112, 108), "North": (436, 155, 127)}
    names = ("energy_gwh", "summer_peak_mw", "winter_peak_mw")
    nodes = [{"node": node} | dict(zip(names, row, strict=True)) for node, row in table.items()]
    lines = [LINE | {"from_node": "Muja", "to_node": node} for node in ("Goldfields", "North")]
    load = FILE | {"options": {"column": "3", "stamps": "start"}}
    raw = study([unit("A", 10)], [1], nodes=nodes, lines=lines) | {"load": load}
    grown = Study(parsed(raw, {"load.csv": shared("data/wem/SupplyFactors.csv").read_bytes()})).load
    for mw, row in zip(grown, table.values(), strict=True):
        summer = np.r_[mw[: 90 * 48], mw[304 * 48 :]]
        assert (mw.sum() / 2000, summer.max(), mw[151 * 48 : 243 * 48].max()) == approx(
            row, rel=1e-4
        )


def test_a_first_node_with_no_forecast_takes_what_the_systems_leaves():
    nodes = [{"node": "A"}, {"node": "B", "energy_gwh": 0.04, "trace": "B"}]
    traces = [{"trace": "B", "series": FILE}]
    units = [unit("A", 10, 300), unit("B", 10, node="B")]
    raw = study(units, [100, 100], nodes=nodes, lines=[LINE], traces=traces, energy_gwh=0.2)
    files = {"load.csv": series([1, 3])}
    assert Study(parsed(raw, files)).load == approx(np.array([[180, 140], [20, 60]]))
    found = {name: float(value) for name, value in figures(run(KIND, raw, files)).items()}
    assert [found[f"winter_peak_mw{n}"] for n in ("/A", "/B", "")] == approx([180, 60, 200])
    assert KINDS[KIND].roll_forward(raw)["nodes"][1] == {"node": "B", "trace": "B"}


def test_each_node_has_its_share_of_rooftop_solar():
    nodes = [{"node": "A", "energy_gwh": 0.1665}, {"node": "B", "energy_gwh": 0.0185}]
    raw = study(
        [unit("A", 10)], [90, 100], nodes=nodes, lines=[LINE], rooftop=FILE, rooftop_growth=3
    )
    load = Study(parsed(raw, {"load.csv": series([10, 0])})).load
    assert load == approx(np.array([[153, 180], [17, 20]]))
