from dataclasses import replace

import numpy as np
import pytest

from determinations.core.calculating.kinds import Job
from hedging.calculations.dispatch.conditions import conditions
from hedging.calculations.dispatch.offers import LOW, MUST_RUN
from hedging.calculations.dispatch.parameters import Key
from hedging.calculations.dispatch.study import Study
from tests.dispatch.samples import parsed


def studied(*rows):
    return Study(parsed(parameters=list(rows)), Job())


@pytest.fixture(scope="module")
def study():
    return studied()


@pytest.mark.parametrize("cover", [0, 0.5, 1])
def test_coal_that_is_running_replaces_the_cheap_offers_of_coal_that_is_out(study, cover):
    offers = replace(study.offers, values=study.offers.values | {Key("coal_cover"): cover})
    coal, usual = study.fleet.coal_in("NSW1"), study.service.usual[:1]

    def cheap_mw(running):
        tiers = offers.tiers(running * usual, usual).reshape(3, -1)
        assert tiers.min() >= 0 and tiers.sum(axis=0) == pytest.approx(running * usual[0])
        return tiers[[MUST_RUN, LOW]][:, coal].sum()

    assert cheap_mw(0.9) == pytest.approx(cheap_mw(1) * (0.9 + 0.1 * cover))
    assert cheap_mw(0.01) <= 0.01 * usual[0, coal].sum() + 1e-9
    assert cheap_mw(0) == 0


def test_constraints_take_the_typed_share_of_a_limit_on_average_and_never_add_to_it():
    typed = {"parameter": "link_derating", "region": "QLD1", "towards": "NSW1", "value": "0.2"}
    study = studied({"parameter": "link_derating", "value": "0"}, typed)
    outages = study.outages[0]
    kept = (study.outlook(0).market(outages).scale / outages.limits).reshape(365, -1)
    way = study.fleet.ways.index(("QLD1", "NSW1"))
    assert kept[:, way].mean() == pytest.approx(0.8, abs=0.03)
    assert 0.4 <= kept[:, way].min() < 0.45 and 0.99 < kept[:, way].max() <= 1
    assert (np.delete(kept, way, axis=1) == 1).all()


def test_a_quarters_mark_up_moves_only_that_quarter_and_region(study):
    key = Key("quarterly", "VIC1", quarter=1)
    marked = studied({"parameter": "quarterly", "region": "VIC1", "quarter": 1, "value": "0.25"})
    assert marked.offers.values[key] == 0.25
    steps = (marked.outlook(0).mark_up - study.outlook(0).mark_up).reshape(3, 365, 48).round()
    expected = np.zeros(steps.shape)
    # 1 January is the financial year's 185th day, and a step is 1/64 of a mark-up of 1.
    expected[2, 184 : 184 + 90] = 16
    assert (steps == expected).all()


def test_the_order_of_typed_parameters_does_not_matter():
    rows = [
        {"parameter": "hourly", "region": "QLD1", "value": "0.1"},
        {"parameter": "hourly", "hour": 18, "value": "0.3"},
    ]
    for order in (rows, rows[::-1]):
        assert studied(*order).offers.hourly[0, [0, 36]].tolist() == [0.1, 0.3]


def test_days_before_a_gap_in_history_do_not_count_as_the_last_fortnight(study):
    days = np.array(["2024-01-01", "2024-01-02", "2024-01-15", "2024-06-01"], "datetime64[D]")
    demand = np.array([100.0, 300, 700, 50])[:, None, None] * np.ones((4, 3, 48))
    found = conditions(study.fleet, days, demand, 0 * demand, 0 * demand)
    assert found.lately[:, 0].tolist() == [100, 200, 500, 50]
    assert found.rise[:, 0, 0].tolist() == [0, 175, 0, 0]
