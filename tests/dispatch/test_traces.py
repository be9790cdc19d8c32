import numpy as np
import pytest

from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.renewables import BY_REGION, RENEWABLES
from marketdata.tables import read_tables
from tests.support import files_at, shared

STARTS = "interval_start,QLD1-WIND,QLD1-SOLAR\n2024-01-01 00:00,0.1,0\n2024-01-01 00:30,0.2,0.5\n"


def read(*texts):
    files = [File(f"{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return formats.read(RENEWABLES, files).frame


def test_other_headings_stamps_and_splits_give_the_same_traces():
    wind = "Interval end,Wind Queensland\n2024-01-01 01:00,0.2\n2024-01-01 00:30,0.1\n"
    solar = "interval_start,qld solar,QLD1-HYDRO\n2024-01-01 00:00,0,9\n2024-01-01 00:30,0.5,9\n"
    frame = read(STARTS)
    assert frame["interval_end"].astype(str).tolist() == [
        "2024-01-01 00:30:00",
        "2024-01-01 01:00:00",
    ]
    assert read(wind, solar).equals(frame) and read(STARTS, wind).equals(frame)


def test_a_blank_is_not_nil_and_files_may_not_disagree():
    assert np.isnan(read(STARTS.replace("0.5", ""))["QLD1 solar"][1])
    with pytest.raises(ReadError, match=r"QLD1 wind: .* two different values"):
        read(STARTS, STARTS.replace("0.2", "0.3"))


@pytest.mark.parametrize(
    ("name", "format", "column", "rows"),
    [
        ("renewables-2024.csv.gz", RENEWABLES, "TAS1 wind", 366 * 48),
        ("rooftop_solar_hourly_2024.csv", BY_REGION, "TAS1", 366 * 24 - 1),
    ],
)
def test_real_files_are_recognised_and_read(name, format, column, rows):
    files = files_at(shared(f"data/nem/{name}"))
    assert formats.recognise(read_tables(files, {})) is format
    assert formats.read(format, files, {"stamps": "start"}).frame[column].count() >= rows
