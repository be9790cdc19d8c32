"""Demand sets: for each day of the year being priced, the historical day that stands for it."""

import numpy as np
from numpy.typing import NDArray

from hedging.calculations.market.streams import Stream, generator
from marketdata.calendar import Times, show_date
from workings import Refusal

SEASON_DAYS = 30
RUN_DAYS = 7


def candidates(
    days: Times, working: np.ndarray, past: Times, past_working: np.ndarray
) -> np.ndarray:
    """For each day, which past days are of its type and within 30 days of its season."""
    apart = np.abs(_day_of_year(days)[:, None] - _day_of_year(past))
    alike = (np.minimum(apart, 365 - apart) <= SEASON_DAYS) & (working[:, None] == past_working)
    if not alike.any(axis=1).all():
        day = days[alike.any(axis=1).argmin()].item()
        raise Refusal(
            f"History has no whole day like {show_date(day)}. Add files for that season.", "history"
        )
    return np.asarray(alike)


def draw_runs(
    days: Times, past: Times, alike: np.ndarray, seed: int, sets: int
) -> NDArray[np.int64]:
    """Positions in `past`, a row for each set, drawn a week at a time to keep hot spells whole."""
    rows = np.arange(len(days))
    run_start = rows - rows % RUN_DAYS
    same_weekday = alike & ((days[:, None] - past).astype(np.int64) % 7 == 0)
    openers = np.where(same_weekday.any(axis=1)[:, None], same_weekday, alike)
    draws = np.array(
        [generator(seed, Stream.DEMAND, n).random((2, len(days))) for n in range(sets)]
    )
    wanted = past[_pick(openers, draws[:, 0])][:, run_start] + rows % RUN_DAYS
    following = np.minimum(np.searchsorted(past, wanted), len(past) - 1)
    fits = (past[following] == wanted) & alike[rows, following]
    # A holiday, a gap or the end of history breaks a run, and that day is drawn alone.
    return np.where(fits, following, _pick(alike, draws[:, 1]))


def _pick(allowed: np.ndarray, uniform: np.ndarray) -> NDArray[np.int64]:
    counts = allowed.sum(axis=1)
    offsets = np.cumsum(counts) - counts
    return np.asarray(np.nonzero(allowed)[1][offsets + (uniform * counts).astype(np.int64)])


def _day_of_year(days: Times) -> NDArray[np.int64]:
    return (days - days.astype("datetime64[Y]")).astype(np.int64)
