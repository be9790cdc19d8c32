"""Finding, offering, renaming and deleting datasets, and answering questions about any upload."""

import json

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse

from determinations import publishing
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.specs import Files
from determinations.editing.change_log import describe
from determinations.models import Component, Dataset
from determinations.storage import datasets
from determinations.storage.files import upload_name
from determinations.storage.fitting import datasets_for
from fcas.models import Statement
from marketdata.files import File
from marketdata.formats import known_formats
from tests.fcas import samples as fcas
from tests.fcas.conftest import contract, declaration  # noqa: F401
from tests.marketdata import samples
from tests.support import all_text, approved, changed, stored
from tests.toy import ITEMS, quote
from tests.uploads.browsing import resubmit, upload
from workbench.models import StartingPoint
from workings import Refusal

ROWS = "item,cost\nPoles,1\n"
LOAD = "interval_end,load\n2024-08-13 00:30,1\n2024-08-13 01:00,2\n"


def keep(text, name="data.csv", **options):
    return datasets.store([File(name, text.encode())], "analyst", options)


def spec(kind, name):
    return specs_of(KINDS[kind].inputs)[name]


def test_an_input_is_offered_all_that_fits_it_and_nothing_else(db, toy):
    rooftop, weather, rows = keep(samples.ROOFTOP), keep(samples.WEATHER), keep(ROWS)
    for number in range(31):
        Dataset.objects.create(id=str(number), format="weather", title="Later", files=weather.files)
    (label,) = datasets_for(spec("market-simulation", "rooftop")).values()
    assert label == f"AEMO rooftop solar: data.csv, QLD1, {rooftop.span}" and "2024" in label
    offered = datasets_for(spec("market-simulation", "weather"))
    assert weather.pk in offered and len(set(offered.values())) == 32
    assert list(datasets_for(spec("mark-up", "items"))) == [rows.pk]
    assert list(datasets_for(spec("market-simulation", "wind"), rows.pk)) == [rows.pk]


def test_every_declared_format_exists():
    inputs = [s for kind in KINDS.values() for s in specs_of(kind.inputs).values()]
    every = inputs + [column for table in inputs for column in table.columns.values()]
    declared = {name for each in every for name in getattr(each, "formats", ())}
    assert declared and declared <= known_formats().keys()
    assert any(isinstance(each, Files) and each.formats for each in every)


def test_the_library_is_searched_by_name_region_year_and_use(toy, analyst, staff):
    rooftop, rows = keep(samples.ROOFTOP), keep(ROWS, "Tender.csv")
    old = keep(samples.WEATHER.replace("2024-01-13", "2021-01-13"))
    stored(analyst, [quote(items={"files": ["Tender.csv"]})], {"Tender.csv": ROWS})
    staff.post(f"{old.get_absolute_url()}rename/", {"name": " Brisbane\n<b>Airport"})

    def found(**query):
        return list(staff.get("/datasets/", query).context["page"])

    assert found(q="queensland solar") == found(region="QLD1") == [rooftop]
    assert found(q="airport") == found(q="2022") == found(kind=old.title) == [old]
    assert found(q="tender") == found(used="yes") == [rows]
    assert "Brisbane &lt;b&gt;Airport" in staff.get("/datasets/").text


def test_renaming_disturbs_no_review_and_is_not_published(toy, analyst, staff, client):
    version = stored(analyst, [quote(items={"files": ["a.csv"]})], {"a.csv": ROWS})
    version, url = publishing.submit(version, analyst), Dataset.objects.get().get_absolute_url()
    staff.post(f"{url}rename/", {"name": "Hush"})
    version = approved(version)
    for page in (version.url("component", "quote"), version.url("bundle")):
        assert "Hush" not in all_text(client.get(page).getvalue())
    assert "Quote › Items" in staff.get(url).text
    assert "cannot be deleted" in staff.post(f"{url}delete/", follow=True).text


def test_a_dataset_can_be_deleted_once_nothing_uses_it(toy, analyst, staff):
    version = stored(analyst, [quote(items={"files": ["a.csv"]})], {"a.csv": ROWS})
    dataset, entry = Dataset.objects.get(), version.changes.first()
    given = version.components.get()
    changed(version, analyst, "quote", items=ITEMS)
    point = StartingPoint.objects.create(name="Kept", file={"a": given.inputs}, whole=False)
    url = f"{dataset.get_absolute_url()}delete/"
    assert "The starting point Kept" in staff.post(url, follow=True).text
    point.delete()
    staff.post(url)
    assert not Dataset.objects.exists()
    assert "There is no dataset" in staff.get(version.url("restore", entry.pk)).text
    # An edit that read the dataset just before it went.
    with pytest.raises(Refusal, match="has been deleted"):
        describe(given)


def test_a_file_goes_with_the_last_dataset_that_has_it(staff):
    both = [keep(LOAD, unit=unit) for unit in ("MW", "kW")]
    for dataset, stays in zip(both, (True, False), strict=True):
        staff.post(f"{dataset.get_absolute_url()}delete/")
        assert default_storage.exists(upload_name(dataset.files[0]["sha256"])) == stays


def test_a_statements_upload_is_asked_about_in_place(staff, contract):  # noqa: F811
    rows = fcas.intervals("2019-03-01", 288)
    for row in rows:
        row["liability_6s"] = "1,250"
    text = fcas.as_csv([{n: v.split(".")[0] for n, v in row.items()} for row in rows])
    text = text.replace(",", ";").replace('"1;250"', "1,250")
    days = {"first_day": "2019-03-01", "last_day": "2019-03-01"}
    page = staff.post(
        reverse("fcas-issue", args=[contract.pk]), days | {"intervals.files": upload(text)}
    )
    assert 'name="intervals.answer" value="comma"' in page.text
    resubmit(staff, page, {"intervals.answer": "comma"})
    assert Statement.objects.count() == 1 and Dataset.objects.get().options["decimal"] == "comma"


def test_an_imported_files_data_is_asked_about_input_by_input(toy, staff):
    components = [quote(key, items={"files": [f"{key}.csv"]}) for key in ("a", "b")]
    file = upload(json.dumps({"title": "Asked", "components": components}), "file.json")
    beside = [upload(f"item;cost\n{key};1,250\n", f"{key}.csv") for key in "ab"]
    page = staff.post("/determinations/new/file/", {"file": file, "beside": beside})
    for answer in ("", "comma", "point"):
        page = resubmit(staff, page, {"upload.answer": answer})
    staff.post(page["Location"] + "calculate/")
    prices = [c.record().figure("price").show() for c in Component.objects.all()]
    assert prices == ["$1.38", "$1,375.00"]


def test_uploading_again_puts_back_a_file_that_storage_has_lost(db, toy):
    name = upload_name(keep(ROWS).files[0]["sha256"])
    default_storage.delete(name)
    assert datasets.StoredDataset(keep(ROWS)).files()[0].content == ROWS.encode()
