from copy import deepcopy

import pytest

from determinations.core.calculating.kinds import KINDS
from tests.pricing.samples import link, price, proposal, revenue_cap, years
from tests.support import figures, refusals, run


def rolled(kind, inputs):
    return KINDS[kind].roll_forward(deepcopy(inputs))


def test_a_period_keeps_its_years_and_decides_the_next():
    inputs = revenue_cap({}, {}, {}, decision_year="2019/20")
    assert figures(run("revenue-cap", rolled("revenue-cap", inputs)))["allowed_revenue"] == 1020
    smoothing = {"years": years({}, {})}
    assert rolled("revenue-smoothing", smoothing) == smoothing | {"decision_year": "2020-21"}


def test_proposed_prices_become_previous_and_links_move_a_year():
    inputs = proposal(
        price("A", 1, 2),
        allowed_revenue=link("cap", "tar/2020-21"),
        x=link("smoothing", "x_factor"),
        pass_through=5,
    )
    assert rolled("tariff-proposal", inputs) == {
        "allowed_revenue": link("cap", "tar/2021-22"),
        "x": link("smoothing", "x_factor"),
        "prices": [price("A", 2, 2)],
    }


@pytest.mark.parametrize("further", [[{"account": "Solar", "revenue": 7}], {"dataset": "0" * 64}])
def test_a_further_accounts_revenue_is_asked_for_again(further):
    inputs = proposal(price("A", 1, 2), further_revenue=further)
    assert "further_revenue/0/revenue" in refusals(
        "tariff-proposal", rolled("tariff-proposal", inputs)
    )


def test_a_price_list_keeps_its_links_and_asks_for_its_other_prices():
    inputs = {
        "year": "2020-21",
        "distribution": {"from": "prices"},
        "transmission": {"dataset": "0" * 64},
        "schemes": [{"previous_price": 1, "price": 2}],
    }
    assert rolled("price-list", inputs) == {
        "year": "2021-22",
        "distribution": {"from": "prices"},
        "transmission": [{}],
        "schemes": [{"previous_price": 2}],
    }


@pytest.mark.parametrize(
    ("kind", "inputs", "needed"),
    [
        (
            "pass-through",
            {"years": years({"wacc": 0, "cost": 1})},
            ["years/1/wacc", "years/1/cost"],
        ),
        ("price-cap", {"prices": years({"service": "Test", "cap": 1})}, ["years/0/cpi_change"]),
        (
            "quoted-service",
            {
                "escalation": years({"cpi_change": 0, "x": 0}),
                "labour": [{"role": "Crew", "rate": 1, "hours": 1}],
            },
            ["escalation/1/cpi_change"],
        ),
    ],
)
def test_what_only_the_new_year_can_supply_is_asked_for(kind, inputs, needed):
    assert list(refusals(kind, rolled(kind, inputs))) == needed


def test_a_service_gains_a_year_only_if_it_has_run_out():
    short = years({"service": "Short", "cap": 1, "price": 1, "x": "0.01"})
    long = years({"service": "Long", "cap": 1}, {"service": "Long"})
    inputs = {"years": {"from": "cap"}, "prices": short + long}
    added = {"service": "Short", "year": "2020-21", "x": "0.01"}
    assert rolled("price-cap", inputs)["prices"] == [*short, *long, added]
