"""An issued statement is frozen. It is corrected by a revision, or withdrawn."""

import re
from decimal import Decimal

import pytest
from django.urls import reverse

from determinations import editing
from determinations.errors import WrongState
from determinations.models import Version
from determinations.storage import datasets
from fcas import contracts, declarations, statements
from fcas.models import Statement
from marketdata.files import File
from tests.fcas.conftest import CONTRACT
from tests.fcas.samples import as_csv, intervals, price, reference
from tests.fcas.test_contracts import agrees, issue, refused
from tests.support import all_text, changed, published, stored


@pytest.fixture
def statement(contract, analyst):
    return issue(contract, analyst)


def other_liabilities():
    content = as_csv(intervals("2019-06-30", 288 * 3, seed=2)).encode()
    return {"intervals": {"dataset": datasets.store([File("other.csv", content)], "").pk}}


def version_of(statement):
    return Version.objects.get(determination=statement.determination_id)


def test_its_inputs_and_its_component_cannot_change(statement, analyst, api):
    version = version_of(statement)
    with pytest.raises(WrongState, match="issued statement"):
        changed(version, analyst, "settlement", **other_liabilities())
    with pytest.raises(WrongState, match="issued statement"):
        editing.delete_component(version, analyst, "settlement", 1)
    added = {"kind": "safety-net-price", "inputs": price()}
    assert (
        api.put(version.url("api-component", "more"), added, "application/json").status_code == 409
    )
    assert api.post(published(version).url("api-start-next")).status_code == 409


def test_a_change_of_buyer_shows_and_is_logged(statement, contract, analyst):
    assert agrees(contract) == [True]
    contracts.edit(contract, CONTRACT | {"buyer": "Hill Gas"}, analyst, contract.revision)
    assert agrees(contract) == [False]
    assert ["Buyer", "Valley Gas", "Hill Gas"] in contract.events.first().details


def test_a_correction_is_a_revision_that_shows_the_difference(statement, contract, api, staff):
    url = f"/api/v1/fcas/statements/{statement.pk}/revise/"
    assert api.post(url, other_liabilities(), "application/json").status_code == 201
    first, second = map(statements.Standing, Statement.objects.order_by("pk"))
    assert (first.statement.withdrawn, second.statement.revision) == (True, 2)
    assert second.difference == Decimal(second.payable.value) - Decimal(first.payable.value) != 0
    assert second.shown_difference in staff.get(contract.get_absolute_url()).text
    assert "revision 2" in contract.events.first().action
    assert api.post(url, {}, "application/json").status_code == 409


def test_a_revision_that_is_refused_leaves_the_statement_standing(statement, analyst):
    short = datasets.store([File("short.csv", as_csv(intervals("2019-06-30", 9)).encode())], "")
    assert refused(statements.revise, statement, {"intervals": {"dataset": short.pk}}, analyst)
    assert Statement.objects.get().withdrawn is False


def test_a_withdrawal_shows_everywhere(statement, analyst, client):
    version = published(version_of(statement))
    routes = ("version", "api-version", "report", "workbook", "bundle")
    urls = [
        "/",
        "/feed/",
        "/api/v1/determinations/",
        *(version.url(name, "settlement") for name in ("component", "api-component")),
        *map(version.url, routes),
    ]

    def silent():
        return [url for url in urls if "Withdrawn" not in all_text(client.get(url).content)]

    assert silent() == urls
    statements.withdraw(statement, analyst)
    assert silent() == []


@pytest.mark.parametrize("place", ["South Australia", "South Australia (SA1)", "Western Australia"])
def test_repricing_preselects_nothing_and_refuses_another_regions_price(
    declaration, analyst, staff, place
):
    component = {"key": "price", "kind": "safety-net-price", "inputs": price()}
    version = stored(analyst, [component], title="Mainland price", jurisdiction=place)
    version.refresh_from_db()
    editing.save_details(version, analyst, {"stage": "final"}, version.revision)
    raw = {"first_day": "2020-01-01", "price": reference(published(version))}
    assert "region" in refused(declarations.reprice, declaration, raw, analyst)["price"]
    page = staff.get(reverse("fcas-reprice", args=[declaration.pk])).text
    assert "Mainland price" not in page
    assert re.findall(r'<option value="([^"]+)" selected', page) == []


def test_a_published_revision_is_compared_with_what_it_replaces(statement, analyst, api):
    published(version_of(statement))
    revised = published(version_of(statements.revise(statement, other_liabilities(), analyst)))
    compared = api.get(revised.url("api-comparison", "previous"))
    assert "payable" in compared.text.lower()
