"""The published files, against plain readings of them and the facts in their README."""

import csv
import io
import zipfile
from decimal import Decimal

import pytest

from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.dispatch import DISPATCH_PRICES
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.tables import read_tables
from tests.marketdata import writing
from tests.support import files_at, shared


def paths(pattern):
    return sorted(shared("data").glob(pattern))


def read(pattern, format=None, **options):
    tables = read_tables(files_at(*paths(pattern)), options)
    return formats.read_as(format or formats.recognise(tables), tables, options)


def mms_rows(path, table):
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            for row in csv.reader(io.StringIO(archive.read(name).decode())):
                if row[1:3] == table.split():
                    if row[0] == "I":
                        header = row
                    else:
                        yield dict(zip(header, row, strict=True))


def test_six_years_of_monthly_files_have_every_interval_and_price():
    parsed = read("price-and-demand/QLD1/*")
    plain = {
        row["SETTLEMENTDATE"]: float(row["RRP"])
        for path in paths("price-and-demand/QLD1/*")
        for row in csv.DictReader(path.read_text().splitlines())
    }
    assert (parsed.summary.rows, parsed.summary.gaps) == (136_224, [])
    assert parsed.summary.interval == "30 minutes, then 5 minutes"
    assert parsed.frame["price"].tolist() == [plain[stamp] for stamp in sorted(plain)]


@pytest.mark.parametrize(
    ("pattern", "rows", "span"),
    [
        ("as-saved/price_and_demand.csv", 8352, "1 Nov 2022 00:00 to 24 Apr 2023 00:00"),
        ("as-saved/GRAPH_30NSW1.csv", 48, "15 Apr 2014 15:30 to 16 Apr 2014 15:30"),
        ("as-saved/DATA201502_NSW1.csv", 1344, "1 Feb 2015 00:00 to 1 Mar 2015 00:00"),
        ("as-saved/*202011*", 96, "1 Nov 2020 00:00 to 3 Nov 2020 00:00"),
        ("as-saved/*202607*", 3168, "1 Jul 2026 00:00 to 12 Jul 2026 00:00"),
        ("mms/DISPATCHIS*", 5 * 288, "15 May 2019 23:55 to 16 May 2019 23:55"),
        ("mms/*TRADINGIS_2019*", 5, "4 Jul 2019 11:00 to 4 Jul 2019 11:30"),
        ("mms/*TRADINGIS_2024*", 5 * 2016, "19 May 2024 00:25 to 26 May 2024 00:25"),
        ("mms/*TRADINGIS_2025*", 30, "12 Jun 2025 18:00 to 12 Jun 2025 18:30"),
        ("profile/*", 89_136, "1 Jan 2017 00:00 to 1 Feb 2022 00:00"),
        ("cpi/*.xls", 284, "September quarter 1948 to June quarter 2019"),
        ("cpi/*.xlsx", 304, "September quarter 1948 to June quarter 2024"),
        ("cpi/g1*", 414, "June quarter 1922 to September quarter 2025"),
    ],
)
def test_a_file_is_recognised_by_its_content(pattern, rows, span):
    summary = read(pattern).summary
    assert (summary.rows, summary.span, summary.gaps) == (rows, span, [])


@pytest.mark.parametrize("first", [1, 5])
def test_the_reserve_banks_table_may_have_its_columns_in_another_order(first):
    rows = csv.reader(paths("cpi/g1*")[0].read_text("cp1252").splitlines())
    moved, clean = (
        writing.read(writing.delimited(r[first:] + r[:first] for r in rows)),
        read("cpi/g1*"),
    )
    assert moved.frame.equals(clean.frame)
    assert moved.summary.notes == clean.summary.notes


def test_raise_prices_keep_their_published_digits():
    frame = read("mms/DISPATCHIS*", DISPATCH_PRICES).frame.query("region == 'TAS1'")
    rows = [
        r for r in mms_rows(*paths("mms/DISPATCHIS*"), "DISPATCH PRICE") if r["REGIONID"] == "TAS1"
    ]
    rows.sort(key=lambda row: row["SETTLEMENTDATE"])
    assert [Decimal(repr(price)) for price in frame["price_60s"].tolist()] == [
        Decimal(row["RAISE60SECRRP"]) for row in rows
    ]


