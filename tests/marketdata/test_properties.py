"""One table written in many ways reads back the same, and no damage escapes as another error."""

import gzip
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from marketdata import formats
from marketdata.errors import Question, ReadError
from marketdata.formats.load import LOAD
from marketdata.tables import read_tables
from tests.marketdata import samples
from tests.marketdata.writing import HEADER, delimited, ends, files, read, serial, workbook, zipped

STAMPS = [
    lambda t: f"{t:%Y/%m/%d %H:%M:%S}",
    lambda t: f"{t:%Y-%m-%dT%H:%M}",
    lambda t: f"{t.day}/{t:%m/%Y} {t.hour}:{t:%M}".removesuffix(" 0:00"),
    lambda t: f"{t:%d.%m.%Y %H:%M}",
    lambda t: f"{t:%d/%m/%y %H:%M}",
    lambda t: f"{t:%d/%m/%Y %I:%M:%S %p}",
    lambda t: f"{t.month}/{t.day}/{t:%Y %I:%M %p}".lower(),
    lambda t: f"{t:%d-%b-%Y %H:%M}",
    lambda t: f"{t:%a, %d %B %Y %H:%M}",
    lambda t: f"{t - timedelta(hours=10):%Y-%m-%dT%H:%M:%S.000Z}",
    lambda t: f"{t + timedelta(hours=1):%Y-%m-%d %H:%M:%S+11:00}",
    lambda t: f"{t - timedelta(days=1):%Y-%m-%d 24:00}" if not t.hour + t.minute else f"{t:%F %R}",
    lambda t: f"{serial(t):.5f}",
]
NUMBERS = [
    lambda n: f"{n:.2f}",
    lambda n: f"{n:,.2f}".replace("-", "−"),
    lambda n: f"-${-n:,.2f}" if n < 0 else f"${n:,.2f}",
    lambda n: f"({-n:,.2f})" if n < 0 else f" {n:,.2f} ",
    lambda n: f"{n:,.2f}".replace(",", "\xa0"),
    lambda n: f"{n:.8E}",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = [[], [["Price and demand – café"], []], [["Region:", "QLD1"], ["Exported", "3/04/2024"]]]
PACKINGS = [
    lambda content: content,
    lambda content: zipped({"__MACOSX/._a": b"\0", "data/a.csv": content}),
    lambda content: zipped({"inner.zip": zipped({"a": content}), "README.txt": "Notes"}),
    lambda content: gzip.compress(content, mtime=0),
]
amounts = st.integers(-100_000, 1_750_000).map(lambda cents: Decimal(cents) / 100)


@st.composite
def written(draw):
    """Some price and demand rows, and a file that holds them."""
    pick = lambda choices: draw(st.sampled_from(choices))  # noqa: E731
    first = draw(st.dates(date(2001, 1, 1), date(2030, 1, 1)))
    stamps = ends(f"{first} 22:00", draw(st.integers(6, 12)), pick([30, 60])).to_pydatetime()
    values = [(stamp, draw(amounts), draw(amounts)) for stamp in stamps]
    separator, stamp, number = pick([",", ";", "\t", "|", None]), pick(STAMPS), pick(NUMBERS)
    swap = str.maketrans(",.", ".,") if separator and draw(st.booleans()) else {}
    if separator is None and draw(st.booleans()):
        body = [["QLD1", t, float(d), float(p), "TRADE"] for t, d, p in values]
    else:
        body = [
            [
                pick(["QLD1", "qld1", " QLD 1"]),
                stamp(t),
                *(number(n).translate(swap) for n in ns),
                "Trade",
            ]
            for t, *ns in values
        ]
    case, order = pick([str, str.lower, " {} ".format]), draw(st.permutations(range(5)))
    rows = [[case(heading) for heading in HEADER.split(",")], *draw(st.permutations(body))]
    rows = [[row[column] for column in order] for row in rows]
    rows.insert(draw(st.integers(1, len(rows))), pick([[], [""] * 5]))
    rows = pick(TITLES) + rows
    if separator is None:
        content = workbook(Notes=[["About"], ["These are prices."]], Data=rows)
    else:
        text = delimited(
            rows, separator, lineterminator=pick(["\n", "\r\n", "\r"]), quoting=pick([0, 1])
        )
        encoding = pick(ENCODINGS)
        content = (text.replace("−", "-") if encoding == "cp1252" else text).encode(encoding)
    return values, pick(PACKINGS)(content)


@st.composite
def mangled(draw):
    content = bytearray(
        draw(st.one_of(written().map(lambda w: w[1]), st.sampled_from(samples.ALL)))
    )
    for _ in range(draw(st.integers(1, 3))):
        # A workbook holds the time, so its length can differ between two runs of one example.
        at = draw(st.integers(0, 9999)) * (len(content) + 1) // 10_000
        piece = draw(
            st.one_of(st.binary(max_size=3), st.sampled_from([*b'" , ; - 9 e'.split(), b"\n"]))
        )
        content[at : at + draw(st.sampled_from([0, 1, 5, 40, 10**6]))] = piece
    return bytes(content)


@settings(max_examples=300)
@given(written())
def test_any_spelling_of_a_table_reads_back_the_same(case):
    values, content = case
    frame = read(content).frame
    assert list(zip(frame["interval_end"], frame["demand"], frame["price"], strict=True)) == [
        (stamp, float(demand), float(price)) for stamp, demand, price in values
    ]


@settings(max_examples=400)
@given(mangled())
def test_a_damaged_file_raises_only_the_readers_own_error(content):
    try:
        tables = read_tables(files(content), samples.ANSWERS)
    except ReadError as error:
        assert "a.csv" in str(error) or str(error).startswith(("data/", "inner", "a"))
        return
    for format in formats.known_formats().values():
        with suppress(ReadError):
            parsed = formats.read_as(format, tables, samples.ANSWERS)
            # A price list whose columns are still to be mapped has no rows, and says so.
            assert len(parsed.frame) or "can be mapped" in " ".join(parsed.summary.notes)


def test_a_file_cut_at_any_byte_never_yields_a_wrong_value():
    rows = [
        [f"{end:%F %R}", f"{900 + 7.31 * n:.2f}"] for n, end in enumerate(ends("2024-01-01", 20))
    ]
    text = delimited([["interval_end", "mw"], *rows])
    whole, cuts_read = read(text).frame, 0
    for length in range(len(text) // 2, len(text)):
        with suppress(Question, ReadError):
            frame = read(text[:length], as_format=LOAD).frame
            assert frame.equals(whole[: len(frame)])
            cuts_read += 1
    # Only a cut at the end of a row, before, within or after its line break, can be read.
    assert cuts_read <= 3 * 11
