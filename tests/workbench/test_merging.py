"""Two people change one thing at once."""

import pytest
from django.test import Client
from hypothesis import given
from hypothesis import strategies as st

from determinations.editing.merging import merge
from pricing.calculations.proposal.inputs import ProposalInputs
from tests.conftest import signed_in
from tests.pricing.samples import price
from tests.toy import MarkUpInputs
from tests.uploads.browsing import fields
from tests.workbench.editor import Editor


@pytest.fixture
def both(staff, approver, version):
    return Editor(staff, version), Editor(signed_in(approver), version)


def test_changes_to_different_values_are_both_kept(both):
    mine, theirs = both
    theirs.rows[0][1]["cost"] = "111"
    theirs.rows.insert(0, [None, {"item": "Meters", "cost": "5"}, {}])
    theirs.save(fee="7", **{"component-title": "Offer"})
    mine.rows[1][1]["cost"] = "333"
    mine.rows[1][2] = {"cost": {"confidential": True}}
    assert "Someone has saved this" in mine.live()["panel"]
    assert mine.save(margin="20").status_code == 302
    saved = mine.stored
    assert [row["cost"] for row in saved.inputs["items"]] == ["5", "111", "333"]
    assert (saved.title, saved.inputs["fee"], saved.inputs["margin"]) == ("Offer", "7", "0.20")
    assert saved.confidential == ["items/2/cost"]


def test_a_value_that_both_changed_is_shown_before_it_is_replaced(both):
    mine, theirs = both
    theirs.save(margin="15", fee="7")
    clash = mine.save(margin="20")
    assert clash.status_code == 409
    assert "someone changed this to 15.00%" in clash.text
    assert mine.stored.inputs["margin"] == "0.15"
    mine.save()
    assert (mine.stored.inputs["margin"], mine.stored.inputs["fee"]) == ("0.20", "7")


def test_a_mark_that_a_colleague_set_meanwhile_is_kept(both):
    mine, theirs = both
    theirs.rows[0][2] = {"cost": {"confidential": True}}
    theirs.save()
    mine.rows.reverse()
    mine.save()
    assert mine.stored.confidential == ["items/1/cost"]


def test_a_draft_older_than_a_colleagues_save_shows_the_marks_on_its_own_rows(both, staff):
    mine, theirs = both
    mine.live(margin="20")
    theirs.rows[1][2] = {"cost": {"confidential": True}}
    theirs.rows.insert(0, [None, {"item": "Meters", "cost": "5"}, {}])
    theirs.save(**{"margin.mark": '{"confidential": true}'})
    draft = Editor(staff, mine.version)
    assert [texts["item"] for _, texts, _ in draft.rows] == ["Poles", "Wires"]
    assert draft.live()["marks"]["confidential"] == ["margin", "items/1/cost"]
    del theirs.rows[2]
    theirs.save(**{"component-revision": theirs.stored.revision})
    assert "items/1/cost" in draft.live()["marks"]["confidential"]


def items(**costs):
    return {"items": [{"item": name, "cost": str(cost)} for name, cost in costs.items()]}


@pytest.mark.parametrize(
    ("mine", "theirs", "merged", "clashes"),
    [
        (items(A=1), items(A=5, B=2), items(A=5), []),
        (items(A=1), items(A=1, B=7), items(A=1, B=7), ["items/1/item"]),
        (items(A=1, B=7), items(A=1), items(A=1, B=7), ["items/1/item"]),
        (items(B=2, A=1), items(A=5, B=2), items(B=2, A=5), []),
        (items(A=1, B=2, C=3), items(A=1, B=2, C=3), items(A=1, B=2, C=3), []),
        (items(A=9, B=2), items(X=3, Y=4), items(A=9, B=2), ["items"]),
        (items(A=1, B=2), items(X=3, Y=4), items(X=3, Y=4), []),
        (items(A=9, B=2), {"items": {"from": "other"}}, items(A=9, B=2), ["items"]),
    ],
)
def test_rows_merge_only_where_it_is_sure(mine, theirs, merged, clashes):
    found = merge(MarkUpInputs, items(A=1, B=2), mine, theirs, {})
    assert (found.inputs, list(found.clashes)) == (merged, clashes)


