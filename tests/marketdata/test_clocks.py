"""Times that are not plain market time give the clean file's intervals, or say what is wrong."""

import pandas as pd
import pytest

from tests.marketdata.writing import ends, lines, question, read, refusal

ENDS = ends("2024-08-13", 96)
HALF_HOUR = pd.Timedelta(minutes=30)


def load(header, write, stamps=ENDS):
    return lines(f"{header},mw", *(f"{write(end)},{n}" for n, end in enumerate(stamps)))


def behind(minutes):
    return lambda end: f"{end - pd.Timedelta(minutes=minutes):%F %R}"


def is_clean(text, **options):
    frame = read(text, **options).frame
    return frame["interval_end"].tolist() == list(ENDS) and frame["mw"].tolist() == [*range(96)]


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("interval_end_utc", 600),
        ("Interval ending (GMT)", 600),
        ("Interval start (UTC)", 630),
        ("Interval ending (UTC+9:30)", 30),
        ("Interval ending (ACST)", 30),
        ("Interval ending (AEST UTC+10)", 0),
        ("Exported 3/09/2024 04:10 UTC\ninterval_end", 0),
        ("Converted from UTC\ninterval_end (AEST)", 0),
    ],
)
def test_a_zone_in_the_heading_is_the_zone_of_its_times(header, minutes):
    assert is_clean(load(header, behind(minutes)))


def test_a_zone_may_stand_in_a_row_of_units():
    assert is_clean(load("interval_end", behind(600)).replace("mw\n", "load\nUTC,MW\n"))


def test_a_heading_in_western_australian_time_is_asked_about():
    text = load("Interval ending (AWST)", behind(0))
    assert question(text).option == "zone"
    assert is_clean(text, zone="wem")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (load("Interval ending (AEDT)", behind(0)), "may follow daylight saving"),
        (load("All times are UTC\ninterval_end", behind(600)), "says “All times are UTC”"),
        (load("interval_end", behind(600)) + "Note: times are in GMT\n", "may not be market time"),
        (load("interval_end,zone", lambda end: f"{end},UTC"), "says “UTC”"),
    ],
    ids=["daylight", "title", "note", "column"],
)
def test_a_zone_that_cannot_be_relied_on_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Date,Time ending", lambda end: f"{end - HALF_HOUR:%d/%m/%Y},{end:%R}"),
        ("interval_end", lambda end: f"{end - HALF_HOUR:%F} {end:%R}"),
        (
            "Start date,Start time,End date,End time",
            lambda end: f"{end - HALF_HOUR:%d/%m/%Y,%R},{end:%d/%m/%Y,%R}",
        ),
        ("interval_start,End time", lambda end: f"{end - HALF_HOUR},{end:%R}"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_the_interval_that_ends_at_midnight_stays_in_its_day(header, write, step):
    first, *rows = load(header, write).splitlines()
    assert is_clean(lines(first, *rows[::step]))


def test_a_midnight_that_was_only_sorted_as_text_is_not_moved():
    first, *rows = load("interval_end", lambda end: f"{end:%F %I:%M %p}").splitlines()
    assert is_clean(lines(first, *sorted(rows)))


@pytest.mark.parametrize("header", ["interval_end", "interval_start"])
@pytest.mark.parametrize("minutes", [5, 30, 60])
def test_the_hour_that_clocks_repeat_is_refused_even_with_equal_values(header, minutes):
    market = ends("2025-04-05 22:00", 480 // minutes, minutes)
    wall = market.tz_localize("Etc/GMT-10").tz_convert("Australia/Sydney")
    text = lines(f"{header},mw", *(f"{stamp:%F %R},5" for stamp in wall))
    assert "repeat an hour from 6 Apr 2025" in refusal(text)


def test_downloads_may_overlap_on_the_day_that_clocks_go_back():
    rows = [f"{end},5" for end in ends("2025-04-06", 48)]
    parts = (lines("interval_end,mw", *part) for part in (rows[:12], rows[3:]))
    assert read(*parts).summary.rows == 48
