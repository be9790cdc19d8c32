"""The market's price cap, floor, cumulative price threshold and administered price, by date.

Years to 2020-21 are from AEMO's table. Later ones are from secondary sources, and unconfirmed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marketdata.calendar import Times
from marketdata.years import Year

Floats = NDArray[np.floating[Any]]

FLOOR = -1_000
# From each day on: the market price cap in $/MWh, and the cumulative price threshold in dollars.
CAPS_AND_THRESHOLDS = {
    "2016-07-01": (14_000, 210_100),
    "2017-07-01": (14_200, 212_800),
    "2018-07-01": (14_500, 216_900),
    "2019-07-01": (14_700, 221_100),
    "2020-07-01": (15_000, 224_600),
    "2021-07-01": (15_100, 226_500),
    "2021-10-01": (15_100, 1_359_100),
    "2022-07-01": (15_500, 1_398_100),
    "2023-07-01": (16_600, 1_490_200),
    "2024-07-01": (17_500, 1_573_700),
    "2025-07-01": (20_300, 1_823_600),
    "2026-07-01": (23_200, 2_225_900),
}
FIRST_YEAR, LAST_YEAR = Year("2016-17"), Year("2026-27")
# From this day the market settles, and the threshold is summed, on five-minute prices.
FIVE_MINUTE_SETTLEMENT = np.datetime64("2021-10-01")
ADMINISTERED, RAISED_ADMINISTERED = 300, 600
RAISED_FROM, RAISED_TO = np.datetime64("2022-12-01"), np.datetime64("2028-06-30")
WEEK_MINUTES = 7 * 1440
# A week of half-hours touches this many days.
WEEK_TOUCHES = 8
# So that the working arrays stay in the processor's cache.
ROWS_AT_A_TIME = 32
TRADING_DAY_STARTS = np.timedelta64(4, "h")


@dataclass(frozen=True)
class PriceSettings:
    """Each array has a value for each of `starts`. Prices are in $/MWh."""

    starts: Times
    cap: Floats
    floor: Floats
    # In dollars: the sum of seven days' prices, each of `settlement_minutes`.
    threshold: Floats
    administered: Floats
    settlement_minutes: NDArray[np.int64]
    # The financial years that the table lacks, which took its nearest row.
    unlisted_years: list[str]

    def warning(self) -> str:
        """A sentence if any date is outside the table, or else nothing."""
        if not self.unlisted_years:
            return ""
        return (
            f"The market's price settings are known from {FIRST_YEAR} to {LAST_YEAR}. The nearest "
            f"year's are taken for {', '.join(self.unlisted_years)}."
        )

    def held(self, prices: Floats) -> NDArray[np.bool_]:
        """Which intervals lie in an administered price period. Time is the last axis.

        One begins once the seven days before an interval pass the threshold, and ends at the
        first 04:00 at which they no longer do. The sum is of prices before they are held. The
        intervals must be unbroken, and days before the first add nothing.
        """
        minutes = int((self.starts[1] - self.starts[0]) / np.timedelta64(1, "m"))
        week, count = WEEK_MINUTES // minutes, prices.shape[-1]
        sums = np.zeros((*prices.shape[:-1], count))
        np.cumsum(prices[..., :-1], axis=-1, dtype=np.float64, out=sums[..., 1:])
        sums[..., week:] -= sums[..., : max(count - week, 0)].copy()
        over = sums * minutes > self.threshold * self.settlement_minutes
        if not over.any():
            return np.asarray(over)
        days = (self.starts - TRADING_DAY_STARTS).astype("datetime64[D]")
        latest = np.maximum.accumulate(np.where(over, np.arange(count), -1), axis=-1)
        return np.asarray(latest >= np.searchsorted(days, days))

    def held_rows(self, prices: Floats) -> Iterator[tuple[int, NDArray[np.bool_]]]:
        """`held` for each row that may have an administered period. Rows are days of half-hours.

        Few years come near the threshold, and daily sums rule the others out cheaply.
        """
        least = (self.threshold[::48] * self.settlement_minutes[::48]).min() / 30
        for first in range(0, len(prices), ROWS_AT_A_TIME):
            batch = prices[first : first + ROWS_AT_A_TIME]
            daily = np.maximum(batch, 0).reshape(len(batch), -1, 48).sum(axis=2, dtype=np.float64)
            weekly = np.cumsum(daily, axis=1)
            weekly[:, WEEK_TOUCHES:] -= weekly[:, :-WEEK_TOUCHES].copy()
            for row in np.flatnonzero(weekly.max(axis=1) > 0.999 * least).tolist():
                yield first + row, self.held(batch[row])

    def apply(self, prices: Floats) -> Floats:
        """Prices within the floor and the cap, and held to the administered price where due."""
        bounded = np.clip(prices, self.floor, self.cap)
        limited = np.where(self.held(bounded), np.minimum(bounded, self.administered), bounded)
        return np.asarray(limited, dtype=prices.dtype)


def price_settings(
    starts: Times,
    *,
    cap: float | None = None,
    floor: float | None = None,
    threshold: float | None = None,
    administered: float | None = None,
) -> PriceSettings:
    """The settings in force on each interval's date, with any that are given put in their place.

    A `threshold` that is given is a sum of five-minute prices if any date is settled on them.
    """
    days = starts.astype("datetime64[D]")
    changes = np.array(list(CAPS_AND_THRESHOLDS), dtype="datetime64[D]")
    rows = np.maximum(np.searchsorted(changes, days, side="right") - 1, 0)
    caps, thresholds = np.array(list(CAPS_AND_THRESHOLDS.values()), dtype=np.float64)[rows].T
    raised = (days >= RAISED_FROM) & (days <= RAISED_TO)
    minutes = np.where(days >= FIVE_MINUTE_SETTLEMENT, 5, 30)
    if threshold is not None:
        minutes = np.full(len(days), minutes.min())

    def unless_given(given: float | None, listed: Any) -> Floats:
        return np.full(len(days), listed if given is None else given, dtype=np.float64)

    years = np.unique((days.astype("datetime64[M]").astype(np.int64) - 6) // 12 + 1970).tolist()
    unlisted = [Year.financial(y) for y in years if not FIRST_YEAR.start <= y <= LAST_YEAR.start]
    return PriceSettings(
        starts,
        unless_given(cap, caps),
        unless_given(floor, FLOOR),
        unless_given(threshold, thresholds),
        unless_given(administered, np.where(raised, RAISED_ADMINISTERED, ADMINISTERED)),
        minutes,
        [] if cap is not None and threshold is not None else list(unlisted),
    )