def test_a_price_is_not_merged_with_a_change_to_its_unit():
    row = price("Homes", "0.1", "0.1", 5)
    base, mine, theirs = (
        {"prices": [row | c]} for c in ({}, {"proposed_price": "0.2"}, {"unit": "c/kWh"})
    )
    assert list(merge(ProposalInputs, base, mine, theirs, {}).clashes) == ["prices/0/unit"]


@given(st.lists(st.sampled_from(["same", "mine", "theirs", "I remove", "they remove"]), max_size=8))
def test_changes_to_different_rows_equal_one_after_the_other(fates):
    def table(*acting):
        costs = {f"R{n}": n + 100 * (fate in acting) for n, fate in enumerate(fates)}
        gone = {f"R{n}" for n, fate in enumerate(fates) if fate in acting and "remove" in fate}
        return items(Kept=99, **{name: cost for name, cost in costs.items() if name not in gone})

    found = merge(
        MarkUpInputs, table(), table("mine", "I remove"), table("theirs", "they remove"), {}
    )
    assert (found.inputs, found.clashes) == (table(*set(fates) - {"same"}), {})


def test_details_merge_by_field(staff, approver, version):
    url, other = version.url("details"), signed_in(approver)
    opened = fields(staff.get(url))
    other.post(url, opened | {"reasons": "Theirs\r\nat length", "note": "Their note"})
    clash = staff.post(url, opened | {"title": "Mine", "note": "My note"})
    assert clash.status_code == 409
    assert "changed this to “Their note”" in clash.text
    assert staff.post(url, fields(clash)).status_code == 302
    version.refresh_from_db()
    assert (version.title, version.note) == ("Mine", "My note")
    assert version.reasons.split() == ["Theirs", "at", "length"]


def test_unsaved_reasons_are_kept(staff, version):
    url = version.url("details")
    staff.post(version.url("details-draft"), fields(staff.get(url)) | {"reasons": "Half done"})
    assert fields(staff.get(url))["reasons"].strip() == "Half done"


@pytest.mark.parametrize("returning", ["analyst", "approver"])
def test_a_form_sent_after_a_sign_in_lapsed_is_held_for_its_sender_alone(
    staff, version, approver, returning
):
    url = version.url("details")
    form = fields(staff.get(url)) | {"reasons": "An hour's work"}
    del staff.cookies["sessionid"]
    assert staff.post(url, form).url == "/sign-in/?next=/resume/"
    staff.post("/sign-in/", {"username": returning, "password": "a long test password"})
    held = staff.get("/resume/", follow=True)
    assert ("An hour" in held.text) == (returning == "analyst")


def test_a_stranger_has_nothing_held_and_another_site_gets_no_second_try(version, analyst):
    url, browser = version.url("details"), Client(enforce_csrf_checks=True)
    assert "sessionid" not in Client().post(url, {"reasons": "Junk"}).cookies
    browser.force_login(analyst)
    for origin, offered in (("http://testserver", True), ("https://example.org", False)):
        answer = browser.post(url, {"reasons": "Typed"}, headers={"Origin": origin})
        assert (answer.status_code, "Typed" in answer.text) == (403, offered)


@pytest.mark.parametrize("mark", [{"confidential": False}, {"source": {"text": "An invoice"}}])
def test_a_release_or_a_source_is_not_passed_to_a_colleagues_value_unseen(both, mark):
    mine, theirs = both
    theirs.rows[0][1:] = {"item": "Poles", "cost": "777"}, {"cost": {"confidential": True}}
    theirs.save()
    mine.rows[0][2] = {"cost": mark}
    assert mine.save().status_code == 409
    assert (mine.stored.confidential, mine.stored.sources) == (["items/0/cost"], {})
    assert mine.rows[0][1]["cost"] == "777"
    assert mine.save().status_code == 302
    assert bool(mine.stored.confidential) == bool(mine.stored.sources) == ("source" in mark)


def test_a_new_order_is_kept_and_two_new_orders_clash():
    base, theirs = items(A=1, B=2, C=3), items(B=2, A=1, C=3)
    assert list(merge(MarkUpInputs, base, items(A=1, C=3, B=2), theirs, {}).clashes) == ["items"]
    rows = merge(MarkUpInputs, base, items(A=1, C=3, B=2), items(B=2, A=1), {}).inputs["items"]
    assert [row["item"] for row in rows] == ["B", "A"]
