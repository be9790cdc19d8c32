from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from determinations import editing, publishing
from determinations.core.calculating.corrections import Correction
from determinations.core.calculating.file import ComponentFile
from determinations.core.calculating.kinds import KINDS
from determinations.errors import WrongState
from determinations.models import Frozen, Version
from determinations.runs import scheduling
from tests.conftest import signed_in, with_token
from tests.support import all_text, changed, published, read_api, stored
from tests.toy import quote


def state(version):
    return Version.objects.get(pk=version.pk).state


def test_a_missing_stale_or_failed_result_blocks_review(toy, analyst):
    version = stored(
        analyst,
        [quote(), quote("next", limit="450", fee={"from": "quote", "figure": "price"})],
        calculate=False,
    )
    with pytest.raises(WrongState, match="not calculated"):
        publishing.submit(version, analyst)
    scheduling.calculate(version, "analyst")
    given = editing.as_file(version.components.get(key="quote"))
    given.inputs["margin"] = "0.5"
    editing.save_component(version, analyst, given, 1)
    with pytest.raises(WrongState, match="out of date"):
        publishing.submit(version, analyst)
    scheduling.calculate(version, "analyst")
    with pytest.raises(WrongState, match="Next: failed"):
        publishing.submit(version, analyst)


def test_nobody_publishes_their_own_work_admins_included(version, analyst, approver, admin):
    changed(version, admin, "quote", margin="0.2")
    publishing.submit(version, approver)
    for user in (analyst, approver, admin):
        assert with_token(user).post(version.url("api-publish")).status_code == 403
        with pytest.raises(PermissionDenied):
            publishing.publish(version, user)
    assert state(version) == "in_review"


def test_review_cannot_be_skipped(version, approver):
    assert with_token(approver).post(version.url("api-publish")).status_code == 409


def test_an_edit_during_review_returns_it_to_editing(version, analyst, approver):
    reviewed = publishing.submit(version, analyst).revision
    changed(version, analyst, "quote", margin="0.2")
    assert state(version) == "editing"
    publishing.submit(version, analyst)
    assert (
        signed_in(approver).post(version.url("publish"), {"revision": reviewed}).status_code == 409
    )


def test_sending_back_needs_a_comment_which_the_analyst_sees(version, analyst, approver, staff):
    publishing.submit(version, analyst)
    assert "Say what needs to change" in signed_in(approver).post(version.url("send-back")).text
    signed_in(approver).post(version.url("send-back"), {"comment": "Check the margin"})
    assert state(version) == "editing"
    assert "Check the margin" in staff.get(version.get_absolute_url()).text


def test_a_failed_check_is_published_as_a_stated_finding(toy, analyst, approver, client):
    version = publishing.submit(stored(analyst, [quote(limit="400")]), analyst)
    data = {"revision": version.revision}
    assert "Confirm that the failed" in signed_in(approver).post(version.url("publish"), data).text
    signed_in(approver).post(version.url("publish"), data | {"findings": "on"})
    for url in (version.get_absolute_url(), version.url("report")):
        text = all_text(client.get(url).content)
        assert "Findings" in text
        assert "Quote: The price is within the limit" in text


def test_a_failed_check_that_is_withheld_must_be_stated_in_words(toy, analyst):
    version = stored(analyst, [quote(limit="400", marks={"confidential": ["margin"]})])
    with pytest.raises(WrongState, match="fails a check that is withheld"):
        publishing.submit(version, analyst)
    editing.save_details(
        version, analyst, {"findings": "The price is over its limit."}, version.revision
    )
    assert publishing.submit(version, analyst).state == "in_review"


def test_a_misspelt_release_blocks_review(toy, analyst):
    with pytest.raises(WrongState, match="Did you mean “price”"):
        publishing.submit(stored(analyst, [quote(marks={"released": ["prise"]})]), analyst)


