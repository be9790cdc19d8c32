"""History as whole days of half-hours, with every series joined by time."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from determinations.core.inputs.datasets import Data
from hedging.calculations.contracts import STRIKE
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS, Times, months_of, year_span
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.parsed import Format
from marketdata.series import half_hourly_days, show_day
from marketdata.years import Year
from workings import Refusal, Result

# A year with a few broken days is still a year.
FEWEST_DAYS = 350
YEAR_DAYS = 365
# A profile that lacks more days than this is short, and not merely broken here and there.
MOST_BROKEN_DAYS = 30


@dataclass
class History:
    """Each series has a row of 48 half-hours for each of `days`, and is NaN where it lacks one."""

    days: Times
    price: Floats
    demand: Floats
    # Days that have every series, and so can be drawn.
    drawable: np.ndarray
    profiles: dict[str, Floats] = field(default_factory=dict)
    rooftop: Floats | None = None
    wind: Floats | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def quarter_numbers(self) -> np.ndarray:
        """For each day, quarters since 1970. The remainder by 4 is 0 for January to March."""
        return self.days.astype("datetime64[M]").astype(np.int64) // 3

    def align(self, days: Times, values: Floats) -> Floats:
        _, ours, theirs = np.intersect1d(self.days, days, assume_unique=True, return_indices=True)
        joined = np.full((len(self.days), values.shape[1]), np.nan)
        joined[ours] = values[theirs]
        return joined

    def join(
        self, subject: str, path: str, days: Times, values: Floats, *, may_be_short: bool = False
    ) -> Floats:
        """Another series on history's days. A day that it lacks can no longer be drawn.

        One that `may_be_short`, and is, takes no day from the others: it is filled in later.
        """
        joined = self.align(days, values)
        lacking = np.isnan(joined).any(axis=1)
        if lacking.all():
            raise Refusal(
                f"{subject} does not overlap history, which runs from {show_day(self.days[0])} to "
                f"{show_day(self.days[-1])}. Add files for those dates.",
                path,
            )
        if may_be_short and lacking.sum() > MOST_BROKEN_DAYS:
            self.warnings.append(
                f"{subject} has {(~lacking).sum():,} of history's {len(joined):,} days. Each of "
                "the others is filled from its own most alike day, so it may show few extremes."
            )
            return joined
        self.drawable &= ~lacking
        _check_full_year(self.days[self.drawable], f"{subject} and history share", path)
        if lacking.any():
            self.warnings.append(
                f"{subject} is missing or incomplete on {lacking.sum():,} of history's days, the "
                f"first being {show_day(self.days[lacking][0])}. No such day is drawn."
            )
        return joined

    def check_enough(self, subject: str, path: str, joined: Floats) -> None:
        own = self.drawable & np.isfinite(joined[:, 0])
        _check_full_year(self.days[own], f"{subject} and history share", path)


def regional(data: Data, format: Format, region: str, **options: str) -> pd.DataFrame:
    parsed = data.read(format, **options)
    if region not in parsed.summary.regions:
        found = ", ".join(parsed.summary.regions)
        raise Refusal(f"These files are for {found}, not {REGIONS[region]} ({region}).", data.path)
    frame = parsed.frame
    return frame if len(parsed.summary.regions) == 1 else frame[frame["region"] == region]


def read_history(
    data: Data, region: str, first: date | None, last: date | None, **options: str
) -> History:
    frame = regional(data, PRICE_AND_DEMAND, region, **options)
    days, price = half_hourly_days(frame, "price")
    wanted = (days >= np.datetime64(first or date.min)) & (days <= np.datetime64(last or date.max))
    days = days[wanted]
    _check_full_year(days, "History has", data.path)
    demand = half_hourly_days(frame, "demand")[1][wanted]
    history = History(days, price[wanted], demand, drawable=np.ones(len(days), dtype=bool))
    if broken := int((days[-1] - days[0]).astype(int)) + 1 - len(days):
        history.warnings.append(f"History has gaps on {broken:,} of its days. No such day is used.")
    return history


def five_minute_days(data: Data, region: str, history: History) -> tuple[Floats, Floats]:
    """Each half-hour's price and a cap's mean payout, on history's days of five-minute prices."""
    frame = regional(data, PRICE_AND_DEMAND, region)
    frame = frame[frame["minutes"] == 5]
    if frame.empty:
        return np.empty((0, 48)), np.empty((0, 48))
    paid = frame.assign(payout=np.maximum(frame["price"] - STRIKE, 0))
    payout = history.align(*half_hourly_days(paid, "payout"))
    known = np.isfinite(payout[:, 0])
    return history.price[known], payout[known]


def warn_if_stale(result: Result, last: np.datetime64, year: str) -> None:
    """Rolling forward keeps the files, and last year's would simulate next year unnoticed."""
    if last < np.datetime64(year_span(Year(year).later(-1))[0]) - 1:
        result.warn(
            f"History stops on {show_day(last)}, over a year before {year} begins. Add later files."
        )


def _check_full_year(days: Times, subject: str, path: str) -> None:
    months = np.unique(months_of(days))
    span = int((days[-1] - days[0]).astype(int)) + 1 if len(days) else 0
    if len(days) < FEWEST_DAYS or span < YEAR_DAYS or len(months) < 12:
        raise Refusal(
            f"{subject} only {len(days):,} whole days within the dates set, in {len(months)} "
            "months of the year. A full year is needed: add files, or widen the dates.",
            path,
        )
