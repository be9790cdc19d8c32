"""The months for which AEMO publishes a price and demand file."""

import re
from datetime import date, datetime, timedelta, timezone

from marketdata.calendar import REGIONS
from marketdata.dates import MARKET_ZONE, read_month
from marketdata.spelling import quoted, tidy
from workings import Refusal

MARKET_START = date(1998, 12, 1)
JOINED = {"TAS1": date(2005, 5, 1)}


def parse_month(text: str) -> date:
    """The first day of `2021-07`, `202107`, `7/2021` or `July 2021`."""
    plain = tidy(text)
    if numeric := re.fullmatch(r"(?P<y>\d{4})[-/]?(?P<m>\d\d?)", plain) or re.fullmatch(
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})", plain
    ):
        plain = f"{numeric['y']}-{numeric['m']:0>2}"
    if month := read_month(plain):
        return month
    raise Refusal(f"{quoted(text)} is not a month. Write it as 2021-07 or July 2021.")


def next_month(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def this_month() -> date:
    return datetime.now(timezone(timedelta(minutes=MARKET_ZONE))).date().replace(day=1)


def months_between(region: str, first: date, last: date) -> list[date]:
    """Every month from `first` to `last`, refusing a span for which there can be no files."""
    if region not in REGIONS:
        raise Refusal(f"{quoted(region)} is not a region. They are: {', '.join(REGIONS)}.")
    earliest = JOINED.get(region, MARKET_START)
    if last < first:
        raise Refusal(f"The last month, {last:%B %Y}, is before the first, {first:%B %Y}.")
    if first < earliest:
        raise Refusal(f"AEMO's files for {REGIONS[region]} begin in {earliest:%B %Y}.")
    if last > this_month():
        raise Refusal(f"{last:%B %Y} has not begun.")
    months = [first]
    while months[-1] < last:
        months.append(next_month(months[-1]))
    return months
