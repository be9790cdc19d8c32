from decimal import Decimal

import pytest

from marketdata.errors import ReadError
from pricing.calculations.cpi import parse_quarter
from tests.pricing.samples import revenue_cap, years
from tests.support import figures, refusals, run, shared

KIND = "revenue-cap"


def from_file(**options):
    cpi = {"files": ["cpi"], "options": options}
    return revenue_cap(years=years({}, {}, first="2018-19"), cpi=cpi)


def typed(before, after):
    return revenue_cap(
        {}, {}, cpi=[{"quarter": "2018-12"} | before, {"quarter": "2019-12"} | after]
    )


@pytest.mark.parametrize("name", ["640101.xls", "640101.xlsx", "g1-data.csv"])
def test_the_abs_and_rba_files_give_the_same_change(name):
    result = run(KIND, from_file(), {"cpi": shared(f"data/cpi/{name}").read_bytes()})
    assert figures(result)["cpi_change/2019-20"] == Decimal("114.1") / Decimal("112.1") - 1


def test_another_series_can_be_chosen():
    files = {"cpi": shared("data/cpi/640101.xlsx").read_bytes()}
    brisbane = figures(run(KIND, from_file(series="A2325816R"), files))
    assert brisbane["cpi_change/2019-20"] == Decimal("114.0") / Decimal("112.3") - 1


def test_a_file_that_stops_short_names_the_quarter():
    inputs = revenue_cap({}, {}, cpi={"files": ["cpi"]})
    files = {"cpi": shared("data/cpi/640101.xls").read_bytes()}
    assert "December quarter of 2019" in refusals(KIND, inputs, files)["years/1/year"]


def test_a_plain_table_is_read_too():
    result = run(KIND, from_file(), {"cpi": "Quarter,Index\nDec-2017,100\nDec-2018,103\n"})
    assert figures(result)["cpi_change/2019-20"] == Decimal("0.03")


def test_a_monthly_series_is_refused():
    monthly = "Frequency,Monthly\nSeries ID,GCPIAG\n30/11/2018,100\n31/12/2018,100.2\n"
    assert "not quarterly" in refusals(KIND, from_file(), {"cpi": monthly})["cpi"]


@pytest.mark.parametrize(
    "text", ["2019-12", "Dec-19", "Dec 2019", "December 2019", "2019-Q4", "31/12/2019", "2019–12"]
)
def test_a_quarter_is_read_as_people_write_it(text):
    assert parse_quarter(text) == "2019-12"


@pytest.mark.parametrize("text", ["2019-11", "2019-20", "Nov-19", "2019", "0001-12", "soon"])
def test_anything_else_is_not_a_quarter(text):
    with pytest.raises(ReadError, match="is not a quarter"):
        parse_quarter(text)


@pytest.mark.parametrize(("before", "after"), [("139.4", "101.0"), ("97.1", "145.0")])
def test_a_leap_in_the_index_is_taken_for_two_reference_bases(before, after):
    refused = refusals(KIND, typed({"index": before}, {"index": after}))
    assert "two reference bases" in refused["cpi/1/index"]


def test_stated_bases_must_agree_however_close_the_numbers():
    inputs = typed({"index": 100, "base": "2011-12"}, {"index": 101, "base": "Sep 2025"})
    assert "two bases" in refusals(KIND, inputs)["cpi/1/base"]


@pytest.mark.parametrize("index", ["98", "117"])
def test_deflation_and_high_inflation_are_accepted(index):
    inputs = typed({"index": 100, "base": "2011-12"}, {"index": index, "base": "2011/12 = 100"})
    assert figures(run(KIND, inputs))["cpi_change/2020-21"] == Decimal(index) / 100 - 1
