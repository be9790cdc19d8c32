from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.storage import datasets
from fcas.examples import invented_dispatch
from marketdata.files import File
from tests.support import figures, refusals, run

KIND = "fcas-dispatch-shares"
INPUTS = {"series": {"files": ["series.csv"]}, "station": "Lake"}
HEADER = "interval_end,local_requirement_mw,export_mw,station_mw\n"


def series(start, minutes, values):
    first = datetime.fromisoformat(start)
    return "".join(
        f"{first + timedelta(minutes=minutes * n)},{row}\n" for n, row in enumerate(values, 1)
    )


def shares(text, **changes):
    return run(KIND, INPUTS | changes, {"series.csv": text})


def test_a_years_shares_are_those_that_counting_rows_gives():
    frame = invented_dispatch()
    local = [row for row in frame.itertuples() if row.local_requirement_mw > 5]
    result = shares(frame.to_csv(index=False))
    found = figures(result)
    assert found["local_requirement_share"] == pytest.approx(Decimal(len(local)) / 17520)
    enabled = Decimal(sum(row.station_mw > 0 for row in local))
    assert found["station_share"] == pytest.approx(enabled / len(local))
    assert found["station_share"] + found["other_share"] == found["coverage"] == 1
    assert result.record.check_values() == {"coverage": True}


def test_either_of_the_sources_tests_can_be_used_and_a_threshold_itself_does_not_count():
    text = HEADER + series("2020-01-01", 5, ["5,50,9", "6,49,9", "0,-300,0", "0,-20,0"])
    by_requirement, by_export = figures(shares(text)), figures(shares(text, basis="export"))
    assert by_requirement["local_requirement_share"] == Decimal("0.25")
    assert by_requirement["station_share"] == 1
    assert by_export["local_requirement_share"] == pytest.approx(Decimal("0.75"))
    assert by_export["station_share"] == pytest.approx(Decimal(1) / 3)


def test_intervals_are_weighted_by_their_length():
    text = series("2021-09-30", 30, ["80,0,1"] * 48) + series("2021-10-01", 5, ["0,0,0"] * 288)
    assert figures(shares(HEADER + text))["local_requirement_share"] == Decimal("0.5")


def test_only_the_twelve_months_count_and_gaps_are_not_zeros():
    old, new = (
        series("2019-06-30", 30, ["0,0,0"] * 48),
        series("2019-07-01", 30, ["80,0,1"] * 47 + [",0,1"]),
    )
    result = shares(HEADER + old + new, last_day="2020-06-30")
    assert figures(result)["local_requirement_share"] == 1
    assert figures(result)["coverage"] == pytest.approx(Decimal("23.5") / 8784)
    assert result.record.check_values() == {"coverage": False}


@pytest.mark.parametrize(
    ("header", "row", "changes", "path", "words"),
    [
        ("local_requirement_mw", "9", {}, "series", "no Station enablement"),
        ("local_requirement_mw,station_mw", "9,1", {"basis": "export"}, "series", "export_mw"),
        ("local_requirement_mw,station_mw", "0,1", {}, "series", "never has a local"),
        (
            "local_requirement_mw,station_mw",
            "9,1",
            {"last_day": "2019-01-01"},
            "last_day",
            "nothing",
        ),
    ],
)
def test_a_series_that_cannot_answer_is_refused(header, row, changes, path, words):
    text = f"interval_end,{header}\n" + series("2020-01-01", 5, [row] * 4)
    assert words in refusals(KIND, INPUTS | changes, {"series.csv": text})[path]


def test_an_upload_is_recognised(db):
    text = HEADER + series("2020-01-01", 5, ["9,0,1"] * 4)
    assert datasets.store([File("a.csv", text.encode())], "").title == "Local FCAS requirement"


def test_rolling_forward_moves_on_half_a_year():
    assert KINDS[KIND].roll_forward({"last_day": "2020-06-30"}) == {"last_day": "2020-12-31"}
    assert KINDS[KIND].roll_forward(INPUTS) == {"station": "Lake"}
