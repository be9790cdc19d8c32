"""Finding a price, on whichever database the tests run against."""

import pytest
from django.db import connection

from determinations import publishing
from determinations.models import Listing, Passage
from tests.public.samples import CHARGES, FEES, cap, charge, final, network, price_list
from tests.support import published, stored


def titles(client, query):
    return [entry.version.title for entry in client.get("/", {"q": query}).context["page"]]


def hits(client, query):
    return client.get("/api/v1/search/", {"q": query}).json()["results"]


def test_prices_tariffs_years_places_and_reasons_are_found(analyst, client, staff):
    reasons = "An *adjustment* for the current bushfires.\n\nEach meter is tested often."
    network(analyst, jurisdiction="New South Wales", reasons=reasons)
    final(analyst, [cap("")], title="Control", year="2019-20", jurisdiction="Northern Territory")
    stored(analyst, [cap("")], title="Embargoed", year="2019-20", note="For the NT.")
    for query in (
        "residential",
        "households",
        "resid",
        "what is the meter test?",
        "bushfire",
        "NSW",
    ):
        assert titles(client, query) == ["Network prices 2021-22"], query
    for query in ("2019/20", "2019–2020", "FY19/20", "NT", "nt charge"):
        assert titles(client, query) == ["Control"], query
    assert titles(staff, "NT") == titles(staff, "2019/20") == ["Control", "Embargoed"]
    assert [v["title"] for v in client.get("/api/v1/determinations/?q=NT").json()["results"]] == [
        "Control"
    ]
    assert titles(client, "residential NT") == titles(client, "zebra") == []
    first, *_ = found = hits(client, "meter test")
    assert (first["target"], first["value"]) == ("fees/price/Meter test", "$83.00")
    assert {hit["sort"] for hit in found} == {"price", "component", "reasons"}
    assert "<mark>bushfires</mark>" in client.get("/", {"q": "bushfire"}).text


@pytest.mark.parametrize(
    "query", ['"', "a:*&|!(", "NEAR(x y) OR *", "'; --", "\0%_\\", "é" * 900, "about", "²"]
)
def test_no_query_is_read_as_syntax(db, client, query):
    assert titles(client, query) == hits(client, query) == []


def test_no_secret_is_indexed_or_listed(analyst, client):
    rows = [*CHARGES, charge("Smelter deal", "Energy", "c/kWh", "3", "3.14159")]
    hidden = {"confidential": ["distribution/4"], "sources": {"distribution/4": "A side letter"}}
    fees = FEES | {"confidential": ["prices/1/price"]}
    network(analyst, [price_list(hidden, distribution=rows), fees])
    assert hits(client, "meter test")[0]["value"] == "Confidential"
    kept = str([*Passage.objects.values(), *Listing.objects.values()]).lower()
    assert "anytime" in kept
    assert not any(secret in kept for secret in ("smelter", "14159", "letter", "$83"))


def test_a_figure_altered_in_the_index_is_not_shown(analyst, client, staff):
    network(analyst)
    assert "$929.50" in staff.get("/").text
    with connection.cursor() as cursor:
        for table, column in (("listing", "summary"), ("passage", "shown")):
            cursor.execute(
                f"UPDATE determinations_{table} SET {column} = replace({column}, '929', '111')"
            )
    assert "111.50" not in client.get("/").text + client.get("/?q=small+home").text


def test_one_entry_has_the_headline_the_timeline_and_an_open_consultation(analyst, client):
    draft = published(stored(analyst, [price_list()], title="Network", year="2021-22"))
    page = client.get("/").text
    assert all(text in page for text in ("$929.50", "+16.0% on last year", "Consultation is open"))
    published(publishing.start_next(draft, analyst, "final"))
    for query in ("", "anytime"):
        answer = client.get("/", {"q": query})
        (entry,) = answer.context["page"]
        assert (entry.version.stage, len(entry.timeline)) == ("final", 2)
        assert "Consultation is open" not in answer.text
    publishing.withdraw(draft.determination, analyst, "In error.")
    assert "$929.50" not in client.get("/").text
