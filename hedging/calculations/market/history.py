"""History as whole days of half-hours, with every series joined by time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from determinations.core.data import Data
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS, Times
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.series import half_hourly_days
from workings import Refusal

# A year with a few broken days is still a year.
FEWEST_DAYS = 350
YEAR_DAYS = 365


@dataclass
class History:
    """Each series has a row of 48 half-hours for each of `days`."""

    days: Times
    price: Floats
    demand: Floats
    # Days that have every profile too, and so can be drawn. A profile is NaN on the others.
    drawable: np.ndarray
    profiles: dict[str, Floats] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def quarter_numbers(self) -> np.ndarray:
        """For each day, quarters since 1970. The remainder by 4 is 0 for January to March."""
        return self.days.astype("datetime64[M]").astype(np.int64) // 3


def read_history(
    data: Data, region: str, loads: Mapping[str, Data], first: date | None, last: date | None
) -> History:
    reading = data.read(PRICE_AND_DEMAND)
    if region not in reading.summary.regions:
        found = ", ".join(reading.summary.regions)
        raise Refusal(f"These files are for {found}, not {REGIONS[region]} ({region}).", data.path)
    frame = reading.frame[reading.frame["region"] == region]
    days, price = half_hourly_days(frame, "price")
    wanted = (days >= np.datetime64(first or date.min)) & (days <= np.datetime64(last or date.max))
    days = days[wanted]
    _check_full_year(days, "History has", data.path)
    demand = half_hourly_days(frame, "demand")[1][wanted]
    history = History(days, price[wanted], demand, drawable=np.ones(len(days), dtype=bool))
    if broken := int((days[-1] - days[0]).astype(int)) + 1 - len(days):
        history.notes.append(f"{broken:,} days of history have gaps, and are not used.")
    for name, load in loads.items():
        _join(history, name, load)
    return history


def _join(history: History, name: str, data: Data) -> None:
    days, load = half_hourly_days(data.read(LOAD).frame, "mw")
    _, ours, theirs = np.intersect1d(history.days, days, return_indices=True)
    history.profiles[name] = np.full(history.demand.shape, np.nan)
    history.profiles[name][ours] = load[theirs]
    lacking = np.isnan(history.profiles[name][:, 0])
    history.drawable &= ~lacking
    _check_full_year(history.days[history.drawable], f"{name} and history share", data.path)
    if lacking.any():
        history.notes.append(
            f"{lacking.sum():,} days have prices but no whole day of load for {name}, the first "
            f"being {history.days[lacking][0].item():%d %b %Y}. They are not drawn."
        )


def _check_full_year(days: Times, subject: str, path: str) -> None:
    months = np.unique(days.astype("datetime64[M]").astype(np.int64) % 12)
    span = int((days[-1] - days[0]).astype(int)) + 1 if len(days) else 0
    if len(days) < FEWEST_DAYS or span < YEAR_DAYS or len(months) < 12:
        raise Refusal(
            f"{subject} only {len(days):,} whole days within the dates set, in {len(months)} "
            "months of the year. A full year is needed: add files, or widen the dates.",
            path,
        )
