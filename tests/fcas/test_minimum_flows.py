from decimal import Decimal

import pytest

from tests.fcas.samples import curve
from tests.support import figures, refusals, run

KIND = "fcas-supply-curve"
RELEASES = [
    {"station": "Gorge", "output_mw": mw, "flow_cumecs": flow} for mw, flow in ((5, 10), (21, 20))
]
# A unit at 5 MW loses 10.5 MW.
EFFICIENCY = [
    {"station": "Gorge", "output_mw": mw, "efficiency": share}
    for mw, share in ((5, "0.3"), (100, "0.93"))
]


def with_flows(*flows, units=2, **changes):
    steps = [
        {"station": "Gorge", "units": n, "raise_mw": 45 * n, "output_mw": 5 * n} for n in (1, 2, 3)
    ]
    seasons = [
        {
            "station": "Gorge",
            "season": f"S{n}",
            "time_share": 1 / len(flows),
            "flow_cumecs": flow,
            "units": units,
        }
        for n, flow in enumerate(flows)
    ]
    orders = [{"stations": ["Gorge"], "time_share": 1}]
    return (
        curve(steps=steps, orders=orders, seasons=seasons, efficiency=EFFICIENCY, releases=RELEASES)
        | changes
    )


def test_the_reports_summer_and_winter_flows():
    found = figures(run(KIND, with_flows(10, 20)))
    assert (found["required_mw/Gorge/S0"], found["required_mw/Gorge/S1"]) == (0, 10)
    assert found["environmental_share/Gorge"] == pytest.approx(Decimal(10) / 21 / 2)


@pytest.mark.parametrize(
    ("flow", "units", "anyway"), [(0, 2, 0), (15, 2, 5), (90, 2, 10), (10, 1, 10.5), (0, 1, 0)]
)
def test_other_flows_lie_between_none_and_all_of_the_last_units_water(flow, units, anyway):
    assert figures(run(KIND, with_flows(flow, units=units)))["required_mw/Gorge/S0"] == anyway


@pytest.mark.parametrize(
    ("raw", "path", "words"),
    [
        (with_flows(20, units=None), "seasons/0/units", "needed"),
        (with_flows(None), "seasons/0/foregone_mw", "needed"),
        (with_flows(20, units=4), "seasons/0/units", "each number of units"),
        (with_flows(20, units=3), "releases", "must reach 30.0 m³/s"),
        (with_flows(20, releases=RELEASES[:1]), "releases", "two points"),
        (with_flows(20, steps=curve()["steps"]), "seasons/0/units", "an output"),
    ],
)
def test_a_flow_that_cannot_be_turned_into_power_is_refused(raw, path, words):
    assert words in refusals(KIND, raw)[path]


def test_a_flow_for_fewer_units_than_the_requirement_takes_draws_a_warning():
    (warning,) = run(KIND, with_flows(20, units=1)).record.warnings
    assert "takes up to 2 of Gorge's units" in warning
    assert run(KIND, with_flows(20)).record.warnings == []
