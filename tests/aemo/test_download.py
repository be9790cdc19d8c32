import threading
from contextlib import suppress
from datetime import date

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command

from aemo import client, download
from aemo.months import parse_month
from tests.aemo.conftest import answer, month_file
from workings import Refusal

JANUARY, FEBRUARY = date(2021, 1, 1), date(2021, 2, 1)
NAME = "PRICE_AND_DEMAND_202101_QLD1.csv"
ERROR_PAGE = b"<!DOCTYPE html><html><body>Something went wrong</body></html>"


def fetch(*months, progress=lambda fraction, message: None):
    return list(download.download("QLD1", months or [JANUARY], progress))


def silence(handler):
    threading.Event().wait(0.5)


def trickle(handler):
    handler.answer(200, b"", {"Content-Length": 1000})
    with suppress(OSError):
        for _ in range(50):
            handler.wfile.write(b"R")
            threading.Event().wait(0.02)


def test_months_are_fetched_with_progress_and_then_come_from_the_cache(aemo):
    heard = []
    first = fetch(JANUARY, FEBRUARY, progress=lambda *said: heard.append(said))
    assert heard == [(0, "January 2021, 1 of 2"), (0.5, "February 2021, 2 of 2")]
    assert [month.file for month in fetch(JANUARY, FEBRUARY)] == [month.file for month in first]
    assert aemo.requests == [
        f"/priceanddemand/{name}" for name in (NAME, NAME.replace("01_", "02_"))
    ]


def test_a_partial_month_is_used_but_not_cached(aemo):
    aemo.script = [answer(200, month_file(days=11))]
    assert [fetch()[0].whole for _ in range(2)] == [False, True]


def test_a_damaged_copy_in_the_cache_is_fetched_again(aemo):
    fetch()
    with default_storage.open(f"aemo/{NAME}", "wb") as cached:
        cached.write(month_file()[:1000])
    assert fetch()[0].file.content == month_file()


@pytest.mark.parametrize(
    "trouble",
    [
        answer(503),
        answer(200, ERROR_PAGE),
        answer(200, b""),
        answer(200, month_file(days=3), {"Content-Length": len(month_file())}),
        answer(302, b"", {"Location": f"/moved/{NAME}"}),
        lambda handler: None,
    ],
    ids=["busy", "error page", "empty", "cut at a row", "redirect", "hang-up"],
)
def test_passing_trouble_is_overcome(aemo, trouble):
    aemo.script = [trouble, trouble]
    assert fetch()[0].file.content == month_file()
    assert len(aemo.requests) == 3


def test_a_request_to_wait_is_honoured_within_reason(aemo, monkeypatch):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    aemo.script = [answer(429, b"", {"Retry-After": seconds}) for seconds in (7, 9999)]
    fetch()
    assert pauses == [7, download.LONGEST_PAUSE]


@pytest.mark.parametrize(
    ("trouble", "tries", "message"),
    [
        (answer(200, ERROR_PAGE), 4, "after 4 tries: the answer is a web page"),
        (answer(500, ERROR_PAGE), 4, "error 500"),
        (answer(404, ERROR_PAGE), 1, "no such file"),
        (answer(403), 1, "error 403"),
        (answer(200, month_file("202102")), 1, "another region or month"),
        (answer(200, month_file(region="NSW1")), 1, "another region or month"),
        (answer(200, bytes(100_000)), 1, "far too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_lasting_trouble_is_named_and_nothing_is_kept(aemo, monkeypatch, trouble, tries, message):
    monkeypatch.setattr(client, "MOST_BYTES", 90_000)
    aemo.script = [trouble] * 4
    with pytest.raises(Refusal, match=message):
        fetch()
    assert len(aemo.requests) == tries
    assert not default_storage.exists(f"aemo/{NAME}")


@pytest.mark.parametrize("trouble", [silence, trickle])
def test_a_slow_site_times_out(aemo, monkeypatch, trouble):
    monkeypatch.setattr(client, "QUIET_SECONDS", 0.1)
    monkeypatch.setattr(client, "WHOLE_SECONDS", 0.1)
    aemo.script = [trouble] * 4
    with pytest.raises(Refusal, match="did not answer in time"):
        fetch()


def test_a_redirect_to_another_site_is_not_followed(aemo):
    # The same local server, under another name.
    elsewhere = aemo.url.replace("127.0.0.1", "localhost") + NAME
    aemo.script = [answer(302, b"", {"Location": elsewhere})]
    with pytest.raises(Refusal, match="away to http://localhost"):
        fetch()
    assert len(aemo.requests) == 1


@pytest.mark.parametrize(
    "text", ["2021-01", "202101", "2021/1", "1/2021", "January 2021", "jan-2021"]
)
def test_a_month_has_many_spellings(text):
    assert parse_month(text) == JANUARY


def test_the_command_writes_each_month(aemo, tmp_path, capsys):
    call_command("download", "qld", "2020-12", "2021-01", "--to", str(tmp_path / "new"))
    assert (tmp_path / "new" / NAME).read_bytes() == month_file()
    assert len(capsys.readouterr().out.splitlines()) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["../x", "2021-01"], "is not a region"),
        (["QLD1", "2021-13"], "is not a month"),
        (["QLD1", "2021-02", "2021-01"], "is before the first"),
        (["TAS1", "2004-01"], "begin in May 2005"),
        (["QLD1", "2021-01", "2199-01"], "has not begun"),
    ],
)
def test_the_command_refuses_bad_input_before_asking(aemo, arguments, message):
    with pytest.raises(CommandError, match=message) as caught:
        call_command("download", *arguments)
    assert (caught.value.returncode, aemo.requests) == (2, [])


def test_an_empty_address_turns_fetching_off():
    with pytest.raises(Refusal, match="turned off"):
        fetch()