def test_nothing_changes_a_published_version(version, admin):
    version = published(version)
    staff, api, before = signed_in(admin), with_token(admin), version.snapshot.full
    pages = [
        version.url(name) for name in ("details", "calculate", "submit", "publish", "send-back")
    ]
    pages += [
        version.url(name, "quote") for name in ("edit-component", "remove-component", "marks")
    ]
    assert {
        staff.post(url).status_code for url in [*pages, version.url("add-component", "mark-up")]
    } == {409}
    routes = [version.url(name) for name in ("api-calculate", "api-submit", "api-publish")]
    answers = [api.post(url) for url in routes] + [api.patch(version.url("api-version"))]
    answers += [method(version.url("api-component", "quote")) for method in (api.put, api.delete)]
    assert {answer.status_code for answer in answers} == {409}
    component = version.components.first()
    for attempt in (
        version.save,
        version.delete,
        component.save,
        component.delete,
        version.snapshot.save,
    ):
        with pytest.raises(Frozen):
            attempt()
    assert Version.objects.get().snapshot.full == before


def test_a_later_calculation_moves_no_published_figure(version, client, api, monkeypatch):
    version, original = published(version), KINDS["mark-up"].calculate

    def doubled(inputs):
        inputs.margin.content *= 2
        return original(inputs)

    correction = Correction("doubled", date(2030, 1, 1), "The margin counts twice.")
    monkeypatch.setitem(
        KINDS, "mark-up", replace(KINDS["mark-up"], calculate=doubled, corrections=[correction])
    )
    final = Version.objects.get(number=api.post(version.url("api-start-next")).json()["number"])
    api.post(final.url("api-calculate"))
    assert read_api(api, final)["quote"]["figures"]["price"] == "480.0"
    for reader in (client, api):
        assert read_api(reader, version)["quote"]["figures"]["price"] == "440.0"
    for url in (version.get_absolute_url(), version.url("report")):
        assert "$440.00" in all_text(client.get(url).content)


def test_a_final_supersedes_its_draft_and_is_then_amended(version, analyst, client):
    draft = published(version)
    assert "Superseded" not in client.get(draft.get_absolute_url()).text
    final = publishing.start_next(draft, analyst, "final")
    assert client.get(draft.determination.get_absolute_url()).url == draft.get_absolute_url()
    with pytest.raises(WrongState):
        publishing.start_next(draft, analyst, "final")
    final = published(final)
    assert (
        f'The current version is <a href="{final.get_absolute_url()}"'
        in client.get(draft.get_absolute_url()).text
    )
    with pytest.raises(WrongState, match="amended"):
        publishing.start_next(final, analyst, "draft")
    assert publishing.start_next(final, analyst, "amended").number == 3


def test_rolling_forward_starts_next_year_and_leaves_this_year_current(toy, analyst):
    marks = {"confidential": ["margin"], "released": ["price"]}
    version = published(
        stored(analyst, [quote(marks=marks)], title="Prices 2021-22", year="2021-22")
    )
    following = publishing.roll_forward(version, analyst)
    component = following.components.get()
    assert (following.title, following.year) == ("Prices 2022-23", "2022-23")
    assert (component.confidential, component.released) == (["margin"], [])
    assert following.earlier() == {"last-year": version}
    assert version.superseded_by() is None


def test_a_stale_result_can_be_read_and_compared_but_not_downloaded(toy, analyst, staff):
    draft = published(
        stored(analyst, [quote(items={"files": ["a.csv"]})], {"a.csv": "item,cost\nPoles,1\n"})
    )
    final = publishing.start_next(draft, analyst, "final")
    editing.save_component(final, analyst, ComponentFile(**quote()), 1)
    assert "Out of date" in staff.get(final.url("component", "quote")).text
    assert {
        staff.get(url).status_code
        for url in (final.url("review"), final.url("comparison", "previous"))
    } == {200}
    assert staff.get(final.url("table-csv", "quote", 1)).status_code == 409


def test_the_review_claims_nothing_of_a_version_that_is_not_calculated(toy, analyst, staff):
    first = published(stored(analyst, [quote(marks={"confidential": ["margin"]})]))
    rolled = publishing.roll_forward(first, analyst)
    page = staff.get(rolled.url("review")).text
    assert not any(claim in page for claim in ("No figure is withheld", "Not there"))
    scheduling.calculate(rolled, "analyst")
    assert "4 figures are withheld" in staff.get(rolled.url("review")).text
