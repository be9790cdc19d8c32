"""The parts of a time stamp, as people and spreadsheets write them. What does not read is None."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

FIRST_YEAR, LAST_YEAR = 1900, 2199
# A later two-digit year could as well be last century's.
LAST_SHORT_YEAR = 44
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
# Minutes ahead of UTC.
MARKET_ZONE, WESTERN_ZONE = 600, 480
ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "awst": 480, "acst": 570, "aest": 600, "acdt": 630, "aedt": 660,
}  # fmt: skip
MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
EXCEL_EPOCH = datetime(1899, 12, 30)

# These two are in the syntax that Python and Arrow share.
STAMP = r"^(?P<day>.*?)(?:(?:,? +|T)(?P<clock>\d{1,2}(?::\d\d.*| ?[AaPp]\.?[Mm]\.?)))?$"
NUMERIC_DAY = r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)\b"

_FLAGS = re.ASCII | re.IGNORECASE
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", _FLAGS)
_DAYS = [
    re.compile(pattern, _FLAGS)
    for pattern in (
        r"(?P<y>\d{4})[-/.](?P<m>\d{1,2}|[a-z]{3,9})[-/.](?P<d>\d{1,2})",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-/ ]?(?P<m>[a-z]{3,9})[.,]?[-/ ]?(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]{3,9})\.? (?P<d>\d{1,2})(?:st|nd|rd|th)?,? (?P<y>\d{4})",
    )
]
_MONTH = re.compile(r"(?P<m>[a-z]{3,9})[- ](?P<y>\d{4})|(?P<y2>\d{4})-(?P<m2>\d\d)", _FLAGS)
_CLOCK = re.compile(
    r"(\d{1,2})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|a[ecw][sd]t)? ?(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?",
    _FLAGS,
)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", _FLAGS)


class Clock(NamedTuple):
    seconds: int
    zone: int | None


def read_day(text: str, order: str = DAY_FIRST) -> datetime | None:
    """A date's midnight, or the moment that a spreadsheet's serial number stands for."""
    text = _WEEKDAY.sub("", text)
    if _SERIAL.fullmatch(text):
        return _from_serial(float(text.replace(",", ".")))
    if numeric := re.fullmatch(NUMERIC_DAY, text, re.ASCII):
        first, second, third = numeric.groups()
        if order == YEAR_FIRST:
            return _day(first, second, third) if len(first) == len(third) else None
        return _day(third, second, first) if order == DAY_FIRST else _day(third, first, second)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DAYS)), None)
    return _day(match["y"], match["m"], match["d"]) if match else None


def read_month(text: str) -> date | None:
    """The first day of `Jun-2019` or `2019-06`."""
    match = _MONTH.fullmatch(text)
    day = match and _day(match["y"] or match["y2"], match["m"] or match["m2"], "1")
    return day.date() if day else None


def read_clock(text: str) -> Clock | None:
    """A time of day on a 24 or 12 hour clock, with its zone if it has one. Blank is midnight."""
    match = _CLOCK.fullmatch(text or "0:00")
    if match is None or (match[2] is None and match[4] is None):
        return None
    hours, minutes, seconds, half, name, sign, zone_hours, zone_minutes = match.groups()
    hour = int(hours)
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p")
    total = hour * 3600 + int(minutes or 0) * 60 + round(float((seconds or "0").replace(",", ".")))
    zone = ZONES.get(name.lower()) if name else None
    if total > 86_400 or (name and zone is None) or (sign and zone):
        return None
    if sign:
        zone = int(f"{sign}1") * (int(zone_hours) * 60 + int(zone_minutes or 0))
    return Clock(total, zone)


def _day(year: str, month: str, day: str) -> datetime | None:
    if len(year) == 2 and int(year) <= LAST_SHORT_YEAR:
        year = f"20{year}"
    named = (n for n, name in enumerate(MONTHS, 1) if name.startswith(month.lower()))
    try:
        moment = datetime(int(year), int(month) if month.isdigit() else next(named, 0), int(day))
    except ValueError:
        return None
    return moment if FIRST_YEAR <= moment.year <= LAST_YEAR else None


def _from_serial(serial: float) -> datetime:
    seconds = serial * 86_400
    minute = round(seconds / 60) * 60
    # A serial number saved to four decimal places is up to 4.3 seconds out.
    return EXCEL_EPOCH + timedelta(seconds=minute if abs(seconds - minute) < 5 else round(seconds))
