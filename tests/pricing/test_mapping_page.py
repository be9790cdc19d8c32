"""Staff map a price list's columns on a preview, and the mapping lasts from year to year."""

import html
import re
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations import publishing
from tests.pricing.samples import component
from tests.pricing.test_published_lists import LONG, MAPPING, UNSURE
from tests.support import published, read_api, shared, stored
from tests.uploads.browsing import fields

ROW = {"tariff_class": "A", "tariff": "B", "charge": "C", "unit": "c/kWh", "price": 1}


@pytest.fixture
def listed(analyst):
    return stored(
        analyst, [component("list", "price-list", {"distribution": [ROW]})], year="2025-26"
    )


def upload(staff, version, text, query="?component=list"):
    file = SimpleUploadedFile("prices.csv", text.encode())
    answer = staff.post(version.url("read-price-list") + query, {"upload": "", "files": file})
    return answer.url, staff.get(answer.url).text


def send(staff, url, page, button, mapping=(), **more):
    values = fields(SimpleNamespace(text=page))
    for heading in mapping:
        name = re.search(rf'name="([^"]+)"[^>]*aria-label="{re.escape(heading)} holds"', page)[1]
        values[name] = mapping[heading]
    return staff.post(url, values | {button: ""} | more)


def test_the_mapping_is_made_once_and_kept_for_two_years(listed, staff, api, analyst):
    assert listed.url("read-price-list") in staff.get(listed.url("edit-component", "list")).text
    url, page = upload(staff, listed, UNSURE)
    assert "This cannot be read yet" in page and "Use these prices" not in page
    page = send(staff, url, page, "check", MAPPING).text
    assert "This reads as 2 charges" in page and "will replace the distribution prices" in page
    assert send(staff, url, page, "use").status_code == 302
    version, before = listed, "9.35"
    for year, energy, total in (("2026-27", "8.6", "9.85"), ("2027-28", "9.1", "10.35")):
        version.refresh_from_db()
        version = publishing.roll_forward(published(version), analyst)
        assert "This year's is needed" in str(api.post(version.url("api-calculate")).json())
        text = UNSURE.replace("2025-26", year).replace("8.1", energy)
        url, page = upload(staff, version, text)
        assert send(staff, url, page, "use").status_code == 302
        assert Decimal(
            read_api(api, version)["list"]["figures"]["total/All/N70/Energy"]
        ) == Decimal(total)
        table = staff.get(version.url("table-csv", "list", 1)).getvalue().decode()
        assert Decimal(table.split()[-1].rpartition(",")[2]) == Decimal(before)
        before = total


def test_a_list_can_be_added_and_needs_a_year(analyst, staff, api):
    version = stored(
        analyst, [component("price-list", "price-list", {"year": "2025", "distribution": [ROW]})]
    )
    url, page = upload(staff, version, LONG, query="")
    page = send(staff, url, page, "use").text
    assert "Year: This is needed" in page
    send(staff, url, page, "use", year="2025-26")
    assert len(read_api(api, version)["price-list-2"]["figures"]) == 6


def test_a_second_person_does_not_overwrite_the_first_unawares(listed, staff):
    url, page = upload(staff, listed, LONG)
    other = upload(staff, listed, LONG.replace("N19", "N20"))
    assert send(staff, *other, "use").status_code == 302
    assert send(staff, url, page, "use").status_code == 409


def test_a_decimal_mark_is_asked_about_and_headings_stay_text(listed, staff, api):
    url, page = upload(staff, listed, "Tariff;DUOS <b> (c/kWh)\nFlat;8,125\n")
    assert "Which is the decimal mark?" in page and "<b>" not in page
    page = send(staff, url, page, "check", answer="comma").text
    send(staff, url, page, "use", answer="")
    assert read_api(api, listed)["list"]["figures"]["total/All/Flat/<b>"] == "8.125"


@pytest.mark.parametrize("text", ["", "\0\1\2", "PK\3\4broken", "just words\n"])
def test_a_file_that_is_no_price_list_says_why(listed, staff, text):
    assert "This cannot be read yet" in upload(staff, listed, text)[1]


def test_a_workbook_uploaded_for_one_part_becomes_its_rows(listed, staff):
    url = listed.url("edit-component", "list")
    with shared("data/price-lists/United-Energy-2017-tariff-summary.xlsm").open("rb") as file:
        form = {"component-revision": 1, "distribution.files": file, "calculate": ""}
        page = html.unescape(staff.post(url, form, follow=True).text)
    assert "its prices include GST" in page
    assert listed.components.get().inputs["distribution"][0]["price"] == "6.652"
