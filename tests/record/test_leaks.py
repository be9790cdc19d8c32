"""Ways in which a secret could be learnt without being printed."""

import io
import zipfile

import pytest

from determinations import editing, publishing
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.public import public_edition
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import set_value
from determinations.models import Submission
from tests.every_kind.examples import KIND_NAMES, example_of, typed_numbers
from tests.fcas.samples import curve
from tests.record.editing import as_items, public_text
from tests.support import edition_of, opened, published, stored
from tests.toy import quote, resale
from workings import Refusal

pytestmark = pytest.mark.usefixtures("toy")


def public_json(components, files=None):
    return public_edition(edition_of(opened(components, files))).to_json()


def test_a_marked_link_is_withheld_where_it_comes_from():
    components = [quote(items=as_items([("Poles", "918273")]), margin="0"), resale()]
    assert "918273" in public_json(components)
    components[1]["confidential"] = ["fee"]
    assert "918273" not in public_json(components)


def test_a_confidential_file_is_withheld_inside_another_components_zip(analyst, client):
    content, packed = "item,cost\nPoles,918273\n", io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("renamed.csv", content)
    files = {"items.csv": content, "all.zip": packed.getvalue()}
    components = [
        quote("secret", {"confidential": ["items"]}, items={"files": ["items.csv"]}),
        quote(items={"files": ["all.zip"]}),
    ]
    assert "918273" not in public_text(client, published(stored(analyst, components, files)))


def test_the_source_of_a_row_is_withheld_with_a_marked_cell():
    sources = {"items/0": "Smelter's letter", "items/1": "Price book"}
    text = public_json([quote(marks={"confidential": ["items/0/cost"], "sources": sources})])
    assert "Smelter's letter" not in text
    assert "Price book" in text


def test_one_of_two_shares_withholds_the_other():
    inputs = curve()
    inputs["orders"][0]["time_share"], inputs["orders"][1]["time_share"] = "0.2173", "0.7827"
    component = {"key": "curve", "kind": "fcas-supply-curve", "inputs": inputs}
    assert "7827" in public_json([component])
    assert "7827" not in public_json([component | {"confidential": ["orders/0/time_share"]}])


def public_with(example, component, path, value):
    """The public edition where this secret has this value, or None if the value is refused."""
    raw = component.model_copy(deep=True).inputs
    set_value(raw, path, value)
    try:
        records = example.scenario.results({component.key: raw})
    except Refusal:
        return None
    edition = example.edition.model_copy(update={"components": []})
    for old in example.edition.components:
        update = {"confidential": [], "released": [], "record": records.get(old.key, old.record)}
        update |= {"inputs": raw, "confidential": [path]} if old is component else {}
        edition.components.append(old.model_copy(update=update))
    return public_edition(edition).to_json()


ARITHMETIC = [name for name in KIND_NAMES if name not in ("market-simulation", "margin-study")]


@pytest.mark.parametrize("kind", ARITHMETIC)
def test_nothing_public_shows_whether_a_secret_number_is_zero(kind):
    example, component = example_of(kind)
    pairs = {
        path: (zero, public_with(example, component, path, str(value)))
        for path, value in typed_numbers(component)
        if (zero := public_with(example, component, path, "0"))
    }
    assert pairs or kind == "contract-prices", "none of its numbers can be zero"
    assert [path for path, (zero, other) in pairs.items() if zero != other] == []


def test_nothing_public_shows_which_secret_option_was_taken():
    compared = 0
    for kind in ARITHMETIC:
        example, component = example_of(kind)
        for name, spec in specs_of(KINDS[kind].inputs).items():
            options = map(spec.from_text, spec.options)
            seen = [public_with(example, component, name, option) for option in options]
            assert len(set(filter(None, seen))) <= 1, (kind, name)
            compared += len([*filter(None, seen)]) > 1
    assert compared > 5


def review(staff, analyst, *components):
    return staff.get(stored(analyst, list(components)).url("review")).text


def test_the_review_lists_each_secret_and_says_that_a_headline_is_withheld(staff, analyst):
    page = review(staff, analyst, quote(marks={"confidential": ["items/0/cost", "fee"]}, fee="7"))
    assert "The public will not see this headline" in page
    listed = page.partition("<caption>Confidential inputs")[2].partition("</table>")[0]
    assert all(text in listed for text in ("Poles", "$100.00", "Fee", "$7.00"))
    assert "A secret may be given away" not in page


@pytest.mark.parametrize(
    ("secrets", "warned"), [(["items/0/cost"], True), (["items/0/cost", "items/1/cost"], False)]
)
def test_the_review_warns_of_a_released_figure_that_rests_on_one_secret(
    staff, analyst, secrets, warned
):
    page = review(staff, analyst, quote(marks={"confidential": secrets, "released": ["price"]}))
    assert ("rests on just one secret number" in page) == warned
    assert "The public will not see" not in page


def test_the_review_warns_where_the_same_value_stands_unmarked(staff, analyst):
    secret = quote(marks={"confidential": ["fee"]}, fee="918273")
    page = review(staff, analyst, secret, quote("other", limit="918273"))
    assert "Fee is confidential, but the same value is public in Other: Limit" in page


@pytest.mark.parametrize(
    ("path", "label"), [("margin", "Margin"), ("items/1", "Items: Cost, Wires")]
)
def test_the_review_warns_of_a_secret_that_is_unmarked_or_quoted_in_a_response(
    staff, analyst, path, label
):
    marks = {"confidential": [path, "fee"]}
    draft = published(stored(analyst, [quote(marks=marks, fee="73.25")]))
    lodged = Submission.objects.create(version=draft, stakeholder="A retailer", released=True)
    lodged.issues.create(topic="Fees", response="The fee is only $73.25.")
    final = publishing.start_next(draft, analyst, "final")
    component = final.components.get()
    given = editing.as_file(component).model_copy(update={"confidential": ["fee"]})
    editing.save_component(final, analyst, given, component.revision)
    unmarked, quoted = staff.get(final.url("review")).context["exposures"]
    assert unmarked.startswith(f"Quote: {label} was withheld in version 1 of Test, and is now")
    assert "Fee is confidential, but the same value is public in the responses" in quoted
