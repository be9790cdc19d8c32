"""A confidential mark stays on its row, or else covers every row that it could be."""

import re

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from determinations import publishing
from determinations.models import Change
from determinations.runs import scheduling
from tests.record.editing import (
    WAYS,
    as_items,
    by_form,
    by_paste,
    by_put,
    by_put_of_all_that_was_read,
    public_text,
    submit,
)
from tests.support import approved, published, stored
from tests.toy import quote

ROWS = [("Homes", "100"), ("Smelter", "918273"), ("Shops", "300")]
RENAMED = [("Homes", "100"), ("Mine", "55"), ("Smelter 132kV", "827364"), ("Shops", "300")]
MARKS = {"confidential": ["items/1/cost"], "sources": {"items/1/cost": "The smelter's letter"}}
DOUBT = "confidential/quote/items"
every_way = pytest.mark.parametrize("way", WAYS)


def with_smelter(analyst):
    return stored(analyst, [quote(marks=MARKS, items=as_items(ROWS))], year="2021-22")


@pytest.fixture
def version(toy, analyst):
    return with_smelter(analyst)


@every_way
def test_an_unsure_match_marks_every_candidate_and_blocks_review(way, version, staff, api, client):
    answer = way(staff, api, version, RENAMED)
    assert answer.status_code == 200
    assert "each candidate is marked" in answer.text
    assert {"items/1/cost", "items/2/cost"} <= set(version.components.get().confidential)
    refused = submit(api, version)
    assert (refused.status_code, list(refused.json()["doubts"])) == (409, [DOUBT])

    assert submit(api, version, DOUBT).status_code == 200
    assert Change.objects.filter(action=f"Settled the doubt {DOUBT}", who="analyst").exists()
    assert "827364" not in public_text(client, approved(version))


@pytest.mark.parametrize("way", [by_paste, by_put])
def test_a_source_is_not_handed_to_a_row_that_may_be_another(way, version, staff, api):
    way(staff, api, version, RENAMED)
    assert "items/1/cost" not in version.components.get().sources


@pytest.mark.parametrize("way", [by_paste, by_put])
def test_a_row_keeps_its_identity_mark_and_source_when_it_moves(way, version, staff, api):
    before = version.components.get().row_ids["items"]
    way(staff, api, version, [("Mine", "55"), *reversed(ROWS[1:]), ROWS[0]])
    component = version.components.get()
    assert component.row_ids["items"] == [3, *before[::-1]]
    assert component.confidential == list(component.sources) == ["items/2/cost"]
    assert submit(api, version).status_code == 200


def test_confirming_or_changing_the_marks_settles_the_doubt(version, staff, api):
    by_paste(staff, api, version, RENAMED)
    form = {"action": "confirm", "revision": version.components.get().revision}
    staff.post(version.url("marks", "quote"), form)
    assert api.get(version.url("api-version")).json()["doubts"] == {}

    by_paste(staff, api, version, [("A", "1"), ("B", "2"), ("C", "3")])
    assert list(api.get(version.url("api-version")).json()["doubts"]) == [DOUBT]
    url = version.url("api-component", "quote")
    read = api.get(url)
    body = read.json() | {"confidential": ["items/2/cost"]}
    api.put(url, body, "application/json", headers={"If-Match": read["ETag"]})
    assert version.components.get().confidential == ["items/2/cost"]
    assert api.get(version.url("api-version")).json()["doubts"] == {}


def test_only_a_doubt_that_stands_can_be_settled(version, api):
    assert "There is no doubt" in submit(api, version, DOUBT).text


@every_way
def test_a_row_that_is_taken_out_and_put_back_is_marked_again(way, version, staff, api):
    way(staff, api, version, ROWS[:1])
    way(staff, api, version, [ROWS[0], ("Shops", "300"), ("Smelter", "736455")])
    assert "items/2/cost" in version.components.get().confidential


NAMES = st.sampled_from(["Homes", "Shops", "Mine", "Farm", "Port", "Rail"])
OTHERS = st.dictionaries(NAMES, st.integers(1, 4).map(str), min_size=1, max_size=3)
# A way, the other rows, the smelter's place among them, and whether its name and value change.
EDITS = st.tuples(st.sampled_from(WAYS), OTHERS, st.integers(0, 3), st.booleans(), st.booleans())


@settings(max_examples=40, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(st.lists(EDITS | st.sampled_from(["next", "roll"]), min_size=1, max_size=5))
def test_no_sequence_of_edits_publishes_a_secret(toy, analyst, staff, api, client, steps):
    version, name, secret = with_smelter(analyst), "Smelter", 918273
    planted = {secret}

    def publish(version):
        scheduling.calculate(version, "analyst")
        doubts = api.get(version.url("api-version")).json()["doubts"]
        assert submit(api, version, *doubts).status_code == 200
        version = approved(version)
        text = public_text(client, version, ("api-version", "bundle"))
        assert not [value for value in planted if re.search(rf"\b{value}\b", text)], str(steps)
        return version

    for step in steps:
        if step == "next":
            version = publishing.start_next(publish(version), analyst, "draft")
        elif step == "roll":
            version = publishing.roll_forward(publish(version), analyst)
        else:
            way, others, place, renamed, changed = step
            name, secret = name + "+" * renamed, secret + 1111 * changed
            rows = list(others.items())
            rows.insert(place, (name, str(secret)))
            planted.add(secret)
            answer = way(staff, api, version, rows)
            assert answer.status_code == 200, answer.text
            assert version.components.get().inputs["items"] == as_items(rows)
    publish(version)


def test_the_check_for_a_secret_finds_one_that_is_not_marked(toy, analyst, client):
    version = published(stored(analyst, [quote(items=as_items(ROWS))]))
    assert "918273" in public_text(client, version, ("api-version", "bundle"))


def test_a_put_of_all_that_was_read_may_have_fewer_rows(version, staff, api):
    assert by_put_of_all_that_was_read(staff, api, version, ROWS[1:2]).status_code == 200
    assert version.components.get().confidential == ["items/0/cost"]


def test_a_rename_in_the_grid_is_sure_only_if_it_is_the_only_one(version, staff, api):
    by_form(staff, api, version, [ROWS[0], ("Smelter 132kV", "827364"), ROWS[2]])
    component = version.components.get()
    assert (component.confidential, component.unsure) == (["items/1/cost"], [])
    by_form(staff, api, version, [ROWS[0], ("Mine", "55"), ("The smelter", "736455")])
    component = version.components.get()
    assert (component.confidential, component.unsure) == (
        ["items/1/cost", "items/2/cost"],
        ["items"],
    )
