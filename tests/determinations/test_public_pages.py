"""What a stakeholder with no account can find, compare and try."""

from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from determinations import publishing
from determinations.browsing import what_if
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.attribution import attribute
from determinations.models import Determination, Version
from determinations.publishing.snapshots import published_edition
from tests.hedging.samples import history_files, linked_pair
from tests.support import all_text, changed, published, stored
from tests.toy import ITEMS, mark_up, quote, resale

NAMES = ["nan", "=1+1", "<b>x</b>", "#let x", "Peak/Shoulder", "$a$ _b"]


def try_out(client, version, key, **changes):
    return client.post(version.url("api-what-if", key), {"changes": changes}, "application/json")


def final_with(version, analyst, **inputs):
    final = publishing.start_next(published(version), analyst, "final")
    changed(final, analyst, "quote", **inputs)
    return published(final)


def waterfall(final, key):
    before = published_edition(final.earlier()["previous"])
    return dict(attribute(what_if.scenario(before), published_edition(final), key, "price").steps)


def test_search_and_the_feed_show_only_what_is_published(toy, analyst, client):
    published(stored(analyst, [quote()], title="Meters", jurisdiction="Tasmania", year="2021-22"))
    published(stored(analyst, [quote()], title="Lights & <b>", jurisdiction="Victoria"))
    stored(analyst, [quote()], title="Secret meters", jurisdiction="Atlantis")

    def found(**query):
        return [
            item["title"] for item in client.get("/api/v1/determinations/", query).json()["results"]
        ]

    assert (
        found(q="METERS") == found(jurisdiction="Tasmania") == found(year="2021-22") == ["Meters"]
    )
    assert found(subject="Tests", stage="draft") == ["Lights & <b>", "Meters"]
    assert found(stage="final") == found(state="editing") == found(q="%\0") == []
    assert "Atlantis" not in client.get("/").text
    titles = ElementTree.fromstring(client.get("/feed/").content).findall("{*}entry/{*}title")
    assert [title.text for title in titles] == ["Draft: Lights & <b>", "Draft: Meters"]


def test_lists_make_the_same_queries_at_ten_and_at_a_thousand(staff, api):
    def queries(count):
        have = Determination.objects.count()
        made = Determination.objects.bulk_create(
            Determination(slug=f"d{n}") for n in range(have, count)
        )
        states = ["published", "in_review"]
        Version.objects.bulk_create(
            Version(determination=d, number=1, title="T", state=states[d.pk % 2]) for d in made
        )
        with CaptureQueriesContext(connection) as captured:
            assert (
                staff.get("/").status_code == api.get("/api/v1/determinations/").status_code == 200
            )
        return len(captured)

    queries(2)
    assert queries(10) == queries(1000)


@pytest.mark.parametrize("route", ["version", "workbook", "report", "bundle", "api-workbook"])
def test_what_is_published_is_built_once_and_has_an_etag(
    version, client, route, django_assert_max_num_queries
):
    url = published(version).url(route)
    first = client.get(url)
    with django_assert_max_num_queries(3):
        assert client.get(url).content == first.content
    assert client.get(url, headers={"If-None-Match": first["ETag"]}).status_code == 304


def test_a_page_built_for_staff_is_never_served_to_the_public(toy, analyst, staff, client):
    url = published(stored(analyst, [quote(marks={"confidential": ["margin"]})])).get_absolute_url()
    assert "$440.00" in staff.get(url).text
    assert "$440.00" not in client.get(url).text
    assert "$440.00" in staff.get(url).text


def test_a_waterfall_attributes_a_change_across_links_and_shows_the_interaction(
    version, analyst, client
):
    final = final_with(
        version, analyst, margin="0.2", items=[ITEMS[0], {"item": "Wires", "cost": "400"}]
    )
    assert waterfall(final, "resale") == {
        "Quote: Margin": 40,
        "Quote: Cost, Wires": 110,
        "Interaction between the changes": 10,
    }
    page = client.get(final.url("comparison", "previous")).text
    assert all(text in page for text in ("Items: Cost, Wires", "+10.00 points", "+$160.00"))


def test_a_new_row_and_a_new_option_are_attributed(version, analyst):
    steps = waterfall(
        final_with(
            version, analyst, basis="price", items=[*ITEMS, {"item": "Meters", "cost": "50"}]
        ),
        "quote",
    )
    assert steps["Items"] == 55
    assert sum(steps.values()) == pytest.approx(Decimal(60))


def test_what_if_shows_both_results_and_writes_nothing(version, client):
    version = published(version)
    with CaptureQueriesContext(connection) as captured:
        page = client.post(
            version.url("what-if", "quote"), {"margin": "20", "items/0/cost": "200"}
        ).text
    assert all(text in page for text in ("Unofficial", "$440.00", "$600.00", "$1,040.00"))
    assert all(query["sql"].startswith("SELECT") for query in captured)
    assert (
        "must be less than 100%"
        in client.post(version.url("what-if", "quote"), {"margin": "500"}).text
    )


