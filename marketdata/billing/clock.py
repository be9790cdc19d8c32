"""Where each interval of market time falls among a tariff's months, days and half-hours."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta, timezone
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from marketdata.billing.windows import Grid
from marketdata.calendar import Times, public_holidays
from marketdata.errors import ReadError
from marketdata.supplied import supplied

CLOCKS = {"local": "Local time, with daylight saving", "market": "Market time (UTC+10)"}
CITIES = {
    "QLD1": "Brisbane", "NSW1": "Sydney", "VIC1": "Melbourne", "SA1": "Adelaide", "TAS1": "Hobart",
}  # fmt: skip
MARKET_TIME = timezone(timedelta(hours=10))


def local_times(starts: Times, region: str) -> Times:
    """What the region's clocks show at each of these market times."""
    first, last = starts[[0, -1]].astype("datetime64[D]").tolist()
    name = f"Minutes ahead of market time in {region} from {first} to {last}"
    changes = [text.split() for text in supplied(name, lambda: _changes(region, first, last))]
    moments = np.array([moment for moment, _ in changes], dtype="datetime64[m]")
    ahead = np.array([int(minutes) for _, minutes in changes], dtype="timedelta64[m]")
    return np.asarray(starts + ahead[np.searchsorted(moments, starts, side="right") - 1])


def _changes(region: str, first: date, last: date) -> list[str]:
    zone = ZoneInfo(f"Australia/{CITIES[region]}")

    def ahead(moment: datetime) -> int:
        shown = moment.replace(tzinfo=MARKET_TIME).astimezone(zone).replace(tzinfo=None)
        return (shown - moment) // timedelta(minutes=1)

    moment, end = (datetime(day.year, day.month, day.day) for day in (first, last + timedelta(1)))
    changes = {moment: (now := ahead(moment))}
    while moment < end:
        moment += timedelta(1) if ahead(moment + timedelta(1)) == now else timedelta(minutes=30)
        if ahead(moment) != now:
            changes[moment] = now = ahead(moment)
    return [f"{moment:%Y-%m-%dT%H:%M} {minutes}" for moment, minutes in changes.items()]


class Clock:
    """Intervals, given by their starts in market time, as one tariff sees them."""

    def __init__(
        self, starts: Times, region: str | None, clock: str, holidays: Sequence[date] | None = None
    ) -> None:
        self.starts, self.region, self.holidays = starts.astype("datetime64[m]"), region, holidays
        self.clock = clock

    @cached_property
    def times(self) -> Times:
        if self.clock == "market":
            return self.starts
        return local_times(self.starts, self._region("local time"))

    def within(self, grid: Grid) -> NDArray[np.bool_]:
        if grid.all():
            return np.ones(len(self.starts), bool)
        days = self.times.astype("datetime64[D]")
        # 1 January 1970 was a Thursday.
        kinds = (days.astype(np.int64) + 3) % 7
        if (grid[:, :7] != grid[:, 7:]).any():
            kinds += 7 * np.isin(days, self._days_off)
        months = days.astype("datetime64[M]").astype(np.int64) % 12
        return np.asarray(grid[months, kinds, (self.times - days).astype(np.int64) // 30])

    @cached_property
    def _days_off(self) -> Times:
        first, last = self.times[[0, -1]].astype("datetime64[D]").tolist()
        listed = self.holidays
        if listed is None:
            listed = public_holidays(self._region("holidays"), first, last + timedelta(1))
        return np.array(listed, dtype="datetime64[D]")

    def _region(self, purpose: str) -> str:
        if not self.region:
            raise ReadError(f"A region is needed, for its {purpose}.")
        return self.region
