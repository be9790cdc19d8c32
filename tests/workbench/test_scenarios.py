"""Scenarios, side by side and adopted, and suggestions that are seen before they are taken."""

import json
from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from determinations import publishing
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.public import public_edition
from determinations.publishing.snapshots import working_edition
from determinations.runs import scheduling
from determinations.runs.graph import Graph
from tests.conftest import signed_in
from tests.support import changed, published, stored
from tests.toy import ITEMS, SOLVED, mark_up, quote, resale
from tests.uploads.browsing import fields
from workbench.models import Scenario
from workbench.saving import save_inputs

POLES, WIRES = ITEMS
BOXES = ("value.", "was.", "for.")
SECRET = {"confidential": ["items/1/cost"], "sources": {"items/1/cost": "Tender", "fee": "Rule"}}


def scenario(client, version, name="High", key="quote", **values):
    """Values are named as the form does: `items/1/cost` is the row that was second at first."""
    url = client.post(version.url("options"), {"name": name})["Location"]
    typed = {f"value.{path.replace('__', '/')}": text for path, text in values.items()}
    assert client.post(f"{url}?component={key}", typed).status_code == 302
    return url


def row(client, version, label, **query):
    table = client.get(version.url("options"), query).context["table"]
    rows = [*table.inputs(), *(r for section in table.results for r in section.rows)]
    return [[cell.text for cell in r.cells] for r in rows if r.label == label]


def boxes(page):
    return {name: text for name, text in fields(page).items() if name.startswith(BOXES)}


def accept(client, url):
    return client.post(url, fields(client.get(url)), follow=True)


def price(version, key="quote"):
    return version.components.get(key=key).record().figure("price").show()


def test_scenarios_stand_side_by_side_and_follow_the_version(version, staff, analyst):
    scenario(staff, version, margin="20")
    scenario(staff, version, "Dear wires", items__1__cost="400")
    assert row(staff, version, "Quote › Margin") == [["10.00%", "20.00%", "10.00%"]]
    assert row(staff, version, "Price") == [
        ["$440.00", "$480.00", "$550.00"],
        ["$880.00", "$920.00", "$990.00"],
    ]
    assert not row(staff, version, "Price, Wires") and row(staff, version, "Price, Wires", all="")
    assert (price(version), version.locked().revision) == ("$440.00", 1)
    changed(version, analyst, "quote", items=[WIRES, POLES | {"cost": "200"}])
    assert row(staff, version, "Price")[0] == ["$550.00", "$600.00", "$660.00"]


def test_a_failing_check_and_a_refusal_are_shown(version, staff, analyst):
    scenario(staff, version, limit="400")
    assert row(staff, version, "The price is within the limit") == [["Pass", "Fail"]]
    changed(version, analyst, "quote", fee="500")
    assert "The fee alone is over the limit" in staff.get(version.url("options")).text
    assert row(staff, version, "Price")[1] == ["$1,380.00", "Not calculated"]


def test_a_value_never_lands_on_a_row_that_took_anothers_place(version, staff, analyst):
    url = scenario(staff, version, items__1__cost="400", margin="20")
    changed(version, analyst, "quote", items=[POLES, {"item": "Meters", "cost": "300"}])
    assert row(staff, version, "Price")[0] == ["$440.00", "Not calculated"]
    assert "removed or renamed: Quote › Items: Cost, Wires" in staff.get(f"{url}adopt/").text
    staff.post(f"{url}manage/", {"action": "drop"})
    assert row(staff, version, "Price")[0] == ["$440.00", "$480.00"]


def test_two_people_edit_one_scenario_and_bad_values_stay_in_their_boxes(version, staff, approver):
    url, other = scenario(staff, version, margin="20"), signed_in(approver)
    mine, theirs = boxes(staff.get(url)), boxes(other.get(url))
    other.post(url, theirs | {"value.margin": "", "value.basis": "price"})
    refused = staff.post(url, mine | {"value.fee": "5", "value.items/0/cost": "-1"})
    assert refused.context["form"].boxes["items/0/cost"].error.endswith("at least $0.")
    assert fields(refused)["value.fee"] == "5"
    staff.post(url, boxes(refused) | {"value.items/0/cost": ""})
    values = {change["place"]["name"]: change["value"] for change in Scenario.objects.get().changes}
    assert values == {"basis": "price", "fee": "5"}
    assert "already a scenario" in staff.post(version.url("options"), {"name": " high "}).text


