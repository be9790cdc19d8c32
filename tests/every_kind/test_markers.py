"""A marker planted in a confidential input of each kind is in no public output."""

from copy import deepcopy
from decimal import Decimal
from urllib.parse import quote

import pytest

from determinations import editing, publishing
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.public import public_edition
from determinations.core.inputs.flat import flatten
from determinations.core.inputs.links import linked_keys
from determinations.core.inputs.paths import set_value
from determinations.core.inputs.specs import Text
from determinations.core.local import LocalFile
from determinations.models import Passage
from determinations.publishing.snapshots import published_edition
from determinations.runs import scheduling
from tests.every_kind.examples import KIND_NAMES, example_of, typed_numbers
from tests.support import all_text, edition_of, published
from workings import Refusal


def nudged(value):
    """With a marker in the last digits that both a page and Excel keep."""
    places = min(14 - value.adjusted(), 10)
    return round(value, places) + Decimal(739182).scaleb(-places)


def with_inputs(example, component, changes):
    """The component, with these confidential values, and just what it rests on."""
    file, keys = example.source.file.model_copy(deep=True), [component.key]
    by_key = {c.key: c for c in file.components}
    for key in keys:
        keys += linked_keys(by_key[key].inputs)
    file.components = [c for c in file.components if c.key in keys]
    for other in file.components:
        other.confidential, other.released = [], []
    for path, value in changes.items():
        set_value(by_key[component.key].inputs, path, value)
    by_key[component.key].confidential = list(changes)
    file.reasons = file.note = ""
    return LocalFile(file, example.source.datasets)


def accepted(example, component, changes):
    raw = deepcopy(component.inputs)
    for path, value in changes.items():
        set_value(raw, path, value)
    try:
        return example.scenario.results({component.key: raw}) is not None
    except Refusal:
        return False


def public_text(client, version, key):
    """Every page, route and file that an anonymous reader can get for one version."""
    urls = ["/", "/feed/", "/api/v1/determinations/", version.url("api-submissions")]
    urls += [version.url(n, "previous") for n in ("comparison", "api-comparison")]
    urls += [version.url(n) for n in ("version", "api-version", "workbook", "report", "bundle")]
    urls += [version.url(n, key) for n in ("component", "api-component", "what-if")]
    full = published_edition(version, public=False).component(key)
    urls += [
        version.url("table-csv", key, n)
        for n in range(1, len(full.record.tables) + len(full.record.inputs) + 2)
    ]
    urls += [version.url("bulk-csv", key, name) for name in KINDS[full.kind].downloads]
    nodes = list(full.record.nodes)
    named = [f"input/{path}" for path in full.confidential] + nodes[:: len(nodes) // 20 + 1]
    urls += [f"{version.url('workings', key)}?of={quote(node)}" for node in named]
    prices = client.get(version.url("api-prices")).json()["results"]
    urls += [version.url(name) for name in ("prices", "api-prices", "bill")]
    urls += [f"{version.url('price')}?of={quote(p['id'])}" for p in prices[:: len(prices) // 3 + 1]]
    answers = [client.get(url) for url in urls]
    followed = [client.get(version.url("api-workings", key), {"of": node}) for node in named]
    answers += [answer for answer in followed if answer.status_code != 400]
    answers.append(
        client.post(version.url("api-what-if", key), {"changes": {}}, "application/json")
    )
    assert {answer.status_code for answer in answers} <= {200, 404}
    assert not any(answer.streaming for answer in answers)
    indexed = str(list(Passage.objects.values_list("shown", "body_words")))
    return "\n".join(all_text(answer.content) for answer in answers) + indexed


@pytest.fixture
def charted(monkeypatch):
    """The data of each chart that a report asks for, which can be searched as a drawing cannot."""
    asked = []

    def blank(chart):
        asked.append(chart.model_dump_json())
        return '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"/>'

    monkeypatch.setattr("determinations.exports.report.chart_svg", blank)
    return asked


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_a_confidential_number_is_in_no_public_output(kind, analyst, client, api, charted):
    example, component = example_of(kind)
    candidates = ({path: str(nudged(value))} for path, value in typed_numbers(component))
    changes = next((c for c in candidates if accepted(example, component, c)), None)
    assert changes, "the example has no typed number to plant a marker in"
    (value,) = changes.values()
    marker = value.replace(".", "")[-9:-1]
    draft = editing.import_local(with_inputs(example, component, changes), analyst)
    editing.save_details(draft, analyst, {"findings": "Stated."}, draft.revision)
    scheduling.calculate(draft, "analyst")
    final = published(publishing.start_next(published(draft), analyst, "final"))

    for route in ("api-version", "api-workbook", "api-bundle"):
        assert marker in all_text(api.get(final.url(route)).content).replace(".", "")
    charted.clear()
    text = public_text(client, final, component.key) + str(charted)
    assert "Confidential" in text
    assert marker not in text.replace(".", "")


@pytest.mark.parametrize("kind", [name for name in KIND_NAMES if not KINDS[name].simulate])
def test_the_public_edition_does_not_depend_on_any_confidential_number(kind):
    """Stronger than a marker: nothing derived from the value can show either."""
    example, component = example_of(kind)

    def public(path, value):
        raw = deepcopy(component.inputs)
        set_value(raw, path, str(value))
        records = example.scenario.results({component.key: raw})
        edition = example.edition.model_copy(update={"components": []})
        for old in example.edition.components:
            update = {
                "confidential": [],
                "released": [],
                "record": records.get(old.key, old.record),
            }
            update |= {"inputs": raw, "confidential": [path]} if old is component else {}
            edition.components.append(old.model_copy(update=update))
        return public_edition(edition).to_json()

    compared = 0
    for path, value in typed_numbers(component):
        if accepted(example, component, {path: str(nudged(value))}):
            assert public(path, value) == public(path, nudged(value)), path
            compared += 1
    assert compared


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_a_confidential_name_is_not_in_the_public_edition(kind):
    example, component = example_of(kind)
    items = [
        i
        for i in flatten(KINDS[kind].inputs, component.inputs)
        if type(i.spec) is Text and i.spec.read is str
    ]
    for name in dict.fromkeys(item.raw for item in items):
        changes = {item.path: f"{name} Zqxmark" for item in items if item.raw == name}
        try:
            edition = edition_of(with_inputs(example, component, changes))
        except Refusal:
            continue
        assert "Zqxmark" in edition.to_json()
        assert "zqxmark" not in public_edition(edition).to_json().lower()
        return
    pytest.skip("this kind's example has no name that can be changed alone")
