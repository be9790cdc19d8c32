"""The National Electricity Market's calendar. Market time is UTC+10 all year, in every region."""

from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from marketdata.supplied import supplied
from marketdata.years import Year

REGIONS = {
    "QLD1": "Queensland",
    "NSW1": "New South Wales",
    "VIC1": "Victoria",
    "SA1": "South Australia",
    "TAS1": "Tasmania",
}
# The other ways that a region is written, in capitals with no spaces.
REGION_NAMES = {
    name.upper().replace(" ", ""): region
    for region, state in REGIONS.items()
    for name in (state, region.removesuffix("1"))
}
PEAK_FROM_HOUR, PEAK_TO_HOUR = 7, 22

Times = NDArray[np.datetime64]


def show_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def year_span(year: str) -> tuple[date, date]:
    """The first day of `2021-22` or `2021`, and the first day after it."""
    first, month = Year(year).start, 7 if Year(year).is_financial else 1
    return date(first, month, 1), date(first + 1, month, 1)


def days_of(year: str) -> Times:
    first, after = year_span(year)
    return np.arange(str(first), str(after), dtype="datetime64[D]")


def half_hours(days: Times) -> Times:
    """The start of each half-hour of these days."""
    return (days[:, None] + np.arange(48) * np.timedelta64(30, "m")).ravel()


def months_of(times: Times) -> NDArray[np.int64]:
    """From 1 to 12."""
    return times.astype("datetime64[M]").astype(np.int64) % 12 + 1


def next_year(year: str) -> str:
    return Year(year).later()


def quarter_of(day: date) -> str:
    return f"{day.year}-Q{(day.month + 2) // 3}"


def quarter_span(quarter: str) -> tuple[date, date]:
    """The first day of `2021-Q3`, and the first day after it."""
    first = date(int(quarter[:4]), 3 * int(quarter[-1]) - 2, 1)
    return first, (first + timedelta(days=95)).replace(day=1)


def quarters_between(first: date, after: date) -> list[str]:
    """Every quarter that has a day from `first` up to, but not including, `after`."""
    quarters = []
    while first < after:
        quarters.append(quarter_of(first))
        first = quarter_span(quarters[-1])[1]
    return quarters


def public_holidays(region: str, first: date, after: date) -> list[date]:
    """The region's state-wide holidays."""
    name = f"Holidays in {region} from {first} to {after - timedelta(days=1)}"
    days = supplied(name, lambda: _ask_for_holidays(region, first, after))
    return [date.fromisoformat(day) for day in days]


def _ask_for_holidays(region: str, first: date, after: date) -> list[str]:
    import holidays  # Slow to load, and most calculations need none.

    state = holidays.country_holidays(
        "AU", subdiv=region.removesuffix("1"), years=range(first.year, after.year + 1)
    )
    # The Royal Queensland Show is a holiday in Brisbane alone, and the futures count it as peak.
    return sorted(str(d) for d, name in state.items() if first <= d < after and "Show" not in name)


def working_days(days: Times, days_off: Iterable[date]) -> NDArray[np.bool_]:
    off = np.array(list(days_off), dtype="datetime64[D]")
    return np.asarray(np.is_busday(days.astype("datetime64[D]"), holidays=off))


def in_peak(starts: Times, days_off: Iterable[date]) -> NDArray[np.bool_]:
    """Which intervals, given by their starts, lie from 07:00 to 22:00 on a working day."""
    hour = (starts - starts.astype("datetime64[D]")) // np.timedelta64(1, "h")
    return np.asarray(
        working_days(starts, days_off) & (hour >= PEAK_FROM_HOUR) & (hour < PEAK_TO_HOUR)
    )