def test_what_if_is_rate_limited(version, client, settings):
    settings.THROTTLES = settings.THROTTLES | {"what-if": (2, 60)}
    version = published(version)
    assert [try_out(client, version, "quote", fee="1").status_code for _ in range(3)] == [
        200,
        200,
        429,
    ]
    assert client.post(version.url("what-if", "quote")).status_code == 429


def test_what_if_holds_a_released_figure_still_and_takes_no_confidential_input(
    toy, analyst, client
):
    marks = {"confidential": ["margin"], "released": ["price"]}
    version = published(stored(analyst, [quote(marks=marks), resale()]))
    tried = try_out(client, version, "quote", fee="5").json()
    figures = tried["components"]["quote"]["figures"]
    assert (figures["price"], figures["double_fee"], figures["price/Poles"]) == (
        "440.0",
        "10",
        "Confidential",
    )
    assert "stay as published" in tried["notes"][0]
    assert try_out(client, version, "quote", margin="0.1").status_code == 400
    figures = try_out(client, version, "resale", margin="0").json()["components"]["resale"][
        "figures"
    ]
    assert (figures["price/Poles"], figures["price"]) == ("100", "Confidential")


def test_what_if_changes_a_hedge_but_never_starts_a_simulation(analyst, client):
    version = published(stored(analyst, linked_pair(), history_files()))
    wec = published_edition(version).component("cost").record.figure_values()["wec"]
    assert try_out(client, version, "cost").json()["components"]["cost"]["figures"]["wec"] == wec
    assert (
        try_out(client, version, "cost", cap_fraction="0").json()["components"]["cost"]["figures"][
            "wec"
        ]
        != wec
    )
    assert try_out(client, version, "market", risk_premium="0.1").status_code == 400
    assert client.get(version.url("what-if", "market")).status_code == 404


def test_users_text_stays_text_everywhere(toy, analyst, client):
    items = [{"item": name, "cost": "2.675"} for name in NAMES]
    reasons = (
        "<script>alert(1)</script> [x](javascript:alert(1)) **bold** #let y\n\n| a | b "
        "|\n|---|---|\n| 1 | 2 |\n\n- one"
    )
    version = published(
        stored(
            analyst,
            [quote(items=items, margin="0") | {"title": "=A1 <b>'#x"}],
            title="#let <b>t",
            reasons=reasons,
        )
    )
    for url in (
        version.get_absolute_url(),
        version.url("component", "quote"),
        version.url("what-if", "quote"),
    ):
        page = client.get(url).text
        assert not any(markup in page for markup in ("<b>", "<script>", 'href="javascript'))
    assert "<strong>bold</strong>" in client.get(version.get_absolute_url()).text
    assert "'=1+1,2.68" in client.get(version.url("table-csv", "quote", 1)).text
    report = all_text(client.get(version.url("report")).content)
    assert all(text in report for text in [*NAMES, "#let y", "<script>", "2.68"])
    workings = client.get(version.url("workings", "quote"), {"of": "figure/price/Peak/Shoulder"})
    assert "Price, Peak/Shoulder" in workings.text


def test_what_if_changes_an_option_downstream_of_a_partly_confidential_table(toy, analyst, client):
    version = published(
        stored(
            analyst,
            [quote(marks={"confidential": ["fee"]}), quote("copy", items={"from": "quote"})],
        )
    )
    figures = try_out(client, version, "copy", basis="price").json()["components"]["copy"][
        "figures"
    ]
    assert float(figures["price"]) == pytest.approx(440 / 0.9)


def test_a_later_calculation_does_not_move_a_published_waterfall(version, analyst, monkeypatch):
    final = final_with(version, analyst, margin="0.2", fee="1")

    def corrected(inputs):
        inputs.margin.content += 1
        return mark_up(inputs)

    monkeypatch.setitem(KINDS, "mark-up", replace(KINDS["mark-up"], calculate=corrected))
    assert waterfall(final, "quote") == {"Margin": 40, "Fee": 1}


def test_a_public_simulation_that_turns_confidential_can_still_be_compared(analyst, client):
    draft = published(stored(analyst, linked_pair(), history_files()))
    final = publishing.start_next(draft, analyst, "final")
    final.components.filter(key="market").update(confidential=["contracts/0/base"])
    final.components.filter(key="cost").update(released=["wec"])
    changed(final, analyst, "cost", cap_fraction="0")
    answer = client.get(published(final).url("api-comparison", "previous")).json()["waterfall"]
    (step,) = answer["steps"]
    assert Decimal(step["effect"]) == Decimal(answer["after"]) - Decimal(answer["before"]) != 0
