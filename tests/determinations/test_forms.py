import pytest

from determinations.models import Change
from tests.support import read_api, stored
from tests.toy import quote


def save(staff, version, key="quote", rows=(("Poles", "100"), ("Wires", "300")), **fields):
    data = {
        "component-revision": version.components.get(key=key).revision,
        "margin": "10",
        "items.rows": 9,
    }
    for index, (item, cost) in enumerate(rows):
        data |= {f"items.{index}.item": item, f"items.{index}.cost": cost}
    return staff.post(
        version.url("edit-component", key), data | fields | {"calculate": ""}, follow=True
    )


def test_rates_are_shown_and_typed_as_percentages(staff, version):
    assert 'value="10"' in staff.get(version.url("edit-component", "quote")).text
    assert "$410.00" in save(staff, version, margin="2.5").text
    assert version.components.get(key="quote").inputs["margin"] == "0.025"


def test_a_rate_that_looks_like_a_fraction_gets_one_warning(staff, version):
    assert "looks like a fraction" in save(staff, version, margin="0.052").text
    assert "looks like a fraction" not in save(staff, version, margin="0.052", fee="1").text


def test_a_refused_form_names_each_cell_and_keeps_every_entry(staff, version):
    page = save(
        staff, version, rows=[("Poles", "lots"), ("", ""), ("Wires", "-1")], fee="$7,000"
    ).text
    assert "Items, row 1, Cost: “lots” is not a number" in page
    assert "Items, row 2, Cost: −$1.00 is not possible" in page
    assert 'value="$7,000"' in page
    assert version.components.get(key="quote").revision == 1


def test_rows_and_columns_are_marked_many_at_a_time(staff, version):
    def mark(confidential="yes", **ticked):
        component = version.components.get(key="quote")
        form = ticked | {"revision": component.revision, "confidential": confidential}
        posted = {f"items-{name}": value for name, value in form.items()} | {"table": "items"}
        assert staff.post(version.url("marks", "quote"), posted).status_code == 302
        return version.components.get(key="quote").confidential

    assert mark(columns=["cost"]) == ["items/0/cost", "items/1/cost"]
    assert mark("no", rows=[0]) == ["items/1/cost"]
    assert mark(rows=[0]) == ["items/1/cost", "items/0"]
    assert mark("no", columns=["cost"]) == ["items/0"]
    assert mark() == ["items/0", "items"]
    assert mark("no") == []


def test_a_cited_cell_of_a_confidential_table_is_listed_as_confidential(toy, staff, analyst):
    marks = {"confidential": ["items"], "sources": {"items/0/cost": "Invoice"}}
    page = staff.get(stored(analyst, [quote(marks=marks)]).url("marks", "quote")).text
    assert page.count("<td>Yes</td>") == 2


def test_a_number_is_linked_by_its_label(staff, version):
    assert 'value="=Quote: Price"' in staff.get(version.url("edit-component", "resale")).text
    assert "$770.00" in save(staff, version, "resale", fee="=Quote: Price, Wires").text
    assert "cannot be linked" not in save(staff, version, "resale", fee="=Quote: Price").text
    assert "not a figure that can be linked to" in save(staff, version, fee="=Resale: Price").text


def test_the_second_of_two_people_saving_is_told_and_keeps_their_entries(staff, version):
    save(staff, version, margin="20")
    late = save(staff, version, margin="30", **{"component-revision": 1})
    assert late.status_code == 409
    assert 'value="30"' in late.text
    assert version.components.get(key="quote").inputs["margin"] == "0.20"


@pytest.mark.parametrize(
    ("rows", "marked"),
    [
        ([("New", "1"), ("Wires", "300"), ("Poles", "100")], ["items/2/cost"]),
        ([("Wires", "300"), ("Posts", "100")], ["items/1/cost"]),
        ([("Wires", "300")], []),
    ],
)
def test_marks_stay_with_their_row(toy, staff, analyst, rows, marked):
    version = stored(
        analyst,
        [quote(marks={"confidential": ["items/0/cost"], "sources": {"items/0/cost": "A quote"}})],
    )
    page = save(staff, version, rows=rows)
    component = version.components.get()
    assert component.confidential == list(component.sources) == marked
    assert ("If it comes back, so does its mark" in page.text) == (not marked)


def test_the_log_says_who_changed_what_from_what_to_what(staff, version):
    save(staff, version, rows=[("Wires", "350"), ("Poles", "100")])
    change = Change.objects.first()
    assert (change.who, change.details) == (
        "analyst",
        [["Items: Cost, Wires", "$300.00", "$350.00"]],
    )
    assert "$350.00" in staff.get(version.url("changes")).text


def test_a_source_is_cited_a_value_marked_and_a_figure_released(staff, api, version):
    url = version.url("marks", "quote")
    staff.post(
        url,
        {
            "action": "mark",
            "revision": 1,
            "input": "margin",
            "text": "A survey",
            "confidential": "on",
        },
    )
    assert "Price: $440.00" in staff.get(url).text
    staff.post(url, {"action": "release", "revision": 2, "released": "price"})
    component = read_api(api, version)["quote"]
    assert (component["status"], component["confidential"], component["released"]) == (
        "current",
        ["margin"],
        ["price"],
    )
    assert "A survey" in staff.get(version.url("workings", "quote"), {"of": "input/margin"}).text


def test_a_component_is_added_and_removed(staff, version):
    data = {"component-title": "Quote", "margin": "5", "items.paste": "Meters\t20"}
    staff.post(version.url("add-component", "mark-up"), data)
    assert version.components.get(key="quote-2").inputs["items"] == [
        {"item": "Meters", "cost": "20"}
    ]
    staff.post(version.url("remove-component", "quote-2"), {"revision": 1})
    assert version.components.count() == 2


def test_details_are_saved_unless_someone_else_got_there_first(staff, version):
    data = {
        "title": "New title",
        "stage": "final",
        "year": "FY2022-23",
        "revision": version.revision,
    }
    assert staff.post(version.url("details"), data).status_code == 302
    assert staff.post(version.url("details"), data | {"title": "Mine"}).status_code == 409
    version.refresh_from_db()
    assert (version.title, version.year) == ("New title", "2022-23")
