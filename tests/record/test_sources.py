"""A source belongs to the value that it was given for."""

import pytest

from tests.support import all_text, changed, edition_of, opened, published, stored
from tests.toy import ITEMS, quote

pytestmark = pytest.mark.usefixtures("toy")


def outdated(version):
    return [
        path for path, cited in version.components.get().sources.items() if cited.get("outdated")
    ]


def test_a_changed_value_flags_its_source_until_it_is_cited_again(analyst, staff):
    version = stored(analyst, [quote(marks={"sources": {"fee": "Table 4"}}, fee="60")])
    changed(version, analyst, "quote", fee="60.00", margin="0.2")
    assert outdated(version) == []
    changed(version, analyst, "quote", fee="99")
    assert outdated(version) == ["fee"]
    assert "have changed since their sources were cited" in staff.get(version.url("review")).text
    form = {"action": "mark", "input": "fee", "text": "Table 4", "applies": "on"}
    staff.post(
        version.url("marks", "quote"), form | {"revision": version.components.get().revision}
    )
    assert outdated(version) == []


def test_the_public_is_told_that_a_source_was_for_another_value(analyst, client):
    version = stored(analyst, [quote(marks={"sources": {"fee": "Table 4"}}, fee="60")])
    changed(version, analyst, "quote", fee="99")
    version = published(version)
    for url in (
        version.url("workings", "quote") + "?of=input/fee",
        *map(version.url, ("report", "workbook")),
    ):
        text = " ".join(all_text(client.get(url).content).split())
        assert "has since changed" in text or "changed since this was cited" in text, url


def test_one_changed_cell_is_flagged_under_its_tables_source(analyst):
    version = stored(analyst, [quote(marks={"sources": {"items": "Price book"}})])
    changed(version, analyst, "quote", items=[ITEMS[0], ITEMS[1] | {"cost": "301"}])
    assert outdated(version) == ["items/1/cost"]


def test_a_default_does_not_inherit_its_tables_source():
    inputs = {"first_year_revenue": "1000", "years": [{"year": "2019-20", "volume_kwh": "5"}]}
    cap = {"key": "cap", "kind": "revenue-cap", "inputs": inputs, "sources": {"years": "Table 2"}}
    (component,) = edition_of(opened([cap])).components
    assert "input/years/0/pass_through" in component.record.nodes
    assert component.source_of("years/0/volume_kwh").text == "Table 2"
    assert component.source_of("years/0/pass_through") is None
