"""An issued statement is frozen. It is corrected by a revision, or withdrawn."""

import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from determinations import editing
from determinations.errors import WrongState
from determinations.models import Version
from determinations.storage import datasets
from fcas import contracts, declarations, statements
from fcas.models import Statement
from marketdata.files import File
from tests.fcas.conftest import CONTRACT
from tests.fcas.samples import as_csv, assert_settles_as, intervals, loop, price, reference, without
from tests.fcas.test_aemo_files import buyers_units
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


def test_a_statement_names_its_contract_and_says_when_it_is_out_of_date(
    statement, contract, analyst, staff, client
):
    page = published(version_of(statement)).url("component", "settlement")
    assert contract.get_absolute_url() in staff.get(page).text
    assert "Out of date" not in staff.get(page).text
    contracts.edit(contract, CONTRACT | {"cap_mw": "30"}, analyst, contract.revision)
    assert "Out of date" in staff.get(page).text
    for public in (client.get(page).text, staff.get(page + "?edition=public").text):
        assert "Out of date" not in public
        assert contract.get_absolute_url() not in public


def test_a_withdrawn_statement_links_to_the_latest_revision_that_its_reader_may_see(
    statement, analyst, staff, client, api
):
    page = published(version_of(statement)).get_absolute_url()
    second = statements.revise(statement, {}, analyst)
    assert "revision 2 of this statement" in staff.get(page).text
    assert "Replaced." not in client.get(page).text
    published(version_of(second))
    third = statements.revise(second, {}, analyst)
    for reader, latest in ((client, second), (staff, third)):
        assert f'See <a href="{statements.Standing(latest).url}"' in reader.get(page).text
    listed = api.get(f"/api/v1/fcas/contracts/{statement.contract_id}/").json()["statements"]
    assert [each["replaced_by"] for each in listed["results"]] == [None, third.pk, second.pk]


def test_self_provision_is_read_from_an_upload_kept_secret_and_kept_in_a_revision(
    contract, analyst, staff, client
):
    rows = intervals("2019-06-30", 288)
    uploads = {
        "intervals.files": as_csv(without(rows, "self")),
        "unit_dispatch.files": buyers_units(rows),
    }
    form = {name: SimpleUploadedFile("a.csv", text.encode()) for name, text in uploads.items()}
    form |= {"first_day": "2019-06-30", "last_day": "2019-06-30", "self_units": "GAS1; GAS2"}
    assert staff.post(reverse("fcas-issue", args=[contract.pk]), form).status_code == 302
    first = Statement.objects.get()
    assert 'value="GAS1; GAS2"' in staff.get(reverse("fcas-revise", args=[first.pk])).text
    revised = statements.Standing(statements.revise(first, {}, analyst))
    terms = "27.125", 20, 981_120 * Decimal("27.125") / 120
    assert_settles_as(revised.component.record, loop(rows, lambda start: terms))
    assert revised.agrees
    version = published(revised.version)
    for url in (revised.url, version.url("api-version"), version.url("bundle")):
        assert "GAS1" not in all_text(client.get(url).getvalue())


def test_the_confirmation_has_the_terms_and_prices_and_keeps_a_name_as_text(
    contract, analyst, staff, api
):
    contracts.edit(contract, CONTRACT | {"buyer": '#panic("x") *Gas*'}, analyst, 1)
    declarations.rescind(contract.declaration, {"rescinded_on": "2020-03-31"}, analyst, 1)
    for reader, route in ((staff, "fcas-confirmation"), (api, "fcas-api-confirmation")):
        text = " ".join(all_text(reader.get(reverse(route, args=[contract.pk])).content).split())
        for words in (
            '#panic("x") *Gas*',
            "revision 2",
            "Cap 27.125 MW",
            "2019-Q3 12.0 36.0",
            "1 Jan 2019 to 30 Jun 2019 20.0000 981,120.00 221,774.00",
            "Declaration rescinded 31 Mar 2020",
            "No price has yet been set for 1 Jan 2020 to 31 Mar 2020",
        ):
            assert words in text
