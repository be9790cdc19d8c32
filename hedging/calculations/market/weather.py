"""Weather years, and for each of their days the day of history that was most like it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from determinations.core.inputs.datasets import Data
from hedging.calculations.market.history import FEWEST_DAYS, History
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times
from marketdata.formats.weather import WEATHER
from workings import Refusal

# When years are used again, they move by these many days in turn, to fall on other weekdays.
SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7)


@dataclass
class Weather:
    """Temperatures have a column for each station's maximum and minimum."""

    # The first calendar year of each whole year of weather, latest first.
    years: list[int]
    # By year, day of the year being priced, and column.
    by_year: Floats
    # By day of history, and column.
    past: Floats

    def match(self, drawable: np.ndarray, alike: np.ndarray, sets: int) -> NDArray[np.int64]:
        """Positions among the drawable days, a row for each set."""
        uses = [divmod(number, len(self.years)) for number in range(sets)]
        wanted = np.stack(
            [np.roll(self.by_year[year], SHIFTS[use % len(SHIFTS)], axis=0) for use, year in uses],
            axis=1,
        )
        # In whole hundredths of a degree distances are exact, so a tie is always the latest day's.
        wanted, past = np.round(100 * wanted), np.round(100 * self.past[drawable])
        # The squared distance, less the part that is the same for every candidate.
        lengths = (past**2).sum(axis=1)
        chosen = np.empty((sets, len(alike)), dtype=np.int64)
        for day, allowed in enumerate(alike):
            latest_first = np.flatnonzero(allowed)[::-1]
            distance = lengths[latest_first] - 2 * wanted[day] @ past[latest_first].T
            chosen[:, day] = latest_first[distance.argmin(axis=1)]
        return chosen


def read_weather(data: Data, history: History, priced: Times, last: date | None) -> Weather:
    days, temperatures = _daily(data, last)
    past = history.join("The weather", data.path, days, temperatures)
    months = priced.astype("datetime64[M]")
    day_of_month, first_year = priced - months, priced[0].item().year
    filled = np.column_stack([_fill(column) for column in temperatures.T])
    years, by_year = [], []
    for year in range(days[-1].item().year, days[0].item().year - 1, -1):
        dates = (months + 12 * (year - first_year)).astype("datetime64[D]") + day_of_month
        rows = (dates - days[0]).astype(np.int64)
        within = rows[0] >= 0 and rows[-1] < len(days)
        if within and np.isfinite(temperatures[rows]).sum(axis=0).min() >= FEWEST_DAYS:
            years.append(year)
            by_year.append(filled[rows])
    if not years:
        raise Refusal(
            f"The weather has no whole year that starts in {priced[0].item():%B} and ends by the "
            "last day of history. Add earlier years, for every station.",
            data.path,
        )
    return Weather(years, np.array(by_year), past)


def _daily(data: Data, last: date | None) -> tuple[Times, Floats]:
    """Every day from the first observation to the last, with NaN where there is none."""
    frame = data.read(WEATHER).frame
    frame = frame[frame["date"] <= np.datetime64(last)] if last else frame
    if frame.empty:
        raise Refusal(
            "The weather does not overlap history: it starts after history's last day. Add "
            "earlier files.",
            data.path,
        )
    dates = frame["date"].to_numpy().astype("datetime64[D]")
    days = np.arange(dates.min(), dates.max() + 1)
    stations, names = frame["station"].factorize(sort=True)
    values = np.full((len(days), len(names), 2), np.nan)
    values[(dates - days[0]).astype(np.int64), stations] = frame[["maximum", "minimum"]].to_numpy()
    columns = values.reshape(len(days), -1)
    return days, columns[:, np.isfinite(columns).any(axis=0)]


def _fill(column: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(column))
    return np.asarray(np.interp(np.arange(len(column)), known, column[known]))