def test_a_colleagues_value_in_a_scenario_is_shown_before_it_is_replaced(version, staff, approver):
    url = scenario(staff, version, margin="20")
    opened = boxes(staff.get(url))
    signed_in(approver).post(url, opened | {"value.margin": "30"})
    clash = staff.post(url, opened | {"value.margin": "40"})
    assert "someone changed this to 30" in clash.text
    assert Scenario.objects.get().changes[0]["value"] == "0.30"
    staff.post(url, boxes(clash))
    assert Scenario.objects.get().changes[0]["value"] == "0.40"


def test_a_value_typed_for_one_row_is_not_saved_for_its_replacement(version, staff, analyst):
    url = scenario(staff, version)
    opened = boxes(staff.get(url))
    changed(version, analyst, "quote", items=[POLES, {"item": "Meters", "cost": "7"}])
    page = staff.post(url, opened | {"value.items/1/cost": "400"})
    assert "You typed this for Items: Cost, Wires" in page.text
    assert Scenario.objects.get().changes == []


def test_a_scenario_adds_a_row_that_follows_the_version_and_is_adopted_once(
    version, staff, analyst
):
    url = scenario(staff, version)
    assert "a row for wires already" in staff.post(url, {"new.items.item": "wires"}).text
    for name in ("Lights", "Meters"):
        page = staff.post(url, {"new.items.item": name}, follow=True)
    (box,) = page.context["form"].boxes.values()
    assert "Items, row 4, Cost: This is needed" in staff.get(version.url("options")).text
    changed(version, analyst, "quote", items=[WIRES, POLES, {"item": "Posts", "cost": "100"}])
    lights = page.context["added"][0]["row_id"]
    staff.post(url, {f"value.items/{lights}/cost": "1"})
    staff.post(url, boxes(page) | {f"value.{box.token}": "50", "remove": lights})
    assert row(staff, version, "Quote › Items: Meters") == [["Not there", "Added"]]
    assert row(staff, version, "Quote › Items: Cost, Meters") == [["Not there", "$50.00"]]
    assert row(staff, version, "Price") == [["$550.00", "$605.00"], ["$990.00", "$1,045.00"]]
    accept(staff, f"{url}adopt/")
    items = version.components.get(key="quote").inputs["items"]
    assert items[3:] == [{"item": "Meters", "cost": "50"}]
    assert "would change nothing" in staff.get(f"{url}adopt/").text


def test_an_added_row_joins_a_confidential_column_and_is_lost_with_its_table(toy, staff, analyst):
    marks = {"confidential": ["items/0/cost", "items/1/cost"]}
    version = stored(analyst, [quote(marks=marks), quote("other")])
    url = scenario(staff, version)
    page = staff.post(url, {"new.items.item": "Meters"}, follow=True)
    staff.post(url, {f"value.{page.context['form'].boxes['items/2/cost'].token}": "50"})
    accept(staff, f"{url}adopt/")
    assert "items/2/cost" in version.components.get(key="quote").confidential
    save_inputs(version, analyst, "quote", {"margin": "0.1", "items": {"from": "other"}})
    assert "renamed: Quote › Items: Meters; " in staff.get(version.url("options")).text


def test_moving_about_the_form_saves_it(version, staff):
    url = scenario(staff, version)
    page = staff.post(url, {"value.margin": "20", "component": "resale"}, follow=True)
    assert page.context["key"] == "resale"
    page = staff.post(f"{url}?component=resale", {"value.fee": "1", "q": "wires"}, follow=True)
    assert list(page.context["form"].boxes) == ["items/1/cost"]
    assert row(staff, version, "Price") == [["$440.00", "$480.00"], ["$880.00", "$441.00"]]


def test_adopting_is_seen_first_and_keeps_marks_and_sources(toy, analyst, staff):
    version = stored(analyst, [quote(marks=SECRET), resale()])
    url = scenario(staff, version, items__1__cost="777") + "adopt/"
    save_inputs(version, analyst, "quote", {"margin": "0.1", "items": [WIRES, POLES]})
    scheduling.calculate(version, "analyst")
    version = publishing.submit(version, analyst)
    entries, page = version.changes.count(), staff.get(url).text
    assert all(text in page for text in ("$777.00", "$964.70", "$1,404.70", "return to editing"))
    assert (version.changes.count(), version.locked().state) == (entries, "in_review")
    assert "Adopted the scenario High" in accept(staff, url).text
    component = version.components.get(key="quote")
    assert (component.confidential, price(version, "resale")) == (["items/0/cost"], "$1,404.70")
    assert component.sources["items/0/cost"] == {"text": "Tender", "link": "", "outdated": True}
    assert component.sources["fee"]["text"] == "Rule"
    assert "would change nothing" in staff.get(url).text


