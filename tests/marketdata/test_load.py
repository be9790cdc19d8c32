import pytest

from tests.marketdata.samples import UNDATED, asexml, profile
from tests.marketdata.writing import ends, lines, question, read, refusal, serial

STAMPS = ends("2024-08-13", 4)


def series(header, *more):
    return lines(header, *(",".join([f"{t:%F %R}", "-500", *more]) for t in STAMPS))


@pytest.mark.parametrize(
    ("header", "options", "first_end", "mw"),
    [
        ("interval_end,mw", {}, "00:30", -500),
        ("Interval start,Load (kW)", {}, "01:00", -0.5),
        ("Period ending,Energy (MWh)", {}, "00:30", -1000),
        ("timestamp,load_kwh", {"stamps": "end"}, "00:30", -1),
        (",value", {"stamps": "start", "unit": "gw"}, "01:00", -500_000),
    ],
)
def test_stamps_and_units_come_from_headings_or_answers(header, options, first_end, mw):
    first = read(series(header), **options).frame.iloc[0]
    assert (f"{first['interval_end']:%R}", first["minutes"], first["mw"]) == (first_end, 30, mw)


def test_what_cannot_be_known_is_asked_in_turn_with_a_preview():
    text, answers = series("time,north load,south load", "7"), {}
    for option, answer in {"column": "South load", "stamps": "end", "unit": "MW"}.items():
        asked = question(text, **answers)
        assert asked.option == option
        assert asked.preview[:2] == [text.split("\n")[n].split(",") for n in (0, 1)]
        answers[option] = answer
    assert read(text, **answers).frame["mw"].tolist() == [7] * 4


@pytest.mark.parametrize(
    "text",
    [
        series("interval_end,Energy ('000 kWh)"),
        profile().replace("Locked", "UOM").replace(",N\n", ",MWh\n"),
        "Values in MWh\n" + profile(),
    ],
    ids=["thousands", "column", "title"],
)
def test_a_unit_that_the_file_puts_in_doubt_is_asked(text):
    assert question(text).option == "unit"


def test_an_answer_cannot_contradict_the_heading():
    assert "cannot be in kWh" in refusal(series("interval_end,mw"), unit="kWh")
    assert "cannot be read as the start" in refusal(series("interval_end,mw"), stamps="start")


def test_the_date_and_the_time_may_have_a_column_each():
    text = lines("Date,Start time,MW", *(f"13/08/2024,{t:%I:%M %p},5" for t in STAMPS))
    assert read(text).summary.span == "13 Aug 2024 00:30 to 13 Aug 2024 02:30"


def test_start_stamps_may_change_length_at_midnight():
    starts = [*ends("2021-09-29 23:30", 48), *ends("2021-09-30 23:55", 288, 5)]
    parsed = read(lines("interval_start,kwh", *(f"{t},1000" for t in starts)))
    assert parsed.frame["mw"].tolist() == [2] * 48 + [12] * 288
    assert parsed.summary.gaps == []


def test_a_series_with_no_dates_needs_its_first_day_and_interval():
    assert question(UNDATED).option == "first"
    assert question(UNDATED, first="2024-01-01").option == "minutes"
    parsed = read(UNDATED, first="2024-01-01", minutes="60")
    assert parsed.summary.span == "1 Jan 2024 00:00 to 2 Jan 2024 00:00"
    with_commas = read(UNDATED.replace(".", ","), first="2024-01-01", minutes="60")
    assert with_commas.frame.equals(parsed.frame)


@pytest.mark.parametrize("text", [UNDATED.replace("2003.5", ""), UNDATED + "48288\n"])
def test_a_value_lost_or_added_in_an_undated_series_is_refused(text):
    assert "not whole days" in refusal(text, first="2024-01-01", minutes="60")


@pytest.mark.parametrize(("periods", "first_end", "mw"), [(48, "00:30", 2), (288, "00:05", 12)])
@pytest.mark.parametrize("wrap", [str, asexml])
def test_a_row_a_day_in_kwh_becomes_mw(wrap, periods, first_end, mw):
    frame = read(wrap(profile(periods))).frame
    assert frame["mw"].tolist() == [mw * n for n in range(1, periods + 1)]
    assert f"{frame['interval_end'][0]:%F %R}" == f"2024-08-13 {first_end}"


