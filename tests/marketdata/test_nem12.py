import io
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest
import xlsxwriter
from nemreader import NEMFile

from marketdata import formats
from marketdata.billing import Readings, read_meter
from marketdata.errors import Question, ReadError
from marketdata.files import File
from marketdata.formats.load import LOAD
from marketdata.formats.meters import HALF_HOURS, METER_DAYS, METERS
from marketdata.tables import read_tables
from tests.marketdata.meters import channel, day_row, days, nem12
from tests.support import files_at, shared

DAY, ONES = date(2025, 7, 1), [1] * 48
PLAIN = nem12(channel(days([[0.25] * 48, [1.5] * 48])))


def kwh(*files):
    return np.nansum(formats.read(METER_DAYS, files).frame[HALF_HOURS].to_numpy()) / 1e6


def test_a_nem12_file_is_recognised_and_is_a_load():
    assert formats.recognise(read_tables([PLAIN])) is METERS
    assert formats.read(METERS, [PLAIN]).summary.rows == 96
    load = formats.read(LOAD, [PLAIN]).frame
    assert (len(load), str(load["interval_end"][0])) == (96, "2025-07-01 00:30:00")
    assert load["mw"].iloc[[0, -1]].tolist() == [0.0005, 0.003]


def test_totals_agree_with_nemreader_on_the_published_scenarios():
    compared = 0
    for path in sorted(shared("data/nem12").iterdir()):
        theirs = Counter()
        for meter, channels in NEMFile(str(path), strict=False).nem_data().readings.items():
            for suffix, readings in channels.items():
                for r in readings if suffix[0] in "EB" else ():
                    if not r.quality_method.startswith("N"):
                        per_kwh = 1000 if r.uom == "Wh" else 1
                        theirs[meter.upper(), suffix] += r.read_value / per_kwh
        if not theirs:
            with pytest.raises(ReadError, match="no day of import"):
                formats.read(METER_DAYS, files_at(path))
            continue
        frame = formats.read(METER_DAYS, files_at(path)).frame
        ours = frame.groupby(["meter", "suffix"])[HALF_HOURS].sum().sum(axis=1) / 1e6
        assert ours.to_dict() == pytest.approx(dict(theirs), abs=1e-7), path.name
        compared += 1
    assert compared >= 27


def test_a_later_version_of_a_day_wins_in_either_order():
    old = nem12(channel([day_row(DAY, ONES)]), name="b.csv")
    new = nem12(channel([day_row(DAY, [2] * 48, updated="20250801000000")]), name="a.csv")
    assert kwh(old, new) == kwh(new, old) == 96
    assert kwh(nem12(channel([day_row(DAY, ONES), day_row(DAY, [3] * 48)]))) == 144
    undated = nem12(channel([day_row(DAY, [4] * 48, updated="")]), created="202601010000")
    assert kwh(undated, new) == 192
    assert kwh(old, File("copy.csv", old.content)) == 48
    with pytest.raises(ReadError, match="neither says that it is the later"):
        kwh(old, nem12(channel([day_row(DAY, [2] * 48)])))


@pytest.mark.parametrize(
    "second",
    [
        [],
        [day_row(date(2025, 7, 2), [0] * 48, "N")],
        [day_row(date(2025, 7, 2), ONES, "V"), "400,1,47,A,,", "400,48,48,N,,"],
        [day_row(date(2025, 7, 2), ["", *ONES[1:]])],
    ],
)
def test_a_missing_day_is_named_and_never_billed(second):
    file = nem12(channel([day_row(DAY, ONES), *second, day_row(date(2025, 7, 3), ONES)]))
    assert formats.read(METERS, [file]).summary.gaps == ["3000000001: 2 Jul 2025"]
    assert len(formats.read(LOAD, [file]).frame) == 96
    with pytest.raises(ReadError, match=r"3000000001 has missing .* on 2 Jul 2025\.$"):
        read_meter([file])
    assert read_meter([file], first=date(2025, 7, 3)).kwh("general") == 48


