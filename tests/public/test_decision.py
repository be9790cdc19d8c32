"""The decision, a price's history, the price in force, and the trail to a source."""

import html
import re
from datetime import date
from decimal import Decimal

import pytest

from determinations import editing, publishing
from determinations.core.editions.decision import decision
from determinations.exports.publisher import Publisher
from tests.every_kind.examples import calculated
from tests.public.samples import (
    CHARGES,
    amended,
    cap,
    charge,
    final,
    network,
    price_list,
    two_years,
)
from tests.support import all_text, changed, published, stored
from tests.toy import quote, resale


def test_the_page_and_the_report_open_with_the_decision(analyst, client):
    version = network(analyst, reasons="Because of the bushfires.")
    order = ["1 July 2021 to 30 June 2022", "$929.50", "+$128.15", "12.0000 c/kWh", "bushfires"]
    for route in ("version", "report"):
        text = " ".join(all_text(client.get(version.url(route)).content).split())
        places = [text.index(part) for part in (*order, "The calculation")]
        assert places == sorted(places), route


def test_a_draft_does_not_say_that_it_applies(analyst, client):
    draft = published(stored(analyst, [price_list()], year="2021-22"))
    assert "is not final. If it is confirmed" in client.get(draft.get_absolute_url()).text


def test_prices_that_others_are_built_on_are_parts():
    roles = {
        each.at.component.key: each.role
        for each in decision(calculated("distribution-pricing").edition)
    }
    assert (roles["transmission"], roles["fees"], roles["price-list"]) == ("part", "price", "bill")


def test_a_kind_that_declares_nothing_leads_with_its_last_headline(version, client):
    (price,) = client.get(published(version).url("api-prices")).json()["results"]
    assert (price["id"], price["role"], Decimal(price["value"])) == ("resale/price", "result", 880)


def test_the_price_in_force_follows_years_and_amendments_and_never_a_draft(analyst, client):
    first, second = two_years(analyst)
    amended(second, analyst, date(2022, 1, 1), "cap", x="0")
    published(stored(analyst, [cap("")], title="System control 2022-23", year="2022-23"))
    base, name = f"/api/v1/determinations/{first.determination.slug}", "cap/allowed_revenue"

    def on(day):
        answer = client.get(f"{base}/prices/", {"on": day, "price": name})
        return (
            Decimal(answer.json()["results"][0]["value"])
            if answer.status_code == 200
            else answer.status_code
        )

    days = [
        "2020-06-30",
        "2020-07-01",
        "2021-06-30",
        "2021-07-01",
        "2021-12-31",
        "2022-01-01",
        "2022-07-01",
        "soon",
    ]
    original, unamended = 1_009_800, Decimal("1129693.06")
    assert [*map(on, days)] == [404, original, original, unamended, unamended, 1_150_600, 404, 400]
    history = client.get(f"{base}/price-history/", {"price": name}).json()["results"]
    assert [(row["standing"], row["first_day"], row["last_day"]) for row in history] == [
        ("Final", "2020-07-01", "2021-06-30"),
        ("Final", "2021-07-01", "2021-12-31"),
        ("Amended final", "2022-01-01", "2022-06-30"),
        ("Draft", None, None),
    ]
    assert (
        "allowed_revenue" in client.get(f"{base}/price-history/?price=cap/allowed").json()["detail"]
    )
    chart = client.get(first.url("price"), {"of": name}).context["chart"]["figure"]
    assert chart["data"][0]["y"][:3] == [1_009_800, 1_129_693.06, 1_150_600]
    publishing.withdraw(second.determination, analyst, "In error.")
    assert on("2021-07-01") == 404


def test_the_change_on_last_year_is_against_what_was_last_published(analyst, client):
    first, second = two_years(analyst)
    assert "−10.5% on last year" in client.get("/").text
    amended(first, analyst, None, "cap", first_year_revenue="500000")
    (_, revenue) = client.get(second.url("api-prices")).json()["results"]
    assert Decimal(revenue["previous"]) == 504_900
    assert "+79.0% on last year" in client.get("/").text


def said(client, url):
    return " ".join(all_text(client.get(url).content).split())


def test_a_report_keeps_to_last_year_as_it_stood_and_the_page_says_where_they_differ(
    analyst, client
):
    first, second = two_years(analyst)
    against = "Changes are measured against System control 2020-21, version {}"
    page = said(client, second.get_absolute_url())
    assert (against.format(1) in page, "The report" in page) == (True, False)
    amended(first, analyst, None, "cap", first_year_revenue="500000")
    # The report is first built now, as it would be after a restore.
    report = said(client, second.url("report"))
    assert all(part in report for part in (against.format(1), "−10.5%"))
    page = said(client, second.get_absolute_url())
    assert all(part in page for part in (against.format(2), "+79.0%", "The report"))
    assert f'href="{first.get_absolute_url()}"' in page
    amendment = amended(second, analyst, None, "cap")
    assert against.format(2) in said(client, amendment.url("report"))


