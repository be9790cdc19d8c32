from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fcas.samples import curve, price
from tests.support import figures, opened, refusals, run
from workings import Refusal

KIND = "fcas-supply-curve"
POINTS = [
    {"station": "Lake", "output_mw": "120", "efficiency": "0.9"},
    {"station": "Lake", "output_mw": "4", "efficiency": "0.2"},
    {"station": "Lake", "output_mw": "8", "efficiency": "0.4"},
    {"station": "Lake", "output_mw": "140", "efficiency": "0.85"},
]


def committed(inputs, order, requirement):
    """Foregone power, by starting one unit at a time."""
    provided, foregone = {}, {}
    for station in order:
        for step in (step for step in inputs["steps"] if step["station"] == station):
            if sum(provided.values()) < requirement:
                provided[station] = float(step["raise_mw"])
                foregone[station] = float(step["foregone_mw"])
    return sum(foregone.values())


def with_step(index, **changes):
    inputs = curve()
    step = inputs["steps"][index] | changes
    inputs["steps"][index] = {name: value for name, value in step.items() if value}
    return inputs


def linked(inputs, **changes):
    links = {"stations": {"from": "curve"}, "provision": {"from": "curve"}}
    links["requirement_mw"] = {"from": "curve", "figure": "requirement_mw"}
    components = [
        {"key": "curve", "kind": KIND, "inputs": inputs},
        {"key": "price", "kind": "safety-net-price", "inputs": price(**links | changes)},
    ]
    return opened(components).calculate()


@given(st.sampled_from([36, 50, 86, 87, 136]) | st.integers(1, 136))
def test_the_line_fits_a_staircase_walked_one_megawatt_at_a_time(design):
    inputs = curve(design_mw=design)

    def weighted(mw):
        orders = inputs["orders"]
        return sum(float(o["time_share"]) * committed(inputs, o["stations"], mw) for o in orders)

    slope = weighted(design) / design
    intercept = sum(weighted(mw + 0.5) - slope * (mw + 0.5) for mw in range(design)) / design
    found = figures(run(KIND, inputs))
    assert float(found["slope"]) == pytest.approx(slope)
    assert float(found["intercept"]) == pytest.approx(intercept)


@pytest.mark.parametrize("design", ["30", "50", "80", "136"])
def test_a_linked_price_values_the_fitted_line(design):
    results = linked(curve(design_mw=design))
    line, priced = figures(results["curve"]), figures(results["price"])
    assert priced["variable_price"] == pytest.approx(80 * line["slope"])
    assert priced["fixed_per_hour"] == pytest.approx(80 * line["intercept"])


def test_station_figures_are_weighted_over_the_orders():
    found = figures(run(KIND, curve()))
    assert (found["average_mw/Lake"], found["average_mw/Gorge"]) == (
        Decimal("7.2"),
        Decimal("72.8"),
    )
    assert found["foregone_per_mw/Lake"] == pytest.approx(Decimal(8) / 36)
    assert found["foregone_per_mw/Gorge"] == pytest.approx(Decimal("18.9") / Decimal("72.8"))
    shared = found["intercept"] * Decimal("1.6") / Decimal("20.5")
    assert found["fixed_foregone_mw/Lake"] == pytest.approx(shared)


def test_a_station_that_is_never_committed_costs_nothing():
    found = figures(run(KIND, curve(orders=[{"stations": ["Gorge"], "time_share": "1"}])))
    assert found["foregone_per_mw/Lake"] == found["fixed_foregone_mw/Lake"] == 0


def test_a_price_need_list_only_the_stations_that_the_curve_commits():
    inputs = curve(design_mw="50")
    inputs["orders"][0]["stations"] = ["Gorge"]
    gorge = price()["stations"][1:]
    assert figures(linked(inputs, stations=gorge)["price"])["variable_price"] == 20
    with pytest.raises(Refusal, match="no station “Lake”"):
        linked(inputs | {"design_mw": "110", "orders": curve()["orders"]}, stations=gorge)


def test_a_negative_intercept_reaches_the_price_with_a_warning():
    inputs = with_step(0, foregone_mw="0.1") | {"design_mw": "37"}
    inputs["orders"] = [{"stations": ["Lake", "Gorge"], "time_share": "1"}]
    priced = linked(inputs)["price"]
    assert figures(priced)["fixed_annual"] < 0
    assert "rebate" in priced.record.warnings[0]


def test_foregone_power_is_read_from_the_efficiency_curve():
    inputs = with_step(0, foregone_mw=None, output_mw="6") | {"efficiency": POINTS}
    inputs["steps"].append({"station": "Lake", "units": "2", "raise_mw": "60", "output_mw": "16"})
    result = run(KIND, inputs)
    assert figures(result)["foregone_mw/Lake/1"] == 12  # 6 × (0.9 / 0.3 − 1)
    assert figures(result)["foregone_mw/Lake/2"] == 20  # 16 × (0.9 / 0.4 − 1)
    assert result.record.charts[2].series[0].y == [20, 40, 90, 85]


def test_the_environmental_share_is_the_sources_ten_of_twenty_one_for_half_the_year():
    season = {"station": "Gorge", "time_share": "0.5", "foregone_mw": "21"}
    seasons = [
        season | {"season": "Summer", "required_mw": "0"},
        season | {"season": "Winter", "required_mw": "10"},
    ]
    found = figures(run(KIND, curve(seasons=seasons)))
    assert found["environmental_share/Gorge"] == pytest.approx(Decimal(5) / 21)
    assert found["environmental_share/Lake"] == 0


def test_the_staircase_chart_rises_where_each_unit_is_committed():
    lake_first = run(KIND, curve()).record.charts[1].series[0]
    assert (lake_first.x, lake_first.y) == ([0, 36, 86, 123, 136], [8, 18.5, 29, 39.5, 39.5])


WINTER = {
    "station": "Lake",
    "season": "Winter",
    "time_share": "1",
    "foregone_mw": "2",
    "required_mw": "1",
}


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        (curve(design_mw="136.5"), "orders/1/stations", "136.0 MW and cannot meet"),
        (curve(orders=[{"stations": ["Gorge"], "time_share": "0.9"}]), "orders", "90.0%"),
        (curve(orders=[{"stations": ["Gorg"], "time_share": "1"}]), "orders/0/stations", "“Gorge”"),
        (
            curve(orders=[{"stations": ["Lake"] * 3, "time_share": "1"}]),
            "orders/0/stations",
            "twice",
        ),
        (with_step(3, units="4"), "steps/3/units", "no row for 3"),
        (with_step(2, raise_mw="37"), "steps/2/raise_mw", "total for all the units"),
        (with_step(0, foregone_mw=None), "steps/0/foregone_mw", "either"),
        (with_step(0, foregone_mw=None, output_mw="6"), "steps/0/output_mw", "efficiency curve"),
        (
            with_step(0, foregone_mw=None, output_mw="3") | {"efficiency": POINTS},
            "steps/0/output_mw",
            "only from 4.0 MW",
        ),
        (curve(efficiency=[POINTS[0]] * 2), "efficiency/1/output_mw", "already has a point"),
        (curve(seasons=[WINTER | {"time_share": "0.5"}]), "seasons", "50.0%"),
        (curve(seasons=[WINTER | {"required_mw": "3"}]), "seasons/0/required_mw", "more than"),
    ],
)
def test_bad_input_is_refused_at_its_row(inputs, path, words):
    assert words in refusals(KIND, inputs)[path]
