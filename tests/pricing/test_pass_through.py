from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pricing.samples import component, link, price, years
from tests.support import figures, opened, refusals, run

KIND = "pass-through"
amounts = st.decimals(0, 10**9, places=2)
rows = st.fixed_dictionaries(
    {"wacc": st.decimals(0, "0.15", places=4), "cost": amounts, "revenue": amounts}
)


@given(opening=st.decimals(-(10**7), 10**7, places=2), rows=st.lists(rows, min_size=1, max_size=6))
def test_the_required_revenue_closes_the_account_at_zero(opening, rows):
    rows = years(*rows)
    del rows[-1]["revenue"]
    found = figures(run(KIND, {"opening_balance": opening, "years": rows}))
    # An account that closes at zero has a present value of zero.
    value, discount = float(opening), 1.0
    for row in rows:
        half_year = (1 + float(row["wacc"])) ** -0.5
        net = row.get("revenue", found["required_revenue"]) - row["cost"]
        value += float(net) * discount * half_year
        discount *= half_year**2
    assert value == pytest.approx(0, abs=0.001)
    assert found[f"closing_balance/{rows[-1]['year']}"] == 0


def test_every_year_but_the_last_has_revenue():
    rows = years({"wacc": 0, "cost": 1}, {"wacc": 0, "cost": 1, "revenue": 1})
    assert list(refusals(KIND, {"years": rows})) == ["years/0/revenue", "years/1/revenue"]


def test_a_proposal_recovers_the_required_revenue_of_several_accounts():
    rows = years({"wacc": "0.21", "cost": 1000})
    prices = {
        "allowed_revenue": link("fund", "required_revenue"),
        "further_revenue": [{"account": "Solar", "revenue": link("solar", "required_revenue")}],
        "side_constraint": False,
        "prices": [price("Residential", 1, 2)],
    }
    result = opened(
        [
            component("fund", KIND, {"opening_balance": -100, "years": rows}),
            component("solar", KIND, {"years": rows}),
            component("prices", "tariff-proposal", prices),
        ]
    ).calculate()["prices"]
    assert figures(result)["headroom"] == Decimal(110)
    assert result.record.check_values() == {"revenue_cap": True}
