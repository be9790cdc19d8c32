from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from tests.support import figures, refusals, run

KIND = "gas-transport"
ROUTE = {"route": "Inland", "distance_km": 100, "toll": "0.2", "capacity_per_km": "0.002"}
INPUTS = {
    "load_factor": "0.8",
    "fixed_share": "0.5",
    "routes": [ROUTE | {"commodity": "0.1", "commodity_per_km": "0.001"}],
    "tariff_parts": [{"part": "A", "amount": 1, "cpi_offset": "-0.1"}, {"part": "B", "amount": 2}],
    "inflation": [{"year": "2016", "cpi_change": "0.2"}, {"year": "2015", "cpi_change": "0.1"}],
}


def test_charges_and_tariffs_worked_by_hand():
    expected = {"variable/Inland": "0.2", "fixed/Inland": "0.5", "total/Inland": "0.45"}
    expected |= {"tariff/2015": "3.2", "tariff/2016": "3.74"}
    assert figures(run(KIND, INPUTS)) == {name: Decimal(v) for name, v in expected.items()}


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"routes": [ROUTE | {"distance_km": None}]}, "routes/0/distance_km"),
        ({"load_factor": 0}, "load_factor"),
        ({"inflation": []}, "inflation"),
        ({"tariff_parts": []}, "tariff_parts"),
        ({"inflation": [{"year": y, "cpi_change": 0} for y in ("2014", "2016")]}, "inflation"),
    ],
)
def test_what_is_missing_is_named(change, path):
    assert list(refusals(KIND, INPUTS | change)) == [path]


def test_a_route_with_no_charge_is_free_and_says_so():
    result = run(KIND, INPUTS | {"routes": [{"route": "Local", "capacity_per_km": 0}]})
    assert figures(result)["total/Local"] == 0
    assert "Local has no charge" in result.record.warnings[0]


def test_rolling_forward_asks_for_next_years_inflation():
    rolled = KINDS[KIND].roll_forward(INPUTS)
    assert rolled["inflation"][-1] == {"year": "2017"}
    assert list(refusals(KIND, rolled)) == ["inflation/2/cpi_change"]
