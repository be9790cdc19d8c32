"""Single numbers, years, quarters and dates, as people write them."""

import re
from datetime import date, datetime, timedelta
from decimal import Context, Decimal

from marketdata import dates
from marketdata.dates import FIRST_YEAR, LAST_YEAR
from marketdata.errors import ReadError

LARGEST_EXPONENT = 18
MOST_DIGITS = 40

_EXACT = Context(prec=200)
_DASHES = str.maketrans("−–—‑‐", "-----", "\u200b\u200e\u200f\ufeff")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:(?:AU?)?\$|AUD)? ?(?P<late_sign>-?)"
    r"(?P<digits>(?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
    r"(?P<exponent>[eE][+-]?\d{1,4})? ?(?P<percent>%?)",
    re.ASCII,
)
_YEAR = re.compile(r"(?:FY ?)?(\d{4})(?: ?[-/] ?(\d{2}|\d{4}))?", re.IGNORECASE | re.ASCII)
_QUARTER = re.compile(r"(\d{4})[- ]?Q([1-4])|Q([1-4])[- ]?(\d{4})", re.IGNORECASE | re.ASCII)


def tidy(text: str) -> str:
    return " ".join(text.translate(_DASHES).split())


def quoted(text: str) -> str:
    """A user's value, short enough to stand in a message."""
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"


def count_rows(count: int) -> str:
    return f"{count:,} {'row' if count == 1 else 'rows'}"


def parse_decimal(text: str, *, decimal_comma: bool = False) -> Decimal:
    """Read `$1,234.50`, `(1,200)`, `−3` or `2.5%` (which gives 0.025)."""
    cleaned = tidy(text)
    if decimal_comma:
        cleaned = cleaned.translate(str.maketrans(",.", ".,"))
    # Excel's accounting format puts the dollar sign outside the brackets.
    cleaned = re.sub(r"^\$ ?\(", "($", cleaned)
    bracketed = cleaned.startswith("(") and cleaned.endswith(")")
    match = _NUMBER.fullmatch(cleaned[1:-1].strip() if bracketed else cleaned)
    signs = 0 if match is None else bracketed + (match["sign"] == "-") + bool(match["late_sign"])
    if match is None or signs > 1:
        raise ReadError(f"{quoted(text)} is not a number.")
    digits = re.sub("[, ]", "", match["digits"])
    value = Decimal(digits + (match["exponent"] or ""))
    if value and value.adjusted() >= LARGEST_EXPONENT:
        raise ReadError(f"{quoted(text)} is too large to be right.")
    if len(digits) > MOST_DIGITS or (value and value.adjusted() < -MOST_DIGITS):
        raise ReadError(f"{quoted(text)} has more digits than can be kept.")
    if match["percent"]:
        value = value.scaleb(-2, _EXACT)
    return (value.copy_negate() if signs else value) if value else Decimal(0)


def numbers_in(text: str) -> set[Decimal]:
    """The size of each number in some prose. A percentage gives its fraction."""
    found = re.findall(r"(\d+(?:,\d{3})*(?:\.\d+)?) ?(%?)", text, re.ASCII)
    return {Decimal(n.replace(",", "")).scaleb(-2 if sign else 0, _EXACT) for n, sign in found}


def parse_year(text: str) -> str:
    """A financial year as `2019-20`, or a calendar year as `2019`."""
    match = _YEAR.fullmatch(tidy(text))
    if match and FIRST_YEAR <= (first := int(match[1])) <= LAST_YEAR:
        if match[2] is None and not text.strip().upper().startswith("FY"):
            return match[1]
        if match[2] in (str(first + 1), str(first + 1)[2:]):
            return f"{first}-{str(first + 1)[2:]}"
    raise ReadError(
        f"{quoted(text)} is not a year. Write it as 2021-22, or 2021 for a calendar year."
    )


def parse_quarter(text: str) -> str:
    """A calendar quarter as `2021-Q3`."""
    match = _QUARTER.fullmatch(tidy(text))
    if match is None or not FIRST_YEAR <= int(match[1] or match[4]) <= LAST_YEAR:
        raise ReadError(
            f"{quoted(text)} is not a quarter. Write July to September 2021 as 2021-Q3."
        )
    return f"{match[1] or match[4]}-Q{match[2] or match[3]}"


def parse_stamp(text: str, order: str = dates.DAY_FIRST) -> datetime:
    """A date and time in market time. A bare date is its midnight."""
    parts = re.fullmatch(dates.STAMP, tidy(text), re.ASCII)
    day = dates.read_day(parts["day"], order) if parts else None
    clock = dates.read_clock(parts["clock"] or "") if parts else None
    if day is None or clock is None:
        raise not_a_date(text)
    if clock.zone == dates.WESTERN_ZONE:
        raise ReadError(f"{quoted(text)} is in Western Australian time. Give it with no zone.")
    shift = 0 if clock.zone is None else dates.MARKET_ZONE - clock.zone
    return day + timedelta(seconds=clock.seconds, minutes=shift)


def not_a_date(text: str) -> ReadError:
    short = re.match(r"\d\d?[-/. ]\w+[-/. ](\d\d)\b", text)
    if short and int(short[1]) > dates.LAST_SHORT_YEAR:
        return ReadError(f"{quoted(text)} is not a date: give its year in four digits.")
    return ReadError(f"{quoted(text)} is not a date. Write it as 2021-07-31 or 31/07/2021.")


def parse_date(text: str) -> date:
    stamp = parse_stamp(text)
    if stamp != datetime(stamp.year, stamp.month, stamp.day):
        raise ReadError(f"{quoted(text)} has a time of day, where only a date is wanted.")
    return stamp.date()


def is_accounting_zero(text: str) -> bool:
    """Whether this is the dash that Excel's accounting format shows for zero: `-` or `$ -`."""
    return len(text) < 40 and tidy(text).replace(" ", "") in ("-", "$-", "-$")
