from decimal import Decimal

import pytest

from tests.conftest import with_token
from tests.fcas.conftest import CONTRACT, DECLARATION
from tests.fcas.samples import cents, intervals, loop, published_price, reference

ROOT = "/api/v1/fcas/"
JSON = "application/json"


def post(client, path, body=None, **headers):
    return client.post(ROOT + path, body or {}, JSON, headers=headers)


def test_a_contracts_life_over_the_api(api, client, analyst, approver):
    declaration = f"declarations/{post(api, 'declarations/', DECLARATION).json()['id']}/"
    repricing = {"first_day": "2019-01-01", "price": reference(published_price(analyst))}
    assert (
        post(api, declaration + "periods/", repricing).json()["next_period_starts"] == "2019-07-01"
    )
    contract = f"contracts/{post(api, declaration + 'contracts/', CONTRACT).json()['id']}/"

    rows = intervals("2019-03-01", 288)
    days = {"first_day": "2019-03-01", "last_day": "2019-03-01"}
    issued = post(api, contract + "statements/", days | {"intervals": rows}).json()
    assert Decimal(issued["payable"]) == cents(loop(rows, lambda _: ("27.125", 20, 221_774))["net"])
    assert api.get(issued["url"]).json()["components"][0]["figures"]["intervals"] == "288"
    assert client.get(issued["url"]).status_code == 404

    rescission = (declaration + "rescind/", {"rescinded_on": "2019-02-28"})
    assert post(api, *rescission, if_match='"1"').status_code == 403
    assert post(with_token(approver), *rescission, if_match='"1"').status_code == 200
    ended = api.get(ROOT + contract).json()
    assert (ended["ends"], ended["statements"]["results"][0]["agrees"]) == ("2019-02-28", False)
    withdrawn = post(api, f"statements/{issued['id']}/withdraw/").json()
    assert withdrawn["statements"]["results"][0]["withdrawn"]
    assert post(api, f"statements/{issued['id']}/withdraw/").status_code == 409


def test_a_contract_changes_only_from_the_revision_last_read(api, contract):
    path = f"{ROOT}contracts/{contract.pk}/"
    read = api.get(path)
    terms, tag = read.json()["terms"] | {"cap_mw": 29.5}, {"If-Match": read["ETag"]}
    assert api.put(path, terms, JSON).status_code == 428
    assert api.put(path, terms, JSON, headers=tag).json()["terms"]["cap_mw"] == "29.5"
    assert api.put(path, terms, JSON, headers=tag).status_code == 412


@pytest.mark.parametrize(
    ("body", "path"),
    [(CONTRACT | {"cap": "3"}, "cap"), (CONTRACT | {"cap_mw": -1}, "cap_mw"), ([1], "")],
)
def test_a_bad_contract_is_refused_by_path(api, declaration, body, path):
    response = post(api, f"declarations/{declaration.pk}/contracts/", body)
    assert (response.status_code, response.json()["problems"][0]["path"]) == (400, path)


def test_anyone_reads_prices_and_quotes_but_no_contract(client, contract):
    (declared,) = client.get(ROOT + "prices/").json()["declarations"]["results"]
    first, second = declared["periods"]
    assert [Decimal(p["parameters"]["variable_price"]) for p in (first, second)] == [20, 30]
    asked = {"cap_mw": "30", "average_liability_mw": "10", "price": first["price"]}
    assert Decimal(client.get(ROOT + "quote/", asked).json()["contract_total"]) == 1_997_280
    assert client.get(ROOT + "quote/", {"cap_mw": "30"}).status_code == 400
    for path in (f"contracts/{contract.pk}/", f"declarations/{declared['id']}/contracts/"):
        assert client.get(ROOT + path).status_code == 401


def test_the_schema_describes_a_contract(client, db):
    schema = client.get("/api/v1/schema/").json()
    assert "/api/v1/fcas/quote/" in schema["paths"]
    assert "buyer" in schema["components"]["schemas"]["ContractInputs"]["required"]
