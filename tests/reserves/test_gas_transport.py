import json
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from tests import ROOT
from tests.support import figures, opened, refusals, run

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


def appendix_a():
    components = json.loads((ROOT / "examples/margin-values.json").read_text())["components"]
    return next(component["inputs"] for component in components if component["kind"] == KIND)


def test_appendix_a_from_index_numbers_to_each_generators_charge():
    published = {
        "cpi_change/2012": "0.028", "cpi_change/2013": "0.020", "cpi_change/2014": "0.026",
        "tariff/2013": "1.55", "tariff/2014": "1.55", "tariff/2015": "1.56", "tariff/2016": "1.56",
        "real_tariff": "1.50", "capacity_tariff": "1.20", "commodity_tariff": "0.30",
        "commodity_tariff_per_km": "0.000214",
        "variable/Full haul": "0.30", "fixed/Full haul": "1.60", "total/Full haul": "1.10",
        "variable/Mungarra": "0.22", "fixed/Mungarra": "1.16", "total/Mungarra": "0.80",
    }  # fmt: skip
    result = run(KIND, appendix_a())
    found = figures(result)
    assert {n: str(found[n].quantize(Decimal(v))) for n, v in published.items()} == published
    # The report prints 0.000855, from a real tariff that it gives only as $1.50.
    assert round(found["capacity_tariff_per_km"], 6) == Decimal("0.000857")
    record = result.record
    bases = [
        record.scope_of(record.figure(name)).dollars for name in ("real_tariff", "tariff/2016")
    ]
    assert bases == ["real 2013-14", "nominal"]


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        ({"forecast_inflation": None}, "forecast_inflation", "ends at June 2014"),
        ({"dollars_of": "Jun-2013"}, "cpi", "June 2013 quarter is needed"),
        ({"capacity_share": None}, "capacity_share", "needed"),
        ({"full_haul_km": None}, "full_haul_km", "part haul"),
        ({"year": "2016-17"}, "inflation", "March 2017"),
        ({"routes": [{"route": "A", "haul": "part"}]}, "routes/0/distance_km", "needed"),
        ({"routes": [{"route": "A", "haul": "full", "toll": 1}]}, "routes/0/haul", "its own"),
        (dict.fromkeys(("year", "dollars_of", "capacity_share")), "year", "full or part haul"),
    ],
)
def test_what_a_real_tariff_lacks_is_named(change, path, words):
    assert words in refusals(KIND, appendix_a() | change)[path]


def test_next_years_real_tariff_moves_its_dates_on_and_asks_for_the_forecast():
    rolled = KINDS[KIND].roll_forward(appendix_a())
    assert (rolled["year"], rolled["dollars_of"]) == ("2016-17", "2015-Q2")
    assert list(refusals(KIND, rolled)) == ["forecast_inflation"]
    found = figures(run(KIND, rolled | {"forecast_inflation": "0.03"}))
    assert round(found["cpi_change/2017"], 9) == Decimal("0.03")


def test_typed_charges_are_escalated_once_for_each_year_rolled():
    raw = appendix_a()
    first = float(figures(run(KIND, raw))["total/Parkeston"])
    for years in (1, 2):
        raw = KINDS[KIND].roll_forward(raw) | {"forecast_inflation": "0.03"}
        assert [row.get("dollars_of") for row in raw["routes"]] == [None, None, "2014-Q2"]
        found = figures(run(KIND, raw))
        assert float(found["total/Parkeston"]) == pytest.approx(first * 1.03**years)


def test_a_routes_dollars_need_dollars_to_be_brought_to():
    raw = INPUTS | {"routes": [ROUTE | {"dollars_of": "Jun-2013"}]}
    assert list(refusals(KIND, raw)) == ["dollars_of"]


def test_a_linked_charge_is_not_escalated_again():
    cost = {"cost": "Toll", "unit": "$/GJ", "amount": 3, "quarter": "2014-Q2"}
    index = [{"quarter": "2014-Q2", "index": 100}]
    costs = {"cpi": index, "dollars_of": "2014-Q2", "costs": [cost]}
    toll = {"from": "costs", "figure": "cost/Toll"}
    route = {"route": "A", "toll": toll, "commodity": "1.042", "dollars_of": "2013-Q3"}
    components = [
        {"key": "costs", "kind": "cost-escalation", "inputs": costs},
        {"key": "it", "kind": KIND, "inputs": appendix_a() | {"routes": [route]}},
    ]
    found = figures(opened(components).calculate()["it"])
    assert (found["fixed/A"], round(found["variable/A"], 9)) == (4, Decimal("1.064"))
