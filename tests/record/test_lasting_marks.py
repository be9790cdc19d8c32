"""A secret stays withheld after whatever tied it to a mark has gone."""

import pytest

from determinations import editing, publishing
from determinations.runs import scheduling
from tests.pricing.samples import component, link, price, proposal, years
from tests.support import changed, published, stored

FLAT = {"cpi_change": "0"}
CAP = {"first_year_revenue": "1000000", "years": years({"pass_through": "918273"}, FLAT, FLAT)}
PRICES = proposal(price("A", 1, 1), pass_through=link("cap", "pass_through"))


def overtyped(version, user):
    changed(version, user, "prices", pass_through="5")


def removed(version, user):
    editing.delete_component(version, user, "prices", 1)


def another_year(version, user):
    version.refresh_from_db()
    editing.save_details(version, user, {"year": "2020-21"}, version.revision)


def another_year_upstream(version, user):
    changed(version, user, "cap", decision_year="2020-21")
    another_year(version, user)


def rolled(version, user):
    new = publishing.roll_forward(published(version), user)
    prices = [price("A", 1, "1.01")]
    changed(new, user, "prices", allowed_revenue="10000", cpi_change="0", prices=prices)
    return new


@pytest.mark.parametrize(
    "change", [overtyped, removed, another_year, another_year_upstream, rolled]
)
def test_what_a_marked_link_withheld_stays_withheld(change, analyst, client):
    marked = component("prices", "tariff-proposal", PRICES) | {"confidential": ["pass_through"]}
    version = stored(analyst, [component("cap", "revenue-cap", CAP), marked], year="2019-20")
    version = change(version, analyst) or version
    scheduling.calculate(version, "analyst")
    assert "years/0/pass_through" in version.components.get(key="cap").confidential
    assert "918273" not in client.get(published(version).url("api-version")).text


def test_a_new_years_value_joins_a_column_that_is_all_marked(analyst):
    closed, last = {"wacc": "0", "cost": "7", "revenue": "7"}, {"wacc": "0", "cost": "8"}
    account = component("account", "pass-through", {"years": years(closed, last)})
    account["confidential"] = ["years/0/cost", "years/1/cost"]
    new = publishing.roll_forward(published(stored(analyst, [account])), analyst)
    changed(
        new, analyst, "account", years=years(closed, last | {"revenue": "9"}, last | {"cost": "6"})
    )
    marked = ("years/{}/cost", "carried_over/{}/value")
    assert {*new.components.get().confidential} == {p.format(n) for p in marked for n in range(3)}


def test_a_version_whose_components_have_no_public_headline_can_be_read(analyst, client):
    secret = component("prices", "tariff-proposal", proposal(price("A", 1, 1))) | {
        "confidential": ["prices"]
    }
    listed = {"year": "2019-20", "distribution": {"from": "prices"}}
    others = [component(key, "price-list", listed) for key in ("one", "two")]
    page = client.get(published(stored(analyst, [secret, *others])).url("version"))
    assert page.status_code == 200
    assert "Confidential" in page.text