def test_a_report_is_not_set_against_a_final_that_came_after_it(toy, analyst, client):
    second = final(analyst, [quote(margin="0.2")], title="Poles 2022-23", year="2022-23")
    final(analyst, [quote()], title="Poles 2021-22", year="2021-22")
    assert "+$40.00" not in said(client, second.url("report"))
    page = said(client, second.get_absolute_url())
    assert all(part in page for part in ("+$40.00", "no final for last year stood then"))


def test_a_full_report_that_shows_last_years_secret_says_that_it_is_confidential(
    toy, analyst, staff, client
):
    secret = quote(marks={"confidential": ["margin"]})
    final(analyst, [secret], title="Poles 2021-22", year="2021-22")
    url = final(analyst, [quote(margin="0.2")], title="Poles 2022-23", year="2022-23").url("report")
    full = said(staff, url)
    assert ("+$40.00" in full, "NOT FOR RELEASE" in full) == (True, True)
    assert "+$40.00" not in said(client, url)


@pytest.mark.parametrize(("year", "previous"), [("2022-23", "440.0"), ("2023-24", None)])
def test_only_the_year_before_is_called_last_year(toy, analyst, client, year, previous):
    later = publishing.roll_forward(final(analyst, [quote()], year="2021-22"), analyst)
    editing.save_details(later, analyst, {"year": year}, later.revision)
    changed(later, analyst, "quote", margin="0.2")
    (price,) = client.get(published(later).url("api-prices")).json()["results"]
    assert price["previous"] == previous
    hits = client.get("/api/v1/search/?q=quote").json()["results"]
    assert {hit["standing"] for hit in hits} == {"Draft", "Final"}


def test_a_trail_passes_through_links_and_can_be_shared(toy, analyst, client):
    cited = quote(marks={"sources": {"margin": "A survey of margins"}})
    version = published(stored(analyst, [cited, resale()]))
    page = client.get(version.url("workings", "resale"), {"of": "figure/price"}).text
    assert "A survey of margins" in page
    for label in ("Fee", "Price, Poles", "Margin"):
        link = re.search(
            rf'<td>{label}( <span.*?</span>)?</td><td class="number"><a [^>]*href="(.*?)"', page
        )
        page = client.get(address := html.unescape(link[2])).text
    assert address.endswith(
        "then=resale/input/fee&then=quote/figure/price/Poles&then=quote/input/margin"
    )
    assert re.findall(r'<li><a href="[^"]*">(.*?)</a> <span class="unbroken">', page) == [
        "Price",
        "Fee",
        "Price, Poles",
    ]
    assert "<p>A survey of margins" in page
    assert client.get(f"{address}&then=quote/input/nothing").status_code == 404


def test_prices_keep_their_units_in_workings_and_csv_files(analyst, client):
    version, name = network(analyst), "figure/total/Residential/Anytime/Energy"
    assert "12.0000 c/kWh" in client.get(version.url("workings", "list"), {"of": name}).text
    assert client.get(version.url("api-workings", "list"), {"of": name}).json()["unit"] == "c/kWh"
    version = published(stored(analyst, [cap("")], year="2020-21"))
    rows = client.get(version.url("table-csv", "cap", 1)).text.splitlines()
    assert rows[:3] == [
        "Figure,Value,Unit of Value",
        "Allowed revenue,1009800.00,$",
        "Charge,1.009800,$/kWh",
    ]


def test_an_approver_sees_each_headline_with_its_unit(analyst, staff):
    page = staff.get(stored(analyst, [price_list()], year="2021-22").url("review")).text
    assert "<strong>12.0000 c/kWh</strong>" in page


def test_what_if_shows_table_cells_that_are_not_figures(analyst, client):
    page = client.post(
        network(analyst).url("what-if", "list"), {"distribution/2/previous_price": "19"}
    ).text
    assert "No public figure moves" not in page
    assert "19.0000 c/kWh" in page


def test_a_long_table_is_paged_and_its_page_is_cached(
    analyst, client, django_assert_max_num_queries
):
    rows = [*CHARGES, *(charge(f"T{n}", "Energy", "c/kWh", "1", "2") for n in range(450))]
    url = network(analyst, [price_list(distribution=rows)]).url("component", "list")
    first = client.get(url).text
    assert ("Rows 1 to 200 of 454" in first, ">T449<" in first) == (True, False)
    assert ">T449<" in client.get(url, {"table": 1, "page": 3}).text
    with django_assert_max_num_queries(3):
        assert client.get(url).text == first


@pytest.mark.parametrize("logo", ["", "icon.svg"])
def test_the_regulator_is_named_on_pages_and_in_the_report(version, client, settings, logo):
    path = logo and str(settings.ASSETS / "static" / logo)
    settings.PUBLISHER = Publisher(
        "Prices & Co Commission", path, "office@example.org", "1800 000 000"
    )
    for text in (
        html.unescape(client.get("/").text),
        all_text(client.get(published(version).url("report")).content),
    ):
        assert all(
            part in text
            for part in ("Prices & Co Commission", "office@example.org", "1800 000 000")
        )
    assert client.get("/logo/").status_code == (200 if logo else 404)
