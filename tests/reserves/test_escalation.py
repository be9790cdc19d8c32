from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from tests.reserves.fleets import KIND as STUDY
from tests.reserves.fleets import study, unit
from tests.support import figures, opened, refusals, run, shared

KIND = "cost-escalation"
GAS = {"cost": "Gas", "unit": "$/GJ", "amount": "3", "quarter": "Jun-2013"}
CPI = [{"quarter": "2013-Q2", "index": 100}, {"quarter": "2014-06", "index": 110}]
INPUTS = {"cpi": CPI, "dollars_of": "June 2014", "costs": [GAS]}
ABS = {"files": ["cpi.xlsx"]}


def test_a_study_takes_an_escalated_price_and_a_factor():
    raw = study([unit("A", 10, vom=5, escalation={"from": "cpi", "figure": "factor/2013-Q2"})], [2])
    raw["fuels"][0]["price"] = {"from": "cpi", "figure": "cost/Gas"}
    components = [
        {"key": "cpi", "kind": KIND, "inputs": INPUTS},
        {"key": "study", "kind": STUDY, "inputs": raw},
    ]
    result = opened(components).calculate()["study"]
    assert float(figures(result)["system_cost/none"]) == pytest.approx(33 + 5.5)
    assert result.record.scope.dollars == "real 2013-14"


def test_the_abs_table_gives_perths_index_and_australias():
    files = {"cpi.xlsx": shared("data/cpi/640101.xlsx").read_bytes()}
    perth = figures(run(KIND, INPUTS | {"cpi": ABS}, files))
    assert float(perth["factor/2013-Q2"]) == pytest.approx(106.4 / 103)
    # The Goldfields pipeline's charges, which the report prints as 0.00259 and 0.000974.
    costs = [
        {"cost": name, "unit": "$/GJ/km", "amount": amount, "quarter": "1997-Q2"}
        for name, amount in (("Capacity", "0.001685"), ("Throughput", "0.000634"))
    ]
    goldfields = {"cpi": ABS, "city": "australia", "dollars_of": "2013-Q2", "costs": costs}
    found = figures(run(KIND, goldfields, files))
    assert round(found["cost/Capacity"], 5) == Decimal("0.00259")
    assert round(found["cost/Throughput"], 6) == Decimal("0.000974")
    other = INPUTS | {"cpi": ABS | {"options": {"series": "A2325816R"}}}
    assert "Perth's is A2325826V" in refusals(KIND, other, files)["city"]


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        ({"cpi": []}, "cpi", "June 2014 quarter is needed"),
        ({"cpi": [CPI[0] | {"index": 180}, CPI[1]]}, "cpi/1/index", "reference bases"),
        ({"costs": [GAS | {"unit": "MW"}]}, "costs/0/unit", "money"),
        ({"dollars_of": "May-2014"}, "dollars_of", "quarter"),
    ],
)
def test_a_fault_is_named(change, path, words):
    assert words in refusals(KIND, INPUTS | change)[path]


def test_next_years_costs_ask_for_next_years_index():
    rolled = KINDS[KIND].roll_forward(INPUTS | {"forecast_inflation": "0.025"})
    assert "to reach June 2015" in refusals(KIND, rolled)["forecast_inflation"]
