from datetime import date

import pytest

from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.series import half_hourly_days
from tests.marketdata.writing import HEADER, day, lines, read, refusal


def history(*rows):
    return read(lines(HEADER, *rows))


def test_intervals_are_weighted_by_their_length_and_belong_to_the_day_they_end():
    parsed = history(*day("2021-09-30", 30, 100), *day("2021-10-01", 5, 50))
    days, prices = half_hourly_days(parsed.frame, "price")
    assert days.tolist() == [date(2021, 9, 30), date(2021, 10, 1)]
    assert prices.mean() == pytest.approx(75)


def test_rows_are_sorted_and_a_month_given_twice_counts_once():
    rows = day("2020-01-01")
    parsed = read(lines(HEADER, *rows[::-1]), lines(HEADER, *rows))
    assert parsed.frame.equals(history(*rows).frame)
    assert parsed.summary.left_out == ["48 rows repeating an interval, counted once"]


def test_two_values_for_one_interval_are_refused():
    text = lines(HEADER, *day("2020-01-01"), day("2020-01-01", price=11)[0])
    assert "1 Jan 2020 00:30 has two different values" in refusal(text)


def test_gaps_are_listed_and_their_day_is_not_whole():
    rows = day("2022-01-01", 5) + day("2022-01-02", 5)
    parsed = history(*rows[:10], *rows[13:])
    assert parsed.summary.gaps == ["1 Jan 2022 00:50 to 1 Jan 2022 01:05"]
    assert half_hourly_days(parsed.frame, "price")[0].tolist() == [date(2022, 1, 2)]


def test_a_blank_price_is_a_gap_and_never_zero():
    rows = day("2020-01-01")
    rows[3] = rows[3].replace(",50,", ",,")
    parsed = history(*rows)
    assert parsed.frame["price"].tolist() == [50] * 47
    assert parsed.summary.gaps == ["1 Jan 2020 01:30 to 1 Jan 2020 02:00"]


def test_a_stray_row_after_a_gap_does_not_pass_for_a_longer_interval():
    parsed = history(*day("2022-01-01", 5), day("2022-01-02", 5)[11])
    assert set(parsed.frame["minutes"]) == {5}


@pytest.mark.parametrize("change", ["2024-10-06", "2025-04-06"])
def test_daylight_saving_changes_have_288_intervals(change):
    parsed = history(*day(change, 5, region="NSW1"))
    assert (parsed.summary.rows, parsed.summary.gaps) == (288, [])


def test_times_that_follow_daylight_saving_are_refused():
    rows = day("2024-10-06", region="NSW1")
    assert "daylight saving" in refusal(lines(HEADER, *rows[:3], *rows[5:]))


def test_regions_are_kept_apart_and_forecasts_are_left_out():
    forecasts = [row.replace("TRADE", "PD") for row in day("2020-01-02")]
    blank_type = [row.removesuffix("TRADE") for row in day("2020-01-01", price=70, region="nsw 1")]
    parsed = history(*day("2020-01-01"), *blank_type, *forecasts)
    assert parsed.frame.groupby("region")["price"].sum().to_dict() == {"NSW1": 3360, "QLD1": 2400}
    assert parsed.summary.left_out == ["48 rows of forecasts, whose PERIODTYPE is not TRADE"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("RRP", "PRICE", "a.csv has no RRP column."),
        ("TOTALDEMAND", "RRP", "a.csv has no TOTALDEMAND column."),
        ("PERIODTYPE", "RRP", "a.csv has two RRP columns."),
        ("QLD1", "QLD7", "line 2, column REGION: “QLD7” is not a region"),
        (",50,", ",nan,", "line 2, column RRP: “nan” is not a number."),
        (",50,", ",1e999,", "line 2, column RRP: “1e999” is too large"),
        ("00:30:00", "00:31:00", "00:31 is not the end of a"),
        ("2020/01/01", "2020/02/31", "line 2, column SETTLEMENTDATE"),
    ],
)
def test_a_fault_is_named_by_file_line_and_column(old, new, message):
    assert message in refusal(lines(HEADER, *day("2020-01-01")).replace(old, new, 1))


def test_another_kind_of_file_is_named():
    load = lines("interval_end,mw", "2020-01-01 00:30,1", "2020-01-01 01:00,1")
    assert "holds “Load series”" in refusal(load, as_format=PRICE_AND_DEMAND)


def test_a_fault_among_many_months_names_its_own_file_and_line():
    months = [lines(HEADER, *day(f"2020-0{month}-01")) for month in (1, 2, 3)]
    months[1] = months[1].replace("01:00:00,6000", "01:00:00,x")
    assert refusal(*months).startswith("b.csv, line 3, column TOTALDEMAND")
