import csv

import numpy as np
import pytest

from marketdata.formats.dispatch import DISPATCH_PRICES
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from tests.marketdata import samples
from tests.marketdata.samples import CPI, DISPATCH, LIABILITIES, SIMULATIONS, WEATHER
from tests.marketdata.writing import (
    delimited,
    ends,
    lines,
    mms,
    question,
    read,
    refusal,
    workbook,
    zipped,
)


def test_reports_are_recognised_under_any_name_and_read_as_either_format():
    for name in (
        "PUBLIC_DVD_DISPATCHPRICE_202407010000",
        "PUBLIC_ARCHIVE#DISPATCHPRICE#FILE01#2024",
    ):
        archive = zipped({f"{name}.CSV": DISPATCH})
        assert read(archive, as_format=DISPATCH_PRICES).frame["price_60s"].tolist() == [2.07032] * 4
        assert read(archive, as_format=PRICE_AND_DEMAND).frame["demand"].tolist() == [1100] * 4


def test_a_report_saved_by_excel_reads_the_same():
    rows = list(csv.reader(DISPATCH.splitlines()))
    padded = [[cell.replace(".", ",") for cell in row] + [""] * (12 - len(row)) for row in rows]
    for saved in (delimited(padded, ";"), delimited(rows, quoting=1), workbook(Report=rows)):
        assert read(saved).frame.equals(read(DISPATCH).frame)


def test_only_the_pricing_run_counts_and_a_blank_price_stays_blank():
    physical = [row.replace("TAS1,0,80.5,1.45", "TAS1,1,70,99") for row in samples.PRICES]
    rows = [samples.PRICES[0].replace("1.45", ""), *samples.PRICES[1:], *physical]
    parsed = read(mms(("DISPATCH,PRICE", samples.PRICE_HEADINGS, rows)), as_format=DISPATCH_PRICES)
    np.testing.assert_equal(parsed.frame["price_6s"].tolist(), [np.nan, 1.45, 1.45, 1.45])
    assert parsed.summary.left_out == ["4 rows from the physical run of an intervention"]


def test_a_fault_in_one_of_many_reports_names_its_own_file_and_line():
    later = DISPATCH.replace("08/13", "08/14").replace("80.5", "x", 1)
    assert refusal(DISPATCH, later).startswith("b.csv, line 5, column RRP")


def test_half_hourly_trading_prices_cannot_settle_fcas():
    rows = [f"{t:%F %R},TAS1,0,80,1,2,3" for t in ends("2019-05-16", 2)]
    report = mms(("TRADING,PRICE", samples.PRICE_HEADINGS, rows))
    assert "half-hourly" in refusal(report, as_format=DISPATCH_PRICES)


def test_rooftop_takes_the_best_type_that_is_not_blank_and_no_sub_region():
    parsed = read(samples.ROOFTOP)
    assert parsed.frame["mw"].tolist() == [1000, 950]
    assert len(parsed.summary.left_out) == 3


def test_weather_files_merge_by_station_and_day():
    minima = WEATHER.replace("maximum", "minimum").replace("31.5", "20").replace("40842", "040842")
    frame = read(WEATHER, minima, WEATHER.replace("40842", "66062")).frame
    assert frame.iloc[0].tolist()[::2] == ["040842", 31.5]
    assert frame["minimum"][0] == 20
    assert frame.query("station == '066062'")["minimum"].isna().tolist() == [True, True]
    assert read(WEATHER).summary.gaps == ["14 Jan 2024"]


def test_weather_reads_climate_data_online():
    header = "Product code,Bureau of Meteorology station number,Year,Month,Day,"
    text = lines(
        f"{header}Maximum temperature (Degree C),Quality", "IDCJAC0010,040842,2024,01,13,31.5,Y"
    )
    assert read(text).frame[:1].equals(read(WEATHER).frame[:1])


def test_cpi_keeps_its_digits_and_base_and_lists_a_missing_quarter():
    parsed = read(CPI)
    assert parsed.frame.iloc[0].tolist() == ["2019-03", "114.10", "2011/12=100"]
    assert parsed.summary.gaps == ["September quarter 2019"]


def test_an_absent_cpi_series_is_asked_for():
    assert list(question(CPI, series="A1").choices) == ["GCPIAG"]


def test_liabilities_take_a_templates_headings_and_keep_blanks():
    frame = read(LIABILITIES).frame
    assert list(frame) == [
        "interval_end",
        "liability_6s",
        "liability_60s",
        "liability_5min",
        "self_6s",
    ]
    np.testing.assert_equal(frame["self_6s"].tolist(), [1, np.nan, 3, 4])


def test_a_local_requirement_is_not_taken_for_a_load():
    frame = read(samples.LOCAL_REQUIREMENT).frame
    assert frame["local_requirement_mw"].tolist() == [0, 10, 20, 30]
    assert frame["station_mw"].tolist() == [5] * 4


def test_simulations_are_sorted_and_counted_once():
    assert read(SIMULATIONS, SIMULATIONS + "\n").frame["price"].tolist() == [41] * 4 + [42] * 4


HALF_HOURLY = lines(LIABILITIES.splitlines()[0], *(f"{t},1,1,1,1" for t in ends("2024-01-01", 4)))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ([DISPATCH[:-30]], "is cut off"),
        ([DISPATCH.replace(",80.5", "", 1)], "line 5 has 10 cells under 11 headings"),
        ([DISPATCH.replace("D,DISPATCH,PRICE", "D,DISPATCH,OTHER", 1)], "line 5 is not a row of"),
        ([mms(("BID,OFFER", "DUID,PRICE", ["X,1"]))], "It holds “BID OFFER”"),
        ([samples.ROOFTOP, samples.ROOFTOP.replace("1000", "1001")], "two different values"),
        ([WEATHER, WEATHER.replace("31.5", "30")], "13 Jan 2024 has two different maximum"),
        ([WEATHER.replace("31.5", "88.7")], "not a temperature in Celsius"),
        ([CPI.replace("Quarterly", "Month")], "frequency is monthly"),
        ([CPI.replace("Quarterly", "Month").replace("GCPIAG,", "A130393720C,")], "Table 17"),
        ([CPI.replace("1/06", "1/04")], "frequency is monthly"),
        ([CPI, CPI.replace("2011/12", "September 2025")], "different reference bases"),
        ([CPI, CPI.replace("114.8", "80.1")], "June quarter 2019 has two different index numbers"),
        ([LIABILITIES.replace("self_6s", "self_6")], "unknown column, “self_6”"),
        ([LIABILITIES, LIABILITIES.replace("10.5", "9")], "00:05 has two different values"),
        ([HALF_HOURLY], "a row every 30 minutes"),
        (
            [SIMULATIONS.replace("1,2,2024-08-13 00:10,42,800\n", "")],
            "outage set 2 has no interval",
        ),
        ([SIMULATIONS.replace("load", "load (kWh)")], "Give it in MW"),
    ],
)
def test_refusals_name_the_cause(contents, message):
    assert message in refusal(*contents)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("date,tmax,Max temp", "2024-01-13,30,20"), "two maximum temperature columns"),
        (samples.LOCAL_REQUIREMENT.replace("(MW)", "(kW)"), "Did you mean “station_mw”?"),
        (samples.LOCAL_REQUIREMENT.replace("Station enablement", "Local requirement"), "has two"),
    ],
    ids=["weather", "station", "requirement"],
)
def test_a_column_is_not_passed_over_for_its_twin_or_its_unit(text, message):
    assert message in refusal(text)
