from datetime import datetime
from decimal import Decimal

import pytest

from marketdata.errors import ReadError
from marketdata.spelling import parse_decimal, parse_stamp, parse_year


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$1,234.50", "1234.5"),
        ("(1,200)", "-1200"),
        ("$ (1,200.00)", "-1200"),
        ("2.5%", "0.025"),
        ("−3", "-3"),
        ("-A$1\u202f000", "-1000"),
        ("2468212203.45", "2468212203.45"),
    ],
)
def test_numbers_are_read_as_meant(text, value):
    assert parse_decimal(text) == Decimal(value)


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1,23", "(-3)", "-", "1.2.3", "1_000"])
def test_other_text_is_not_a_number(text):
    with pytest.raises(ReadError):
        parse_decimal(text)


@pytest.mark.parametrize("text", ["2019/20", "2019–20", "2019-2020", "FY2019-20"])
def test_a_financial_year_has_many_spellings(text):
    assert parse_year(text) == "2019-20"


@pytest.mark.parametrize(
    "text",
    [
        "1/02/2019 0:30",
        "01.02.2019 12:30 a.m.",
        "1-Feb-19 12:30:00 AM",
        "Friday, 1st February 2019 00:30",
        "Feb 1, 2019 0:30",
        "2019-01-31T14:30:00.000Z",
        "2019-02-01 01:30 AEDT",
        "43497.020833",
    ],
)
def test_a_stamp_has_many_spellings(text):
    assert parse_stamp(text) == datetime(2019, 2, 1, 0, 30)


@pytest.mark.parametrize(
    "text",
    ["", "2019", "2/13/2019", "1/02/2019 13:00 PM", "1/02/2019 24:30", "2019-02-01 9:00 EST"],
)
def test_other_text_is_not_a_stamp(text):
    with pytest.raises(ReadError):
        parse_stamp(text)
