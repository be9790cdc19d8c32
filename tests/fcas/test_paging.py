"""Every list comes a page at a time, in a number of queries that does not grow with it."""

import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcas import contracts, declarations, paging
from tests.fcas.conftest import CONTRACT, DECLARATION
from tests.fcas.samples import intervals, published_price, reference
from tests.fcas.test_contracts import issue

ROOT = "/api/v1/fcas/"


@pytest.fixture
def pages_of_two(monkeypatch):
    monkeypatch.setattr(paging, "SIZES", dict.fromkeys(paging.SIZES, 2))


def queries(client, address):
    with CaptureQueriesContext(connection) as made:
        assert client.get(address).status_code == 200
    return len(made)


def grow(declaration, user, number):
    """One more declaration, pricing period, unapplied price and buyer."""
    other = declarations.declare(DECLARATION | {"seller": f"Seller {number}"}, user)
    for each in (declaration, other):
        price = reference(published_price(user, energy_price=70 + number))
        declarations.reprice(each, {"first_day": str(each.next_period()[0]), "price": price}, user)
        contracts.create(each, CONTRACT | {"buyer": f"Buyer {number}"}, user)
    published_price(user)


def walk(api, address, part=None):
    found = []
    while address and len(found) < 10:
        body = api.get(address).json()
        page = body[part] if part else body
        assert len(page["results"]) <= 2
        found, address = found + page["results"], page["next"]
    assert len(found) == page["count"]
    return found


def browse(client, address, pattern, parameter="page"):
    """What matches on each page, following the Next links."""
    found, query = [], [""]
    while query and len(found) < 5:
        text = client.get(address + query[0]).text
        found.append(re.findall(pattern, text))
        query = re.findall(rf'href="(\?{parameter}=\d+)(?:#\w+)?">Next', text)
    return found


def test_queries_do_not_grow_with_the_lists(staff, api, contract, analyst):
    pk = contract.declaration_id
    pages = [reverse(f"fcas-{name}") for name in ("prices", "quote", "contracts")]
    pages += [reverse(f"fcas-{name}", args=[pk]) for name in ("declaration", "reprice")]
    routes = ["prices/", "declarations/", f"declarations/{pk}/", f"declarations/{pk}/contracts/"]
    visits = [(staff, page) for page in (*pages, contract.get_absolute_url())]
    visits += [(api, ROOT + route) for route in routes]
    grow(contract.declaration, analyst, 0)
    api.get(ROOT + "prices/")  # A token's first use is recorded.
    few = {address: queries(client, address) for client, address in visits}
    for number in (1, 2):
        grow(contract.declaration, analyst, number)
    assert {address: queries(client, address) for client, address in visits} == few


def test_the_pages_hold_each_item_once(staff, api, declaration, analyst, pages_of_two):
    for number in range(3):
        grow(declaration, analyst, number)
    sellers = ["Seller 2", "Seller 1", "Seller 0", "Hydro"]
    assert [each["seller"] for each in walk(api, ROOT + "declarations/")] == sellers
    assert [each["seller"] for each in walk(api, ROOT + "prices/", "declarations")] == sellers
    assert len({each["price"] for each in walk(api, ROOT + "prices/", "other_prices")}) == 3
    listed = walk(api, f"{ROOT}declarations/{declaration.pk}/contracts/")
    assert [each["terms"]["buyer"] for each in listed] == ["Buyer 0", "Buyer 1", "Buyer 2"]

    paged, own = [sellers[:2], sellers[2:]], declaration.get_absolute_url()
    assert browse(staff, reverse("fcas-contracts"), r"<h2><a [^>]*>([^,]+),") == paged
    assert browse(staff, reverse("fcas-prices"), r"<h2>(Seller \d|Hydro)") == paged
    assert browse(staff, own, r"Buyer \d") == [["Buyer 0", "Buyer 1"], ["Buyer 2"]]
    assert [*map(len, browse(staff, own, ", by ", "other_page"))] == [2, 2, 2]
    others = browse(staff, reverse("fcas-prices"), "Half-year price, version", "other_page")
    assert [*map(len, others)] == [2, 1]


def test_the_list_of_declarations_points_to_the_contracts_it_leaves_out(staff, contract, analyst):
    for number in range(10):
        contracts.create(contract.declaration, CONTRACT | {"buyer": f"Buyer {number}"}, analyst)
    page = staff.get(reverse("fcas-contracts")).text
    assert "Buyer 9" in page and "Valley Gas" not in page and "All 11 contracts" in page


def test_only_a_page_of_statements_is_read(staff, api, contract, analyst, pages_of_two):
    days = [str(date(2019, 3, 1) + timedelta(days)) for days in range(3)]
    route, counts = f"{ROOT}contracts/{contract.pk}/", []
    for day in days:
        issue(contract, analyst, day, day, intervals(day, 288))
        api.get(route)  # Each result is read once, and then kept.
        counts.append((queries(api, route), queries(staff, contract.get_absolute_url())))
    assert counts[1] == counts[2], counts
    assert [each["first_day"] for each in walk(api, route, "statements")] == days[::-1]
    shown = browse(staff, contract.get_absolute_url(), r">(\d) Mar 2019 to \d Mar 2019</a>")
    assert shown == [["3", "2"], ["1"]]
