import html
from decimal import Decimal

from determinations import editing
from determinations.models import Dataset, Version
from determinations.publishing.snapshots import edition_of
from tests.conftest import signed_in
from tests.formulas.samples import ACCOUNT, formulas
from tests.support import published, stored
from tests.toy import ITEMS, quote, resale
from workbench.models import StartingPoint


def save(client, version, component="*", name="Ours", **more):
    entries = {"component": component, "name": name, "numbers": "keep"} | more
    return client.post(version.url("save-starting-point"), entries)


def start(client, **entries):
    point = StartingPoint.objects.get()
    page = client.post(f"/starting-points/{point.pk}/", {"title": "Mine"} | entries, follow=True)
    return Version.objects.latest("pk"), html.unescape(page.text)


def add(client, version, **entries):
    url = version.url("add-starting-point", StartingPoint.objects.get().pk)
    return html.unescape(client.post(url, {"title": "Quote"} | entries, follow=True).text)


def price(client, version, key):
    client.post(version.url("calculate"))
    return Decimal(version.components.get(key=key).record().figure("price").value)


def test_a_colleague_starts_from_a_whole_determination(toy, analyst, staff, approver, client):
    marks = {"confidential": ["margin"], "released": ["price"], "sources": {"items": "A tender"}}
    version = published(stored(analyst, [quote(marks=marks), resale()], jurisdiction="Tasmania"))
    assert version.url("save-starting-point") in staff.get(version.get_absolute_url()).text
    assert "starting-point" not in client.get(version.get_absolute_url()).text
    save(staff, version, description="For <b>quotes</b>")
    colleague = signed_in(approver)
    assert "For &lt;b&gt;quotes" in colleague.get("/determinations/new/").text
    assert "not a year" in start(colleague, year="soon")[1]
    new, _ = start(colleague, year="2030/31")
    assert (new.title, new.year, new.is_published) == ("Mine", "2030-31", False)
    assert price(colleague, new, "resale") == 880
    copy = new.components.get(key="quote")
    assert (copy.confidential, copy.released, list(copy.sources)) == (["margin"], [], ["items"])


def test_numbers_can_be_left_to_fill_in(toy, analyst, staff):
    own = {"key": "own", "kind": "formula", "inputs": ACCOUNT | {"formulas": formulas(x="rate")}}
    marks = {"confidential": ["items/1/cost"], "sources": {"margin": "A tender"}}
    components = [quote(marks=marks, basis="price"), resale(items={"files": ["items.csv"]}), own]
    save(staff, stored(analyst, components, {"items.csv": "item,cost\nPoles,1\n"}), numbers="blank")
    new, _ = start(staff)
    first, second, third = new.components.all()
    assert first.inputs == {"basis": "price", "items": [{"item": "Poles"}, {"item": "Wires"}]}
    assert (first.confidential, first.sources) == (["items/1/cost"], {})
    assert list(second.inputs) == ["fee"]
    assert (third.inputs["values"][0], third.inputs["columns"]) == (
        {"name": "start"},
        ACCOUNT["columns"],
    )
    assert {staff.get(new.url("edit-component", c.key)).status_code for c in (first, third)} == {
        200
    }
    assert "This is needed" in staff.post(new.url("calculate"), follow=True).text


def test_a_component_is_linked_where_it_is_added_or_says_that_it_is_not(version, staff, analyst):
    save(staff, version, "resale")
    other = stored(analyst, [quote(margin="0.5")], title="Other")
    assert "Ours" in staff.get(other.url("choose-kind")).text
    form = staff.get(other.url("add-starting-point", StartingPoint.objects.get().pk)).context[
        "form"
    ]
    assert form["fee"].value() == "=Quote: Price"
    add(staff, other, fee="=Quote: Price")
    assert price(staff, other, "quote-2") == 1040
    assert "Fee was a link, and is left blank" in add(staff, other)
    assert other.components.get(key="quote-3").inputs == {"margin": "0.1", "items": ITEMS}
    assert other.changes.first().action == "Added Quote, from the starting point Ours"
    assert staff.post(published(version).url("add-starting-point", 1)).status_code == 409


def test_what_was_withheld_for_a_mark_elsewhere_is_marked_in_the_copy(toy, analyst, staff):
    version = stored(analyst, [quote(margin="0.739182"), resale({"confidential": ["fee"]})])
    save(staff, version, "quote")
    other = stored(analyst, [], title="Other")
    add(staff, other)
    assert price(staff, other, "quote") > 0
    assert "739182" not in edition_of(other, public=True).to_json()


def test_a_dataset_that_has_gone_is_asked_for_again(toy, analyst, staff):
    files = {"items.csv": "item,cost\nPoles,1\n"}
    save(staff, stored(analyst, [quote(items={"files": ["items.csv"]})], files))
    assert price(staff, start(staff)[0], "quote") == Decimal("1.1")
    Dataset.objects.all().delete()
    new, page = start(staff)
    assert "the files for Items have been deleted" in page
    assert "items" not in new.components.get().inputs


def test_only_its_author_or_an_admin_replaces_or_deletes_one(version, staff, approver, admin):
    save(staff, version)
    assert "tick the box" in save(staff, version, "quote", "OURS").text
    assert "Only analyst" in save(signed_in(approver), version, "quote", replace="on").text
    assert StartingPoint.objects.get().whole
    save(staff, version, "quote", replace="on")
    point = StartingPoint.objects.get(whole=False)
    url = f"/starting-points/{point.pk}/delete/"
    assert url not in signed_in(approver).get("/starting-points/").text
    assert signed_in(approver).post(url).status_code == 403
    assert "Ours is deleted" in signed_in(admin).post(url, follow=True).text
    assert not StartingPoint.objects.exists()


def test_a_value_marked_since_it_was_saved_does_not_come_back_unmarked(toy, analyst, staff):
    save(staff, stored(analyst, [quote()]), "quote")
    version = stored(analyst, [quote(marks={"confidential": ["items/1/cost"]})], title="Later")
    editing.delete_component(version, analyst, "quote", version.components.get().revision)
    assert "is marked again" in add(staff, version)
    assert version.components.get().confidential == ["items/1/cost"]
