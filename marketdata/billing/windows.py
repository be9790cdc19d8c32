"""When a charge applies, as people write it: `working days 15:00-21:00 Nov-Mar; weekends 5pm-8pm`.

A window is a grid of month, type of day and half-hour. Each half-hour is judged by its own day,
so `weekdays 22:00-07:00` is the start and the end of each weekday.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from marketdata.dates import MONTHS
from marketdata.errors import ReadError
from marketdata.spelling import quoted, tidy

Grid = NDArray[np.bool_]
# Days are Monday to Sunday, then the same as holidays.
SHAPE = (12, 14, 48)
OTHER_TIMES = "other times"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WORKING = range(5)
DAY_TYPES = {
    r"non-?(?:working|business) days?": range(5, 14),
    r"(?:work(?:ing)?|business) ?days?": WORKING,
    r"weekdays?": [*range(5), *range(7, 12)],
    r"weekends?": [5, 6, 12, 13],
    r"(?:public )?holidays?": range(7, 14),
    r"every ?day|daily|all days": range(14),
}
_TO = r" ?(?:-|to) ?"
_CLOCK = r"\d{1,2}(?:[:.]\d\d)? ?[ap]m|\d{1,2}[:.]\d\d|noon|midday|midnight"
_ALL_DAY = r"\b(?:all day|any ?time|all times)\b"
_FILLER = r"\b(and|on|in|from)\b|[,&]"
EXAMPLE = "working days 15:00-21:00 Nov-Mar"


def read_times(text: str) -> str:
    """The text, tidied, if it reads."""
    if re.fullmatch(r"(at )?(all )?other times", tidy(text).lower()):
        return OTHER_TIMES
    _grid(text)
    return tidy(text)


@lru_cache(maxsize=512)
def _grid(text: str) -> Grid:
    parts = [part for part in tidy(text).lower().split(";") if part.strip()]
    if not parts:
        raise ReadError(f"{quoted(text)} names no times. Write them as “{EXAMPLE}”.")
    return np.asarray(np.any([_window(part) for part in parts], axis=0))


def _window(written: str) -> Grid:
    """Each part that is read leaves a capital in its place: H, D or M."""
    months, days, halves = (np.zeros(size, bool) for size in SHAPE)
    clocks = rf"\b({_CLOCK}){_TO}({_CLOCK})\b"
    for start, end in re.findall(clocks, written):
        halves[_half_hours(start, end)] = True
    text = re.sub(rf"{clocks}|{_ALL_DAY}", " H ", written)
    working = False
    for pattern, kinds in DAY_TYPES.items():
        text, found = re.subn(rf"\b(?:{pattern})\b", " D ", text)
        days[list(kinds)] |= bool(found)
        working |= bool(found) and kinds == WORKING
    text, named = _named(text, WEEKDAYS, "D")
    days[[*named, *(day + 7 for day in named)]] = True
    text, named = _named(text, MONTHS, "M")
    months[named] = True
    words = re.sub(_FILLER, " ", text).split()
    if rest := " ".join(word for word in words if word not in ("H", "D", "M")):
        raise ReadError(
            f"{quoted(rest)} is not days, hours or months. Write times as “{EXAMPLE}”, with a "
            f"semicolon between windows, or as “{OTHER_TIMES}”."
        )
    # Read as one window, "weekdays 7am-9am, weekends 5pm-8pm" would be both spans on every day.
    runs = [part for part, _ in groupby(words)]
    if len(runs) > len(set(runs)) or (words.count("D") > 1 and days[:7].all() and halves.any()):
        raise ReadError(
            f"{quoted(written.strip())} seems to be two windows. Put a semicolon between them, and "
            "give each its own days, hours and months."
        )
    if working and days[7:12].any() and not days[7:].all():
        raise ReadError(
            f"{quoted(written.strip())} both has holidays and leaves them out. Working days are "
            "Monday to Friday without holidays, and weekdays or named days have them."
        )
    months, days, halves = (axis | ~axis.any() for axis in (months, days, halves))
    return np.asarray(months[:, None, None] & days[:, None] & halves)


def _half_hours(start: str, end: str) -> list[int]:
    first, after = _half_hour(start), _half_hour(end)
    for own, other in [(start, end), (end, start)]:
        if other.endswith(("am", "pm")) and re.fullmatch(r"([1-9]|1[0-2])[:.]\d\d", own):
            raise ReadError(f"{start} to {end} needs am or pm on both times, or on neither.")
    if first == after and (start, end) != ("midnight", "midnight"):
        raise ReadError(f"{start} to {end} is no time at all. A whole day is 00:00-24:00.")
    return _around(first % 48, (after - 1) % 48, 48)


def _named(text: str, names: tuple[str, ...], mark: str) -> tuple[str, list[int]]:
    """The text with a mark for each name or range of names, and the positions that they cover."""
    short = [name[:3] for name in names]
    one = "|".join([*(f"{name}s?" for name in names), *short])
    pattern, positions = rf"\b({one})(?:{_TO}({one}))?\b", []
    for first, last in re.findall(pattern, text):
        positions += _around(short.index(first[:3]), short.index((last or first)[:3]), len(names))
    return re.sub(pattern, f" {mark} ", text), positions


def _around(first: int, last: int, size: int) -> list[int]:
    return [(first + step) % size for step in range((last - first) % size + 1)]


def _half_hour(text: str) -> int:
    spelt = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}.get(text, text)
    ((hours, minutes, half),) = re.findall(r"(\d+)(?:[:.](\d+))? ?([ap])?", spelt)
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    number = 2 * hour + (minutes == "30")
    if minutes not in ("", "00", "30") or number > 48 or (half and not 1 <= int(hours) <= 12):
        raise ReadError(f"{quoted(text)} is not a time on the hour or the half-hour.")
    return number


def grid_of(times: str) -> Grid:
    """One window on its own. No times are all times."""
    if times == OTHER_TIMES:
        raise ReadError(f"Only a period of use can have “{OTHER_TIMES}”.")
    return _grid(times) if times else np.ones(SHAPE, bool)


def divide(periods: Mapping[str, str], *, gaps_allowed: bool = False) -> dict[str, Grid]:
    """Each period's grid, from its times. Every half-hour must fall in exactly one."""
    if len(periods) > 1 and (untimed := [name for name, times in periods.items() if not times]):
        raise ReadError(f"{untimed[0]} has no times. Give them, or “{OTHER_TIMES}”.")
    rest = [name for name, times in periods.items() if times == OTHER_TIMES]
    if rest[1:]:
        raise ReadError(f"{rest[0]} and {rest[1]} both have “{OTHER_TIMES}”. Only one can.")
    grids: dict[str, Grid] = {}
    covered = np.zeros(SHAPE, bool)
    for name in (name for name in periods if name not in rest):
        grid = grid_of(periods[name])
        for other, theirs in grids.items():
            if (grid & theirs).any():
                raise ReadError(f"{other} and {name} overlap {describe(grid & theirs)}.")
        grids[name] = grid
        covered |= grid
    if rest and covered.all():
        raise ReadError(f"The other periods leave no time for {rest[0]}.")
    if not rest and not covered.all() and not gaps_allowed:
        raise ReadError(f"No period covers the time {describe(~covered)}.")
    return {name: grids.get(name, ~covered) for name in periods}


def describe(grid: Grid) -> str:
    """The first stretch of a grid: "from 15:00 to 16:00 on working days in January"."""
    month, day, first = np.argwhere(grid)[0].tolist()
    after = first + int(np.r_[grid[month, day, first:], False].argmin())
    stretch = np.asarray(grid[:, :, first:after].all(axis=2))
    kinds = {"every day": range(14), "on working days": range(5), "on weekends": [5, 6]}
    fitting = (text for text, days in kinds.items() if day in days and stretch[month, days].all())
    days = next(fitting, "on holidays" if day > 6 else f"on {WEEKDAYS[day].capitalize()}s")
    months = "" if stretch[:, day].all() else f" in {MONTHS[month].capitalize()}"
    start, end = (f"{half // 2:02}:{half % 2 * 30:02}" for half in (first, after))
    return f"from {start} to {end} {days}{months}"
