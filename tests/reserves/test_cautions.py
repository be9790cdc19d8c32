"""Inputs that give a result, but are unlikely to be what was meant."""

import pytest

from determinations.core.calculating.kinds import KINDS
from tests.reserves.fleets import KIND, series, study, unit
from tests.support import run

GAS = {"fuel": "gas", "price": 1}
WIND = {"trace": "Wind", "series": {"files": ["wind.csv"]}}
LIMIT = {"location": "North", "daily_limit_gj": 1e6, "units": ["A"]}


def record(**changes):
    units = [unit("A", 10), unit("B", 20, spinning_mw=100)]
    raw = study(units, [50, 50], interruptible_mw=0, **changes)
    return run(KIND, raw, {"wind.csv": series([10, 20])}).record


def test_a_rolled_study_is_in_doubt_until_it_has_the_new_years_forecast():
    this_year = {"starts_on": "2015-07-01", "energy_gwh": "0.06"}
    rolled = KINDS[KIND].roll_forward(this_year)
    assert list(record(**rolled).doubts) == ["year/energy_gwh"]
    assert record(**rolled, energy_gwh="0.07").doubts == {}
    assert record(**rolled, nodes=[{"node": "Perth", "energy_gwh": "0.07"}]).doubts == {}
    assert record(starts_on="2015-07-02").doubts == {}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"starts_on": "2015-01-01"}, "181 days from its own time of year"),
        ({"traces": [WIND | {"rated_mw": 2}]}, "Wind reaches 20.0 MW"),
        ({"rooftop_growth": 3}, "no rooftop solar is given"),
        ({"fuels": [GAS | {"transport": 1}]}, "under Units: A, B."),
        (
            {
                "fuels": [GAS, GAS | {"fuel": "coal"}],
                "location_limits": [LIMIT | {"fuels": ["coal"]}],
            },
            "The limit at North has no effect",
        ),
    ],
)
def test_a_study_warns_of_an_unlikely_input(changes, words):
    (warning,) = record(**changes).warnings
    assert words in warning


def test_a_study_is_silent_on_their_likely_forms():
    limits, traces = [LIMIT | {"fuels": ["gas"]}], [WIND | {"rated_mw": 19}]
    assert record(starts_on="2018-06-28", location_limits=limits, traces=traces).warnings == []


@pytest.mark.parametrize(("hours", "warned"), [(8784, False), (10_220, True)])
def test_more_hours_than_a_year_has_are_queried(hours, warned):
    costs = {"cost_rejection_only": 1, "cost_spinning_only": 2, "cost_both": 3}
    raw = {
        "rejection_mw": 120,
        "periods": [{"period": "peak", "hours": hours, "deduction_mw": 0}],
        "samples": [{"sample": "A", "period": "peak", "price": 40, "capacity_mw": 200} | costs],
    }
    assert bool(run("margin-values", raw).record.warnings) == warned


@pytest.mark.parametrize(
    ("quarter", "index", "warned"),
    [
        ("2015-Q2", 1077, True),
        ("2026-Q2", 102, True),
        ("2015-Q2", 105, False),
        ("2026-Q2", 145, False),
    ],
)
def test_a_mistyped_or_rebased_index_is_queried(quarter, index, warned):
    raw = {
        "cpi": [{"quarter": "2014-Q2", "index": "106.4"}, {"quarter": quarter, "index": index}],
        "dollars_of": quarter,
        "costs": [{"cost": "Gas", "unit": "$/GJ", "amount": 3, "quarter": "2014-Q2"}],
    }
    assert bool(run("cost-escalation", raw).record.warnings) == warned