def test_price_and_demand_archives_are_joined_on_the_pricing_run():
    parsed = read("mms/PUBLIC_DVD*", PRICE_AND_DEMAND)
    first = parsed.frame.iloc[0]
    assert (first["region"], first["price"], first["demand"]) == ("NSW1", 49.01, 6667.81)
    assert parsed.summary.left_out == ["3,456 rows from the physical run of an intervention"]


@pytest.mark.parametrize(
    ("pattern", "lack"),
    [("mms/*_2025*", "prices and no demand"), ("mms/*REGIONSUM*", "demand and no prices")],
)
def test_half_of_price_and_demand_is_described_but_cannot_be_history(pattern, lack):
    assert lack in read(pattern).summary.notes[0]
    with pytest.raises(ReadError, match=lack):
        read(pattern, PRICE_AND_DEMAND)


def test_rooftop_solar_has_the_best_estimate_of_each_interval_once():
    pattern, best = "rooftop-pv/*_20180[34]*", {}
    rows = [row for path in paths(pattern) for row in mms_rows(path, "ROOFTOP ACTUAL")]
    for kind in ("SATELLITE", "DAILY", "MEASUREMENT"):
        for row in rows:
            if (row["REGIONID"], row["TYPE"]) == ("QLD1", kind) and row["POWER"]:
                best[row["INTERVAL_DATETIME"]] = float(row["POWER"])
    parsed = read(pattern)
    assert parsed.frame.query("region == 'QLD1'")["mw"].tolist() == [best[t] for t in sorted(best)]
    assert parsed.summary.regions == ["NSW1", "QLD1", "SA1", "TAS1", "VIC1"]


def test_all_six_years_of_rooftop_solar_read():
    assert read("rooftop-pv/*").summary.span == "1 Jan 2017 00:00 to 2 Jan 2023 00:00"


def test_both_releases_of_the_weather_agree():
    new, old = (read(p).frame.set_index("date") for p in ("weather/*.csv", "weather/older*/*"))
    assert set(new["station"]) == set(old["station"]) == {"040842"}
    assert (old["maximum"] - new["maximum"]).abs().max() == 0
    assert new["2016":]["maximum"].isna().sum() == 1
    assert len(read("weather/**/*.csv").frame) == len(new)


def test_the_abs_and_rba_agree_and_a_city_can_be_chosen():
    australia = read("cpi/*").frame.set_index("quarter")
    assert australia.loc["2019-06"].tolist() == ["114.8", "2011/12=100"]
    brisbane = read("cpi/*.xls", series="A2325816R")
    assert "Brisbane" in brisbane.summary.notes[0]
    assert brisbane.frame["index"].tolist() != read("cpi/*.xls").frame["index"].tolist()


def test_an_xls_file_whose_sectors_run_in_a_circle_is_refused():
    (whole,) = files_at(*paths("cpi/*.xls"))
    word = lambda at: int.from_bytes(whole.content[at : at + 4], "little")  # noqa: E731
    directory, content = word(48), bytearray(whole.content)
    link = 512 * (1 + word(76 + 4 * (directory // 128))) + 4 * (directory % 128)
    content[link : link + 4] = directory.to_bytes(4, "little")
    with pytest.raises(ReadError, match="damaged workbook"):
        read_tables([File("cpi.xls", bytes(content))])


def test_a_load_profile_is_chosen_from_asexml_and_converted():
    frame = read("nslp/*", profile="QLDEGXCL31", area="energex").frame
    assert (len(frame), str(frame["interval_end"][0])) == (288, "2021-10-31 00:05:00")
    assert frame["mw"][0] == pytest.approx(148.988 * 12 / 1000)


def test_the_western_australian_series_read_once_their_questions_are_answered():
    assert read("wem/Supply*", column="3", stamps="start").frame["mw"][0] == 1804.99
    for year, first in (("2022", 2122.649), ("2023", 2234.026)):
        frame = read(f"wem/swis*{year}*", first=f"1/1/{year}", minutes="60").frame
        assert (len(frame), frame["mw"][0]) == (8760, first)
        assert str(frame["interval_end"][0]) == f"{year}-01-01 01:00:00"
