"""What could be read two ways is settled by evidence, asked or refused. It is never guessed."""

from datetime import datetime

import pytest

from tests.marketdata.writing import HEADER, day, ends, lines, question, read, refusal, workbook

STAMPS = ends("2024-08-13", 20)


def load(*values, separator=","):
    rows = (f"{t:%F %R}{separator}{value}" for t, value in zip(STAMPS, values, strict=False))
    return lines(f"interval_end{separator}mw", *rows)


def stamped(*stamps):
    return lines("interval_end,mw", *(f"{stamp},5" for stamp in stamps))


def values(*contents, **options):
    return read(*contents, **options).frame["mw"].tolist()


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_three_digits_after_a_mark_are_asked_about_in_a_semicolon_file(cell, point, comma):
    text = load(cell, "900", separator=";")
    assert question(text).option == "decimal"
    assert values(text, decimal="point") == [point, 900]
    assert values(text, decimal="comma") == [comma, 900]


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1.234", "900,5"], ";", [1234, 900.5]),
        (["1,234", "900.5"], ";", [1234, 900.5]),
        (["1,234", "0,125"], ";", [1.234, 0.125]),
        (["1.234", "900,5"], "\t", [1234, 900.5]),
        (['"1,234"', "900"], ",", [1234, 900]),
        (["(1,200)", "2.5%"], "\t", [-1200, 0.025]),
    ],
)
def test_other_numbers_settle_the_decimal_mark(cells, separator, expected):
    assert values(load(*cells, separator=separator)) == expected


@pytest.mark.parametrize(
    ("cell", "value", "said"), [("1,234", 1234, "marking thousands"), ("1.234", 1.234, "decimal")]
)
def test_a_mark_that_nothing_proves_in_a_tab_file_is_stated(cell, value, said):
    parsed = read(load(cell, "900", separator="\t"))
    assert parsed.frame["mw"][0] == value
    assert f"“{cell}” is read as" in parsed.summary.notes[-1]
    assert said in parsed.summary.notes[-1]
    assert len(read(load(cell, "900.5", separator="\t")).summary.notes) == 1


def test_one_slip_does_not_turn_thousands_into_decimals():
    assert question(load("13,100", "12,50", "14,200", separator="\t")).option == "decimal"


def test_both_decimal_marks_in_one_file_are_refused():
    assert "“900,5” is not a number" in refusal(load("12.5", "900,5", separator=";"))


def test_an_unquoted_thousands_separator_is_refused():
    assert "line 3 has 3 cells under 2 headings" in refusal(load("900", "1,234.5", "950"))
    padded = load("900,", "1,234.5", "950,").replace("mw", "mw,")
    assert "“234.5” under no heading" in refusal(padded)


@pytest.mark.parametrize(
    "stamps",
    [
        ("1/02/2019 23:30", "2/02/2019", "2/02/2019 0:30"),
        ("2/1/2019 11:30 PM", "2/2/2019 12:00 AM", "2/2/2019 12:30 AM"),
        ("01.02.2019 23:00", "01.02.2019 23:30"),
        ("43497.9792", "43498"),
    ],
)
def test_a_series_that_runs_on_proves_its_order_of_dates(stamps):
    assert read(stamped(*stamps)).summary.span.startswith("1 Feb 2019")


def test_dates_that_prove_nothing_are_asked_about():
    text = stamped("1/02/2019 0:30", "1/02/2019 1:00")
    assert question(text).choices == {
        "day-first": "The day: 01 February 2019",
        "month-first": "The month: 02 January 2019",
    }
    assert read(text, dates="month-first").summary.span.startswith("2 Jan 2019")


def test_both_orders_of_dates_in_one_file_are_refused():
    assert "is not a date" in refusal(stamped("13/02/2019 0:30", "02/13/2019 1:00"))


def test_a_two_digit_year_that_could_be_last_centurys_is_refused():
    assert "year in four digits" in refusal(stamped("4/06/49 0:30", "4/06/49 1:00"))


def test_dates_that_excel_has_half_converted_are_refused():
    rows = [["interval_end", "mw"], [datetime(2019, 12, 2, 23, 30), 5], ["13/02/2019 0:00", 5]]
    assert "may have swapped" in refusal(workbook(Load=rows))


