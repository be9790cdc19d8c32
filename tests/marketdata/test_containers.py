"""Zips, workbooks and XML, and the limits on them."""

import zipfile

import pytest

from marketdata import limits
from marketdata.tables import read_tables
from tests.marketdata.samples import asexml, profile
from tests.marketdata.writing import (
    HEADER,
    day,
    files,
    lines,
    question,
    read,
    refusal,
    workbook,
    zipped,
)

CLEAN = lines(HEADER, *day("2020-01-01"))
ROWS = [row.split(",") for row in CLEAN.splitlines()]


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth else CLEAN


def with_password(archive):
    flags = archive.index(b"PK\x01\x02") + 8
    return archive[:flags] + b"\x01" + archive[flags + 1 :]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "a.csv is empty"),
        (b" \r\n,,\r\n", "a.csv is empty"),
        (HEADER, "has no rows of data"),
        (b"%PDF-1.7", "is a PDF"),
        ('{"title": "A"}', "is JSON"),
        (b"\x89PNG\r\n", "is a picture"),
        (bytes(range(256)), "not a text file"),
        ("<!DOCTYPE html><html><p>Not found", "is a web page"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
        (zipped({"a": CLEAN})[:-40], "damaged zip"),
        (zipped({}), "empty zip"),
        (with_password(zipped({"a": CLEAN})), "password-protected zip"),
        (
            b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
            "password-protected workbook",
        ),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged workbook"),
        (workbook(Blank=[]), "empty workbook"),
        (nested(limits.DEEPEST_ZIP + 1), "limit of 4 zips"),
        ("," * limits.MOST_COLUMNS + "x\n", "limit of 2,000 columns"),
        (asexml("&a;", '<!DOCTYPE x [<!ENTITY a "b">]>'), "entities"),
        (asexml(profile())[:-30], "damaged XML"),
        ('<?xml version="1.0"?><a/>', "no table in it"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_is_not_a_table_is_refused_by_kind(content, message):
    assert message in refusal(content)


def test_zips_of_zips_read_to_the_limit():
    assert read(nested(limits.DEEPEST_ZIP)).summary.rows == 48


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MOST_FILE_BYTES", 100, "GB for one file"),
        ("MOST_UNPACKED_BYTES", 1000, "unpacks past the limit"),
        ("MOST_FILES", 1, "limit of 1 files"),
        ("MOST_ROWS", 60, "limit of 60 rows"),
    ],
)
def test_each_limit_is_enforced(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in refusal(zipped({"a": CLEAN, "b": CLEAN}))


def test_a_zip_bomb_is_refused_without_unpacking_it(monkeypatch):
    bomb = zipped({"a.csv": bytes(limits.RATIO_COUNTS_FROM_BYTES + 1)})
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_: pytest.fail("unpacked"))
    assert "250 times its own size" in refusal(bomb)


def test_a_sheet_with_a_far_flung_cell_is_refused_before_it_is_laid_out():
    assert "spreads past the limit" in refusal(workbook(Data=[["a"], *[[]] * 3000, {16_000: 1}]))


def test_data_is_found_on_any_sheet_and_the_others_are_named():
    parsed = read(workbook(Cover=[["Prices"], ["For review"]], Data=ROWS))
    assert parsed.frame.equals(read(CLEAN).frame)
    assert parsed.summary.notes == ["Not used (a.csv, sheet Cover)"]


def test_a_sheet_with_mistyped_headings_is_not_passed_over():
    other = [["REGION", "SETTLEMENTDATE", "DEMAND", "PRICE", "PERIODTYPE"], *ROWS[1:]]
    assert "sheet February has no TOTALDEMAND" in refusal(workbook(January=ROWS, February=other))


def test_one_sheet_can_be_chosen():
    dearer = [[cell.replace("50", "60") for cell in row] for row in ROWS]
    book = workbook(Low=ROWS, High=dearer)
    assert set(read(book, sheet="high").frame["price"]) == {60}
    assert list(question(book, sheet="Middle").choices) == ["Low", "High"]


def test_cells_read_as_excel_shows_them():
    book = workbook(
        {"B2": "0.0%"}, Data=[["a", "b", "c"], [0.1 + 0.2, 0.052, "#REF!"], [2021.0, 0.5, 1]]
    )
    (table,) = read_tables(files(book))
    assert list(table.rows()) == [(2, ["0.3", "5.2%", "#REF!"]), (3, ["2021", "0.5", "1"])]
