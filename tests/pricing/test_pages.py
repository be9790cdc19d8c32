"""Numbers and text as they reach pages, the API, charts and CSV."""

import csv
import html
import io
import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.pricing import pasted_form
from tests.pricing.samples import component, price, proposal, revenue_cap
from tests.support import shared, stored

API = "/api/v1/determinations/"
NAMES = ["nan", "=1+1", "<b>", "#let x", "Peak/Shoulder"]


@pytest.fixture
def address(analyst):
    """Store and calculate one component, and give the address of its page."""

    def store(kind, inputs):
        version = stored(analyst, [component("it", kind, inputs)])
        return f"{version.get_absolute_url()}components/it/"

    return store


def csv_rows(client, url):
    return list(csv.reader(io.StringIO(client.get(url).getvalue().decode("utf-8-sig"))))


def over_the_api(api, url):
    return api.get("/api/v1" + url.removesuffix("components/it/")).json()["components"][0]


def create(api, inputs):
    file = {"title": "Test", "components": [component("it", "revenue-cap", inputs)]}
    return api.post(API, file, content_type="application/json")


def test_a_cent_survives_beside_billions(address, staff, api):
    inputs = revenue_cap({"pass_through": "0.01"}, first_year_revenue="2468212203.45")
    url = address("revenue-cap", inputs)
    assert "$2,468,212,203.46" in staff.get(url).text
    assert over_the_api(api, url)["figures"]["tar/2019-20"] == "2468212203.46"
    assert "2468212203.46" in csv_rows(staff, f"{url}tables/2/")[1]


@pytest.mark.parametrize(("amount", "shown"), [("2.675", "2.68"), ("1.005", "1.01")])
def test_halves_are_shown_rounded_up(address, staff, amount, shown):
    url = address("quoted-service", {"labour": [{"role": "Crew", "rate": amount, "hours": 1}]})
    page = staff.get(url).text
    assert re.search(rf"The price is <a[^>]*>\${shown}</a>", page)
    assert f'<td>Labour, with on-cost</td><td class="number">{shown}</td>' in page
    assert csv_rows(staff, f"{url}tables/1/")[-1] == ["Price", shown]


def test_a_price_on_its_limits_passes_on_the_page_and_over_the_api(address, staff, api):
    url = address("tariff-proposal", proposal(price("A", "0.1", "0.102"), allowed_revenue=102))
    assert over_the_api(api, url)["checks"] == {"revenue_cap": True, "side_constraint/A": True}
    assert [row[1] for row in csv_rows(staff, f"{url}tables/1/")[1:]] == ["Pass", "Pass"]
    assert "The revenue cap holds" in staff.get(url).text


@pytest.mark.parametrize("value", ["nan", "inf", "1e999", 5.2])
def test_an_impossible_rate_is_refused_at_its_field_over_the_api(api, value):
    answer = create(api, revenue_cap({"wacc": value}))
    assert answer.status_code == 400
    assert "years/0/wacc" in answer.text
    assert ("give 0.052" in answer.text) == (value == 5.2)


def test_names_stay_text(address, staff, api):
    prices = [price(name, 1, 2, tariff=name) for name in NAMES]
    url = address("tariff-proposal", proposal(*prices))
    page = staff.get(url).text
    assert "<b>" not in page
    assert all(f"<td>{html.escape(name)}</td>" in page for name in NAMES)
    chart = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert chart["data"][0]["x"] == [html.escape(name) for name in NAMES]
    tariffs = [row[1] for row in csv_rows(staff, f"{url}tables/2/")[1:]]
    assert tariffs == ["nan", "'=1+1", *NAMES[2:]]
    assert {f"ratio/{name}" for name in NAMES} <= set(over_the_api(api, url)["figures"])


def test_every_number_on_a_page_opens_to_its_workings(address, staff):
    rows = [{"actual_revenue": 900, "wacc": "0.05"}, {"wacc": "0.05"}, {}]
    page = staff.get(address("revenue-cap", revenue_cap(*rows))).text
    links = set(re.findall(r'href="([^"]*workings/[^"]*)"', page))
    assert len(links) > 40
    assert {staff.get(html.unescape(link)).status_code for link in links} == {200}
    true_up = staff.get(next(link for link in links if link.endswith("true_up/2021-22"))).text
    assert "if |[Closing balance, 2019-20]| &gt; [Materiality band, 2019-20]" in true_up


def test_a_pasted_block_is_refused_by_row_and_column_and_kept(address, staff):
    url = address("tariff-proposal", proposal(price("A", 1, 1)))
    form = pasted_form(3, revision=1)
    form["prices.paste"] = form["prices.paste"].replace("c/kWh", "per kWh")
    page = staff.post(f"{url}edit/", form).text
    assert "Prices, row 2, Unit: “per kWh” is not a unit of price." in page
    assert 'value="per kWh"' in page
    assert 'value="$/kVA-month"' in page


def test_the_number_of_queries_does_not_grow_with_the_rows(address, staff):
    def queries(rows):
        url = address("tariff-proposal", proposal(price("A", 1, 1)))
        with CaptureQueriesContext(connection) as captured:
            page = staff.post(f"{url}edit/", pasted_form(rows, revision=1), follow=True).text
            staff.get(f"{url}edit/")
        assert f"Rows 1 to 200 of {rows}" in page or f"Tariff {rows // 3 - 1}<" in page
        return len(captured)

    queries(3)
    assert queries(6) == queries(600)


def test_the_rbas_table_is_uploaded_in_the_form(address, staff):
    url = address("revenue-cap", revenue_cap({}))
    form = {"component-revision": 1, "first_year_revenue": "1,141", "calculate": ""}
    with shared("data/cpi/g1-data.csv").open("rb") as file:
        form |= {"years.paste": "2019-20\n2020-21", "cpi.files": file}
        page = staff.post(f"{url}edit/", form, follow=True).text
    assert re.search(r"Allowed revenue for 2020-21 is <a[^>]*>\$1,162.00<", page)


def test_the_suggestion_is_taken_with_one_button(address, staff, api):
    url = address("tariff-proposal", proposal(price("A", 1, 2)))
    staff.post(f"{url}suggestions/compliant-prices/", {"revision": 1})
    mended = over_the_api(api, url)
    assert mended["inputs"]["prices"] == [price("A", 1, "1.0200")]
    assert all(mended["checks"].values())