def test_days_before_five_minute_settlement_fill_only_48_of_288_periods():
    early = profile(48, "30/09/2021").splitlines()[1].removesuffix(",N") + "," * 241 + "N"
    parsed = read(profile(288, "1/10/2021") + lines(early))
    assert (parsed.summary.rows, parsed.summary.gaps) == (48 + 288, [])


def test_the_profile_and_then_the_area_are_asked():
    text = profile(names=[("NSLP", "ENERGEX"), ("NSLP", "ERGON1"), ("CL31", "ENERGEX")])
    assert list(question(text).choices) == ["CL31", "NSLP"]
    assert list(question(text, profile="nslp").choices) == ["ENERGEX", "ERGON1"]
    assert read(text, profile="CL31").summary.left_out == ["2 rows for other profiles or areas"]


def test_a_missing_period_is_named():
    assert "no column for period 7" in refusal(profile().replace("Period007", "Other"))


def numbered(*lasts, header="Date,Period,MW", date="{day}/08/2024", first=1):
    """Days from 13 August, each running to its own last period, whose number is its load."""
    days = enumerate(lasts, 13)
    rows = (f"{date.format(day=d)},{n},{n}" for d, last in days for n in range(first, last + 1))
    return lines(header, *rows)


@pytest.mark.parametrize(
    ("header", "date"),
    [
        ("Date,Period,MW", "{day}/08/2024"),
        ("SETTLEMENTDATE,PERIODID,MW", "2024/08/{day} 00:00:00"),
        ("Trading date,Interval number,Load (MW)", "{day}-Aug-24"),
    ],
)
@pytest.mark.parametrize(("last", "minutes"), [(48, 30), (288, 5)])
@pytest.mark.parametrize("starts", ["00:00", "04:00"])
def test_numbered_periods_count_from_when_the_day_starts(header, date, last, minutes, starts):
    text = numbered(last, last, header=header, date=date)
    assert question(text).option == "day_starts"
    frame = read(text, day_starts=starts).frame
    assert frame["interval_end"].tolist() == list(ends(f"2024-08-13 {starts}", 2 * last, minutes))
    assert frame["mw"].tolist() == [*range(1, last + 1)] * 2


def test_a_missing_numbered_period_is_a_gap_and_moves_nothing():
    text = numbered(48, 48).replace("14/08/2024,3,3\n", "")
    assert read(text, day_starts="00:00").summary.gaps == ["14 Aug 2024 01:00 to 14 Aug 2024 01:30"]


def test_period_numbers_may_be_written_as_decimals():
    text = lines("Date,Period,MW", *(f"13/08/2024,{n}.0,5" for n in range(1, 49)))
    assert len(read(text, minutes="30", day_starts="00:00").frame) == 48


def test_one_day_of_numbered_periods_does_not_show_their_length():
    assert question(numbered(24)).option == "minutes"
    assert read(numbered(24), minutes="60", day_starts="00:00").summary.interval == "60 minutes"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (numbered(48, 46, 48), "14 Aug 2024 runs to period 46"),
        (numbered(48, 50, 48), "14 Aug 2024 runs to period 50"),
        (numbered(48, 288), "13 Aug 2024 runs to period 48"),
        (numbered(47, 47, first=0), "line 2, column Period: a period must be a whole number"),
    ],
    ids=["clocks forward", "clocks back", "two lengths", "from zero"],
)
def test_numbered_periods_that_could_be_misplaced_are_refused(text, words):
    assert words in refusal(text, day_starts="00:00")


@pytest.mark.parametrize(
    "text",
    [
        lines("Date,Period,Start time,MW", *(f"{t:%F},7,{t:%R},5" for t in STAMPS)),
        lines("SETTLEMENTDATE,Period,MW", *(f"{serial(t)},7,5" for t in STAMPS.shift(1))),
    ],
    ids=["clock", "serial"],
)
def test_times_of_day_come_before_period_numbers(text):
    assert read(text, column="MW").summary.span == "13 Aug 2024 00:30 to 13 Aug 2024 02:30"


@pytest.mark.parametrize("text", [numbered(48, 48), profile()], ids=["down", "across"])
def test_numbered_periods_said_to_be_in_another_zone_are_refused(text):
    assert "may not be market time" in refusal(f"Times are UTC\n{text}", day_starts="00:00")
    assert read(f"Times are AEST\n{text}", day_starts="00:00").summary.gaps == []