@pytest.mark.parametrize("what", ["version", "scenario"])
def test_nothing_is_adopted_but_what_was_seen(version, staff, analyst, what):
    url = scenario(staff, version, margin="20")
    seen = fields(staff.get(f"{url}adopt/"))
    if what == "version":
        changed(version, analyst, "resale", margin="0.3")
    else:
        staff.post(url, {"value.margin": "90"})
    assert "while you were reading" in staff.post(f"{url}adopt/", seen, follow=True).text
    assert price(version) == "$440.00"


def test_a_value_typed_over_a_withheld_link_is_marked(toy, analyst, staff):
    version = stored(analyst, [quote(marks=SECRET), resale()])
    accept(staff, scenario(staff, version, key="resale", fee="440") + "adopt/")
    assert version.components.get(key="resale").confidential == ["fee"]


def test_a_simulation_is_calculated_on_a_worker_and_goes_stale(toy, analyst, staff):
    study = {"key": "study", "kind": "study", "inputs": {"blocks": 2}}
    version = stored(analyst, [study, quote(fee={"from": "study", "figure": "sum"})])
    url = scenario(staff, version, key="study", blocks="3")
    SOLVED.clear()
    assert row(staff, version, "Price") == [["$445.00", "Not calculated"]] and not SOLVED
    for _ in range(2):
        staff.post(f"{url}manage/", {"action": "calculate"})
    assert row(staff, version, "Price") == [["$445.00", "$454.00"]] and SOLVED == ["1", "2", "3"]
    changed(version, analyst, "quote", margin="0.2")
    assert row(staff, version, "Price") == [["$485.00", "Not calculated"]]


def test_a_published_version_has_no_options(version, staff):
    url = scenario(staff, version, margin="20")
    seen = fields(staff.get(f"{url}adopt/"))
    published(version)
    assert staff.post(f"{url}adopt/", seen).status_code == 409
    assert staff.get(version.url("options")).status_code == 409


@pytest.fixture
def suggesting(toy, monkeypatch):
    def calculate(inputs):
        result = mark_up(inputs)
        rows = [{"item": r.item, "cost": str(r.cost.value + 1)} for r in reversed(inputs.items)]
        result.suggest("dearer", "Add a dollar", "To each cost.", {"items": rows})
        return result

    monkeypatch.setitem(KINDS, "mark-up", replace(KINDS["mark-up"], calculate=calculate))


def test_a_suggestion_is_seen_first_and_taken_once(suggesting, analyst, staff):
    version = stored(analyst, [quote(marks=SECRET)])
    url = version.url("preview-suggestion", "quote", "dearer")
    assert url in staff.get(version.url("component", "quote")).text
    page = staff.get(url)
    assert "$442.20" in page.text and "rest on confidential inputs" in page.text
    assert price(version) == "$440.00"
    for token in "ab":
        staff.post(url, fields(page) | {"csrfmiddlewaretoken": token})
    assert price(version) == "$442.20"
    assert "items/0/cost" in version.components.get().confidential


@pytest.mark.parametrize("source", [{"from": "quote"}, {"files": ["items.csv"]}])
def test_a_suggestion_cannot_publish_rows_that_were_withheld(suggesting, analyst, staff, source):
    first = quote(marks={"confidential": ["items"]}, items={"files": ["items.csv"]}, margin="0")
    files = {"items.csv": "item,cost\nPoles,8642\n"}
    version = stored(analyst, [first, quote("resale", items=source)], files)
    accept(staff, version.url("preview-suggestion", "resale", "dearer"))
    assert version.components.get(key="resale").inputs["items"][0]["cost"] == "8643"
    public = public_edition(working_edition(Graph(version)))
    assert "8643" not in json.dumps([c.inputs for c in public.components])


def test_an_approver_cannot_publish_values_of_their_own_that_another_adopts(
    version, staff, analyst, approver, admin
):
    scenario(signed_in(admin), version, "Left alone", margin="30")
    url = scenario(signed_in(approver), version, margin="20") + "adopt/"
    assert "approver set values in this scenario" in staff.get(url).text
    assert set(version.contributors.all()) == {analyst}
    accept(staff, url)
    waiting = publishing.submit(version, analyst)
    with pytest.raises(PermissionDenied):
        publishing.publish(waiting, approver)
    assert publishing.publish(waiting, admin).is_published
