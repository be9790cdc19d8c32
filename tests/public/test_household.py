"""A household's own bill."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.marketdata.meters import channel, days, nem12
from tests.public.samples import CHARGES, charge, network, price_list

TEN_DAYS = nem12(channel(days([["0.5"] * 48] * 10))).content


@pytest.fixture
def url(analyst):
    return network(analyst).url("bill")


def metered(client, url, content):
    return client.post(url, {"from": "meter", "file": SimpleUploadedFile("meter.csv", content)})


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("meter.csv", content)
    return packed.getvalue()


def test_typed_use_gives_the_typical_customers_bill_and_nothing_is_stored(url, client):
    with CaptureQueriesContext(connection) as captured:
        answer = client.post(url, {"from": "use", "use0": "4,000"})
    assert answer.context["totals"] == ["$801.35", "$929.50"]
    assert "$128.15 more" in answer.text
    assert all(query["sql"].startswith("SELECT") for query in captured)
    assert (dict(answer.cookies), "no-store" in answer["Cache-Control"]) == ({}, True)


def test_a_meter_file_is_billed_for_its_own_days(url, client):
    # Ten days and 240 kWh: (9 + 24) × 1.1, then (10 + 28.8) × 1.1.
    for content in (TEN_DAYS, zipped(TEN_DAYS)):
        assert metered(client, url, content).context["totals"] == ["$36.30", "$42.68"]


def test_bad_use_and_bad_files_are_named(url, client):
    for use, words in (("", "Give this, or 0"), ("-1", "from 0 to"), ("lots", "not a number")):
        assert words in client.post(url, {"from": "use", "use0": use}).text
    for content in (zipped(b"0" * 11 * 1024**2), zipped(zipped(TEN_DAYS))):
        assert "up to 10 MB" in metered(client, url, content).text
    assert metered(client, url, b"a,b\n1,2\n").context["metered"].errors["file"]


def test_rates_with_no_stated_times_take_typed_use_only(url, client):
    url += "?tariff=list/Residential, Time of use"
    assert "totals" not in metered(client, url, TEN_DAYS).context
    answer = client.post(url, {"from": "use", "use0": "100", "use1": "1000"})
    assert answer.context["totals"] == ["$77.00", "$67.10"]


@pytest.mark.parametrize(
    ("secret", "offered"),
    [("distribution/1/price", ["Residential, Time of use"]), ("distribution/4", None)],
)
def test_a_tariff_with_anything_withheld_is_not_offered(analyst, client, secret, offered):
    rows = [*CHARGES, charge("Time of use", "Levy", "c/day", "1", "2")]
    version = network(analyst, [price_list({"confidential": [secret]}, distribution=rows)])
    context = client.get(version.url("bill")).context
    assert (
        [offer.tariff.name for offer in context["main"]] if "main" in context else None
    ) == offered


def test_a_retail_tariff_takes_a_total_or_a_meter_by_its_times(analyst, client):
    usage = [
        {
            "tariff": "Timed",
            "period": "Peak",
            "network": "30",
            "energy": "0",
            "times": "15:00-21:00",
        },
        {
            "tariff": "Timed",
            "period": "Other",
            "network": "10",
            "energy": "0",
            "times": "other times",
        },
    ]
    inputs = {
        "tariffs": [{"tariff": "Timed", "margin": "0", "region": "QLD1"}],
        "usage": usage,
        "fixed": [{"tariff": "Timed", "cost": "Network", "amount": "365"}],
        "customers": [
            {"customer": "A home", "tariff": "Timed", "period": period, "kwh": kwh}
            for period, kwh in (("Peak", "1000"), ("Other", "3000"))
        ],
    }
    url = network(analyst, [{"key": "retail", "kind": "retail-tariff", "inputs": inputs}]).url(
        "bill"
    )
    # A quarter of the use is at the peak, in the typical customer's year and on this meter.
    assert client.post(url, {"from": "use", "total": "2000"}).context["totals"] == ["$731.50"]
    assert "not both" in client.post(url, {"from": "use", "total": "2000", "use0": "1"}).text
    assert metered(client, url, TEN_DAYS).context["totals"] == ["$50.60"]
