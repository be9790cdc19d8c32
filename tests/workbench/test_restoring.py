"""Any entry in the change log can be undone or gone back to, and no mark or source is lost."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps

from determinations import editing, publishing
from determinations.core.calculating.file import Citation, ComponentFile
from tests.formulas.samples import formulas
from tests.support import changed, published, stored
from tests.toy import ITEMS, quote
from tests.uploads.browsing import fields
from workbench.models import Checkpoint, KeptComponent, Thread
from workbench.saving import save_inputs

POLES, WIRES = ITEMS
METERS = {"item": "Meters", "cost": "7"}


def latest(version):
    return version.changes.first().pk


def go(client, version, way, entry, query=""):
    url = version.url(way, entry) + query
    return client.post(url, fields(client.get(url)), follow=True).text


def held(version, key="quote"):
    return version.components.get(key=key)


def annotate(version, user, **annotations):
    component = held(version)
    given = editing.as_file(component).model_copy(update=annotations)
    editing.save_component(version, user, given, component.revision)


def test_going_back_restores_inputs_details_and_components(version, staff, analyst):
    editing.save_details(version, analyst, {"effective_from": date(2021, 7, 1)}, 1)
    entry, before = latest(version), {c.key: c.inputs for c in version.components.all()}
    changed(version, analyst, "quote", margin="0.2", items=[METERS, WIRES])
    editing.delete_component(version, analyst, "resale", 1)
    extra = quote("extra", fee={"from": "quote", "figure": "price"})
    editing.save_component(version, analyst, ComponentFile(**extra), None)
    details = {"title": "Other", "effective_from": None}
    editing.save_details(version, analyst, details, version.locked().revision)
    ahead = latest(version)
    assert version.url("restore", entry) in staff.get(version.url("changes")).text
    assert "Went back to the entry" in go(staff, version, "restore", entry)
    assert {c.key: c.inputs for c in version.components.all()} == before
    now = version.locked()
    assert (now.title, now.effective_from) == ("Poles and wires 2021-22", date(2021, 7, 1))
    assert held(version, "resale").record().figure("price").show() == "$880.00"
    go(staff, version, "restore", ahead, "?chosen=&part=extra")
    assert version.components.count() == 3 and held(version).inputs == before["quote"]


def test_undoing_one_entry_leaves_later_changes(version, staff, analyst):
    changed(version, analyst, "quote", margin="0.2", fee="9", items=[WIRES | {"cost": "1"}, METERS])
    entry, posts = latest(version), {"item": "Posts", "cost": "2"}
    changed(version, analyst, "quote", limit="999", items=[posts, METERS, WIRES | {"cost": "1"}])
    go(staff, version, "undo", entry)
    assert held(version).inputs == {"margin": "0.1", "limit": "999", "items": [POLES, posts, WIRES]}
    assert "would change nothing" in staff.get(version.url("undo", entry)).text


def test_undoing_leaves_a_later_change_to_a_value_that_the_entry_only_respelt(toy, staff, analyst):
    version = stored(analyst, [quote(margin="10%", items=[POLES | {"cost": "$100"}, WIRES])])
    changed(version, analyst, "quote", margin="0.1", items=ITEMS, fee="9")
    entry, later = latest(version), {"margin": "0.2", "items": [POLES | {"cost": "1"}, WIRES]}
    changed(version, analyst, "quote", **later)
    go(staff, version, "undo", entry)
    assert held(version).inputs == later


@pytest.mark.parametrize(
    ("was", "then", "now", "undone"),
    [("", "a", "ab", "b"), ("a", "", "b", "ab"), ("a", "ab", "", "")],
)
def test_undoing_leaves_later_rows_of_a_table_that_was_once_empty(
    staff, analyst, was, then, now, undone
):
    def inputs(names):
        checks = [{"name": name, "test": "x > 0"} for name in names]
        return {"formulas": formulas(x="1")} | ({"checks": checks} if checks else {})

    version = stored(analyst, [{"key": "own", "kind": "formula", "inputs": inputs(was)}])
    save_inputs(version, analyst, "own", inputs(then))
    entry = latest(version)
    save_inputs(version, analyst, "own", inputs(now))
    go(staff, version, "undo", entry)
    assert held(version, "own").inputs == inputs(undone)


def test_marks_made_since_stay_and_earlier_ones_come_back(toy, analyst, staff):
    version = stored(analyst, [quote(marks={"confidential": ["margin"], "released": ["price"]})])
    entry = latest(version)
    changed(version, analyst, "quote", margin="0.2", items=[WIRES, POLES])
    annotate(version, analyst, confidential=["items/0/cost"], released=[])
    go(staff, version, "restore", entry)
    assert held(version).inputs["items"] == ITEMS
    assert {"margin", "items/1/cost"} == set(held(version).confidential)
    assert held(version).released == []


@pytest.mark.parametrize("way", ["undo", "restore"])
def test_a_value_comes_back_with_its_own_source(toy, analyst, staff, way):
    version = stored(analyst, [quote(marks={"sources": {"margin": "Draft", "items": "Tender"}})])
    first, sources = latest(version), held(version).sources
    changed(version, analyst, "quote", margin="0.2", items=[POLES, WIRES | {"cost": "1"}])
    entry = latest(version) if way == "undo" else first
    cited = {"margin": Citation(text="Final"), "limit": Citation(text="The Act")}
    annotate(version, analyst, sources=editing.as_file(held(version)).sources | cited)
    assert "since its source was cited" not in go(staff, version, way, entry)
    assert held(version).sources == sources | {"limit": {"text": "The Act", "link": ""}}


def test_a_removed_component_comes_back_with_its_marks_and_sources(toy, analyst, staff):
    marks = {"confidential": ["items/1/cost"], "sources": {"fee": "Rule"}, "released": ["price"]}
    version = stored(analyst, [quote(marks=marks)])
    editing.delete_component(version, analyst, "quote", 1)
    assert "not released again" in go(staff, version, "undo", latest(version))
    back = held(version)
    assert (back.confidential, list(back.sources), back.released) == (["items/1/cost"], ["fee"], [])


@pytest.mark.parametrize("removed", [True, False])
def test_going_back_past_a_mark_does_not_publish_what_it_hid(toy, analyst, staff, removed):
    version = stored(analyst, [quote(basis="price")])
    entry, secrets = latest(version), {"basis", "margin"}
    changed(version, analyst, "quote", margin="0.2")
    annotate(version, analyst, confidential=list(secrets))
    if removed:
        editing.delete_component(version, analyst, "quote", held(version).revision)
    else:
        changed(version, analyst, "quote", basis="cost", margin="0.3")
        annotate(version, analyst, confidential=["fee"])
        annotate(version, analyst, confidential=[])
    go(staff, version, "restore", entry)
    assert (held(version).inputs["basis"], set(held(version).confidential)) == ("price", secrets)


def test_what_cannot_be_restored_is_refused_whole(version, staff, analyst):
    entry = latest(version)
    editing.delete_component(version, analyst, "resale", 1)
    editing.delete_component(version, analyst, "quote", 1)
    url = version.url("restore", entry) + "?chosen=&part=resale"
    assert "There is no component" in staff.get(url).text
    assert staff.post(url, {"revision": version.locked().revision}).status_code == 409
    assert not version.components.exists()


def test_each_version_has_its_own_history(version, staff, analyst):
    entry, draft = latest(version), published(version)
    assert "Go back to here" not in staff.get(draft.url("changes")).text
    for later in (
        publishing.start_next(draft, analyst, "final"),
        publishing.roll_forward(draft, analyst),
    ):
        assert staff.get(later.url("restore", entry)).status_code == 404
        changed(later, analyst, "quote", margin="0.2")
        go(staff, later, "undo", latest(later))
        assert held(later).inputs["margin"] == "0.1"


def test_an_upgrade_keeps_a_send_back_and_lets_the_next_edit_be_undone(
    version, staff, analyst, approver
):
    publishing.send_back(publishing.submit(version, analyst), approver, "Check the fee")
    for model in (Checkpoint, KeptComponent, Thread):
        model.objects.all().delete()
    import_module("workbench.migrations.0003_keep_reviews_under_way").keep(apps, None)
    changed(version, analyst, "quote", margin="0.2")
    go(staff, version, "undo", latest(version))
    assert held(version).inputs["margin"] == "0.1"
    assert "Check the fee" in staff.get(version.get_absolute_url()).text
