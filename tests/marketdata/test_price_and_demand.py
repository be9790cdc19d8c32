import numpy as np
import pandas as pd
import pytest

from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.series import half_hourly_days
from tests.support import files_at, shared

HEADER = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"


def day(date, minutes, price):
    ends = pd.date_range(date, periods=1440 // minutes + 1, freq=f"{minutes}min")[1:]
    return [f"QLD1,{end:%Y/%m/%d %H:%M:%S},6000,{price},TRADE" for end in ends]


def read(rows):
    return formats.read(PRICE_AND_DEMAND, [File("a.csv", "\n".join([HEADER, *rows, ""]).encode())])


def test_intervals_are_weighted_by_their_length_and_belong_to_the_day_they_end():
    days, prices = half_hourly_days(
        read(day("2021-09-30", 30, 100) + day("2021-10-01", 5, 50)).frame, "price"
    )
    assert days.astype(str).tolist() == ["2021-09-30", "2021-10-01"]
    assert prices.mean() == pytest.approx(75)


def test_rows_are_sorted_and_counted_once():
    rows = day("2020-01-01", 30, 10)
    assert read(rows[::-1] + rows).frame.equals(read(rows).frame)


def test_two_values_for_one_interval_are_refused():
    with pytest.raises(ReadError, match="1 Jan 2020 00:30 has two different values"):
        read(day("2020-01-01", 30, 10) + day("2020-01-01", 30, 11)[:1])


def test_gaps_are_listed_and_their_day_is_not_whole():
    rows = day("2022-01-01", 5, 10) + day("2022-01-02", 5, 10)
    reading = read(rows[:10] + rows[15:])
    assert reading.summary.gaps == ["1 Jan 2022 00:50 to 1 Jan 2022 01:15"]
    assert half_hourly_days(reading.frame, "price")[0].tolist() == [
        np.datetime64("2022-01-02").item()
    ]


def test_the_real_files_have_every_interval():
    reading = formats.read(
        PRICE_AND_DEMAND, files_at(*shared("data/price-and-demand/QLD1").iterdir())
    )
    assert (reading.summary.rows, reading.summary.gaps) == (136_224, [])
    assert reading.summary.interval == "30 minutes, then 5 minutes"