def test_stamps_with_zones_become_market_time_across_a_change_of_clocks():
    parsed = read(stamped("2025-04-06T02:30+11:00", "2025-04-06 02:00 AEST", "2025-04-05T16:30Z"))
    assert parsed.summary.span == "6 Apr 2025 01:00 to 6 Apr 2025 02:30"
    assert parsed.summary.gaps == []


def test_western_australian_stamps_are_asked_about():
    text = stamped("2024-01-01 01:00+08:00", "2024-01-01 02:00+08:00")
    assert question(text).option == "zone"
    assert read(text, zone="wem").summary.span.startswith("1 Jan 2024 00:00")
    assert read(text, zone="nem").summary.span.startswith("1 Jan 2024 02:00")


def test_a_zone_on_only_some_stamps_is_refused():
    assert "no time zone" in refusal(stamped("2024-01-01 01:00Z", "2024-01-01 02:00"))


def test_a_total_that_adds_up_is_left_out_and_any_other_is_asked_about():
    parsed = read(load(10, 20) + lines("Total,30", "", "Source: a meter"))
    assert parsed.summary.left_out == ["1 row of notes under the table", "1 row of totals"]
    assert question(load(10, 20) + "Total,99\n").option == "totals"
    assert values(load(10, 20) + "Total,99\n", totals="leave-out") == [10, 20]
    assert "the date is blank" in refusal(load(10, 20) + ",30\n")


@pytest.mark.parametrize("lost", range(2, 31))
def test_a_price_and_demand_file_cut_off_mid_row_is_refused(lost):
    assert "cut off" in refusal(lines(HEADER, *day("2020-01-01"))[:-lost])


def test_a_number_cut_short_is_asked_about():
    text = load(*(900.25 + n for n in range(20)))[:-2]
    assert "looks cut off" in question(text).message
    assert values(text, last_row="leave-out")[-1] == 918.25
    assert values(text, last_row="keep")[-1] == 919.2


def test_a_series_that_stops_within_a_day_on_a_short_number_is_asked_about():
    rows = [f"{end},{43.83 if n % 2 else 43.8}" for n, end in enumerate(ends("2024-08-13", 96))]
    whole, part = (lines("interval_end,mw", *rows[:count]) for count in (96, 60))
    assert question(part[:-2]).option == "last_row"
    assert values(part[:-1])[-1] == 43.83
    assert "the last value, 43.8: check" in read(whole[:-2]).summary.notes[-1]


@pytest.mark.parametrize("last", ["1350000", "1,350,000", "$1350000.25"])
def test_a_short_table_cut_in_its_whole_digits_is_not_read(last):
    text = load("1250000", "980000.5", last, separator="\t").rstrip()
    assert values(text)[-1] // 1 == 1_350_000
    start = text.rindex("\t") + 2 + last.startswith("$")
    for length in range(start, text.rindex("000") + 3):
        assert "line 4" in refusal(text[:length])


@pytest.mark.parametrize("note", ["*Excludes losses", "Data provided by the network"])
def test_common_footers_are_left_out(note):
    assert read(load(10, 20) + lines(note)).summary.left_out == ["1 row of notes under the table"]


def test_a_whole_last_row_needs_no_line_break():
    parsed = read(load(*(900.25 + n for n in range(20))).rstrip())
    assert parsed.frame["mw"].iloc[-1] == 919.25
    assert "No line break follows" in parsed.summary.notes[-1]


def test_a_stray_quotation_mark_cannot_swallow_rows():
    rows = day("2020-01-01")
    rows[5] = rows[5].replace("TRADE", '"TRADE')
    assert "line 7 has a quotation mark" in refusal(lines(HEADER, *rows))


def test_files_joined_end_to_end_lose_their_second_header():
    text = lines(HEADER, *day("2020-01-01"), "\ufeff" + HEADER, *day("2020-01-02"))
    assert read(text).summary.rows == 96


def test_a_first_row_of_rubbish_is_not_taken_for_the_header():
    text = lines(HEADER, "QLD1,soon,high,dear,TRADE", *day("2020-01-01"))
    assert "line 2, column SETTLEMENTDATE" in refusal(text)
