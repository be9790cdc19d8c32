import html
import re

import pytest
from django.core.management import call_command

from determinations import editing
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import in_order, linked_keys
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.table_spec import Rows
from determinations.editing.examples import all_examples, starting_points
from determinations.exports.chart_images import chart_svg
from determinations.models import Version
from tests.every_kind import reference
from tests.every_kind.examples import KIND_NAMES, example_of
from tests.uploads.browsing import fields


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_input_has_a_label_and_a_line_of_help(kind):
    specs = list(specs_of(KINDS[kind].inputs).values())
    specs += [
        column for spec in specs if isinstance(spec, Rows) for column in spec.columns.values()
    ]
    assert [spec.label for spec in specs if "_" in spec.label or not spec.help.endswith(".")] == []


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_saving_a_form_untouched_changes_nothing(kind, analyst, staff):
    example, component = example_of(kind)
    version = editing.import_local(example.source, analyst)
    url = version.url("edit-component", component.key)
    for scripted in (False, True):
        answer = staff.post(url, fields(staff.get(url), scripted=scripted))
        assert answer.status_code == 302, html.unescape(
            re.search(r'role="alert">(.*?)</div>', answer.text, re.S)[1]
        )
    assert version.components.get(key=component.key).revision == 1, version.changes.first().details


@pytest.mark.parametrize("name", starting_points())
def test_a_starting_point_is_linked_and_says_what_it_lacks(name, staff):
    made = staff.post("/determinations/new/", {"title": "Mine", "start": name})
    version = Version.objects.get()
    inputs = dict(version.components.values_list("key", "inputs"))
    assert set(in_order(inputs)) >= {key for raw in inputs.values() for key in linked_keys(raw)}
    assert {staff.get(version.url("edit-component", key)).status_code for key in inputs} == {200}
    staff.post(version.url("calculate"))
    assert "This is needed" in staff.get(made.url).text


def test_the_examples_are_published_once_and_every_page_of_them_opens(db, client, staff):
    call_command("examples")
    versions = list(Version.objects.all())
    amendment = staff.post(
        versions[-1].url("start-next"), {"stage": "amended"}, follow=True
    ).context["version"]
    call_command("examples")
    assert Version.objects.exclude(state="published").get() == amendment
    assert Version.objects.count() - 1 == len(versions) > len(all_examples()) >= 5
    assert {version.number for version in versions} == {1, 2}
    for version in versions:
        assert version.is_published
        assert re.search("reproduc|invented", version.note, re.IGNORECASE)
        urls = [
            version.get_absolute_url(),
            *(c.get_absolute_url() for c in version.components.all()),
        ]
        urls += [version.url("comparison", against) for against in version.earlier()]
        assert {client.get(url).status_code for url in urls} == {200}
        following = staff.post(version.url("roll-forward"), follow=True)
        assert following.status_code == 200
        for component in following.context["version"].components.all():
            assert staff.get(component.get_absolute_url() + "edit/").status_code == 200


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_chart_can_be_drawn_for_the_report(kind):
    charts = example_of(kind)[1].record.charts
    assert [
        c.title for c in charts if c.y_title and c.y_title not in html.unescape(chart_svg(c))
    ] == []


def test_the_reference_is_up_to_date():
    written = {path.name: path.read_text() for path in reference.FOLDER.iterdir()}
    assert written == reference.pages(), "run python -m tests.every_kind.reference"