def test_new_solar_is_no_gap_but_a_channel_that_stops_short_is():
    later = days([ONES], date(2025, 7, 2))
    exports = channel(later, suffix="B1", configuration="B1E1")
    added = nem12(channel(days([ONES])), channel(later, configuration="B1E1"), exports)
    assert read_meter([added]).kwh("export") == 48
    assert formats.read(LOAD, [added], {"flow": "net"}).frame["mw"].iloc[-1] == 0
    with pytest.raises(ReadError, match="on 1 Jul 2025"):
        read_meter([nem12(channel(days([ONES] * 2), configuration="B1E1"), exports)])


def test_several_meters_and_years():
    file = nem12(channel(days([ONES] * 400)), channel(days([ONES] * 3), meter="OTHER"))
    with pytest.raises(ReadError, match="Say which meter"):
        read_meter([file])
    assert read_meter([file], meter="3000000001").span == "5 Aug 2025 to 4 Aug 2026"
    whole = Readings.of(formats.read(METER_DAYS, [file]).frame, leave_out_incomplete=True)
    assert whole.incomplete == {"OTHER": "5 Aug 2025 to 4 Aug 2026"}
    assert formats.read(LOAD, [file]).frame["mw"].tolist() == [0.004] * 144


def test_a_file_too_long_for_one_block_keeps_each_days_quality():
    long, first = ["1." + "0" * 20] * 48, date(2020, 1, 1)
    qualities = ["A"] * 1500 + ["N"] * 500
    rows = [day_row(first + timedelta(n), long, quality) for n, quality in enumerate(qualities)]
    assert kwh(nem12(channel(rows))) == 1500 * 48


def test_it_reads_as_spreadsheets_save_it():
    text = PLAIN.content.decode()
    rows = [line.split(",") for line in text.splitlines()]
    book = io.BytesIO()
    with xlsxwriter.Workbook(book, {"strings_to_numbers": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
    for content in [
        text.replace(",", ";").replace(".", ",").encode(),
        text.replace(",", ";").replace(".", ",", 5).encode(),
        "\n".join(",".join(cells + [""] * (55 - len(cells))) for cells in rows).encode(),
        "\r".join(",".join(f'"{cell}"' for cell in cells) for cells in rows).encode("utf-16"),
        text.partition("\n")[2].encode("utf-8-sig"),
        book.getvalue(),
    ]:
        assert kwh(File("saved", content)) == 84


@pytest.mark.parametrize(("separator", "written"), [(",", '"1,250"'), (";", "1.250")])
def test_a_mark_between_thousands_is_not_taken_for_a_decimal_point(separator, written):
    def saved(other):
        text = nem12(channel(days([["X"] * 47 + ["Y"]]), unit="Wh")).content.decode()
        text = text.replace(",", separator).replace("Y", other).replace("X" + separator, "Z")
        return File("saved.csv", text.replace("Z", written + separator).encode())

    with pytest.raises(Question, match="can be read two ways"):
        kwh(saved("980"))
    mark, proof = ("point", "980.5") if separator == "," else ("comma", "980,5")
    answered = formats.read(METER_DAYS, [saved("980")], {"decimal": mark}).frame
    assert answered["h0"].tolist() == [1_250_000]
    assert kwh(saved(proof)) == pytest.approx(47 * 1.25 + 0.9805)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("20250702,1.5,", "20250702,", "line 4: this day has 47 readings"),
        ("20250702,1.5,", "20250702,1.5,1.5,", "line 4: this day has 49 readings"),
        ("20250702,1.5,", "20250702,-1.5,", "“-1.5”, in interval 1, is not a possible"),
        ("20250702,1.5,", "20250702,nan,", "“nan”, in interval 1"),
        ("20250702,", "20250732,", "line 4: “20250732” is not a date"),
        ("20250702,", "20251302,", "line 4: “20251302” is not a date"),
        ("20250702,", "2/7/2025,", "line 4: “2/7/2025” is not a date"),
        ("20250702,", ",", "line 4: “” is not a date"),
        ("kWh,30", "kW,30", "“kW” is not Wh, kWh or MWh"),
        ("kWh,30", "kWh,15", "calls for 96"),
        (",A,", ",V,", "no 400 row gives interval 1's"),
        ("3000000001", "3E+09", "is not an NMI"),
        ("NEM12", "NEM13", "has no intervals"),
        (",\r\n900\r\n", "", "is cut off"),
    ],
)
def test_damage_is_named(old, new, message):
    with pytest.raises(ReadError, match=message):
        kwh(File("meter.csv", PLAIN.content.replace(old.encode(), new.encode())))
