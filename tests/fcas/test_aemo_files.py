"""Shares and self provision from AEMO's files. Flows are real, and unit dispatch invented."""

import csv
import zipfile
from datetime import datetime
from decimal import Decimal
from functools import cache

import pytest
from django.urls import reverse
from pytest import approx

from determinations.storage import datasets
from marketdata.files import File
from tests.fcas.samples import (
    SERVICES,
    as_csv,
    assert_settles_as,
    intervals,
    loop,
    settlement,
    unit_dispatch,
    without,
)
from tests.support import figures, refusals, run, shared

SHARES, SETTLEMENT = "fcas-dispatch-shares", "safety-net-settlement"
ROWS = intervals("2019-05-16", 6)
ENDS = [row["interval_end"] for row in ROWS]
UNITS = {"unit_dispatch": {"files": ["units.csv"]}}
STATION = {"station": "John Butters", "station_units": ["jbutters"], "basis": "export"}
FLOWS = "SETTLEMENTDATE,INTERCONNECTORID,INTERVENTION,MWFLOW\n" + "".join(
    f"{end},T-V-MNSP1,0,{mw}\n{end},V-SA,0,-400\n"
    for end, mw in zip(ENDS, (-300, 49, 0, 50, -10, -10), strict=True)
)


@cache
def real_reports():
    """Every fourth report of a real day."""
    with zipfile.ZipFile(shared("data/mms/DISPATCHIS_20190516_288_files.zip")) as archive:
        return {name: archive.read(name).decode() for name in sorted(archive.namelist())[::4]}


def test_the_shares_of_a_real_day_are_those_that_counting_its_rows_gives():
    reports, flows, exports = real_reports(), {}, {}
    for row in csv.reader(line for text in reports.values() for line in text.splitlines()):
        if row[:3] == ["D", "DISPATCH", "INTERCONNECTORRES"] and row[6] == "T-V-MNSP1":
            flows[datetime.strptime(row[4], "%Y/%m/%d %H:%M:%S")] = float(row[10])
        elif row[:3] == ["D", "DISPATCH", "REGIONSUM"] and row[6] == "TAS1":
            exports[row[4]] = float(row[15])
    # Tasmania's own net interchange shows that a positive flow is an export.
    assert list(flows.values()) == approx(list(exports.values()), abs=20)
    local = [end for end, mw in flows.items() if mw < 50]
    assert 0 < len(local) < len(flows)
    enabled = [(end, "JBUTTERS", 0, 30 * (end.minute < 20), 9, 9) for end in flows]
    files = reports | {"units.csv": unit_dispatch(enabled)}
    found = figures(run(SHARES, STATION | {"series": {"files": list(files)}}, files))
    assert found["local_requirement_share"] == approx(Decimal(len(local)) / len(flows))
    assert found["station_share"] == approx(Decimal(sum(e.minute < 20 for e in local)) / len(local))


def test_a_series_may_have_the_export_alone():
    text = "interval_end,export_mw\n" + "".join(f"{e},{n * 20}\n" for n, e in enumerate(ENDS))
    raw = {"series": {"files": ["export.csv"]}, "basis": "export"}
    assert figures(run(SHARES, raw, {"export.csv": text}))["local_requirement_share"] == 0.5


def shares(enabled, how=run, **changes):
    files = {"flows.csv": FLOWS, "units.csv": unit_dispatch(enabled)}
    return how(SHARES, STATION | UNITS | {"series": {"files": ["flows.csv"]}} | changes, files)


def test_an_intervention_takes_the_physical_run_and_a_missing_interval_is_a_gap():
    enabled = [(end, "JBUTTERS", 0, 0, 9, 9) for end in ENDS[:5]]
    enabled += [(ENDS[0], "JBUTTERS", 1, 20, 9, 9), (ENDS[1], "GORDON", 0, 50, 9, 9)]
    found = figures(shares(enabled))
    assert (found["local_requirement_share"], found["station_share"]) == approx(
        (Decimal("0.8"), Decimal("0.25"))
    )


@pytest.mark.parametrize(
    ("more", "changes", "path", "words"),
    [
        ([], {"basis": "requirement"}, "basis", "no local requirement"),
        ([], {"station_units": None, "unit_dispatch": None}, "station_units", "DUIDs of John"),
        ([], {"station_units": ["BUTTERS"]}, "station_units", "Did you mean “JBUTTERS”?"),
        ([], {"station": None}, "station", "Name the station"),
        ([], {"unit_dispatch": None}, "series", "“AEMO unit dispatch” is needed"),
        ([(ENDS[0], "JBUTTERS", 0, 2, 1, 1)], {}, "unit_dispatch", "two different values"),
        ([(ENDS[1], "JBUTTERS", 2, 2, 1, 1)], {}, "unit_dispatch", "0 or 1"),
        (
            [("2019-05-17", "LATE", 0, 1, 1, 1)],
            {"station_units": ["LATE"]},
            "unit_dispatch",
            "none of",
        ),
    ],
)
def test_files_that_cannot_give_the_shares_are_refused(more, changes, path, words):
    assert words in shares([(ENDS[0], "JBUTTERS", 0, 1, 1, 1), *more], refusals, **changes)[path]


def buyers_units(rows):
    """Two units that together give each row's self provision, beside another generator's."""
    enabled = []
    for row in rows:
        own = [Decimal(row[f"self_{service}"]) for service in SERVICES]
        part = [round(mw / 3, 5) for mw in own]
        rest = [mw - each for mw, each in zip(own, part, strict=True)]
        by_unit = {"GAS1": part, "GAS2": rest, "GORDON": [50] * 3}
        enabled += [(row["interval_end"], duid, 0, *mw) for duid, mw in by_unit.items()]
    return unit_dispatch(enabled)


OWN = UNITS | {"self_units": ["GAS1", "GAS2"]}


@pytest.mark.parametrize("given", [without(ROWS, "self"), ROWS, {"files": ["rows.csv"]}])
def test_self_provision_is_what_the_buyers_units_were_enabled_for(given):
    files = {"units.csv": buyers_units(ROWS), "rows.csv": as_csv(without(ROWS, "self"))}
    assert_settles_as(run(SETTLEMENT, settlement(given, **OWN), files).record, loop(ROWS))


@pytest.mark.parametrize(
    ("rows", "changes", "path", "words"),
    [
        (ROWS[1:], {}, "unit_dispatch", "no row in the interval ending 16 May 2019 00:05."),
        ([ROWS[0] | {"self_60s": "1"}, *ROWS[1:]], {}, "intervals/0/self_60s", "differs"),
        (ROWS, {"self_units": None}, "self_units", "both"),
        (ROWS, {"unit_dispatch": None}, "unit_dispatch", "both"),
    ],
)
def test_self_provision_in_doubt_is_refused(rows, changes, path, words):
    files = {"units.csv": buyers_units(rows)}
    assert words in refusals(SETTLEMENT, settlement(ROWS, **OWN | changes), files)[path]


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (FLOWS, "AEMO interconnector flows"),
        (buyers_units(ROWS), "AEMO unit dispatch"),
        (unit_dispatch((ENDS[0], f"U{n}", 0, 1, 1, 1) for n in range(30)), "AEMO unit dispatch"),
    ],
    ids=["flows", "a few units", "a market's units"],
)
def test_an_upload_is_recognised_and_has_a_page(staff, text, title):
    dataset = datasets.store([File("a.csv", text.encode())], "")
    assert dataset.title == title
    assert "Rows for" in staff.get(reverse("dataset", args=[dataset.pk])).text
