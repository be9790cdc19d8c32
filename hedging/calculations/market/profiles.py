"""Each load profile in the demand sets: its past days, moved as the region's have been."""

from collections.abc import Sequence

import numpy as np

from hedging.calculations.market import demand, response
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times


def filled(
    profile: Floats, drivers: Sequence[Floats], days: Times, working: np.ndarray
) -> tuple[Floats, Floats]:
    """A profile on every day, and its response to each driver. The first is regional demand.

    A day that it lacks takes its own day of that type and season whose regional demand was
    nearest, moved by its response to what still differs.
    """
    known = np.isfinite(profile[:, 0])
    groups = days.astype("datetime64[M]").astype(np.int64) % 12 * 2 + working
    slopes = response.fit(profile[known], [driver[known] for driver in drivers], groups[known])
    if known.all():
        return profile, slopes
    alike = demand.candidates(days[~known], working[~known], days[known], working[known])
    # In whole megawatts the distances are exact, and so the same on every processor.
    wanted, own = np.round(drivers[0][~known]), np.round(drivers[0][known])
    distance = (own**2).sum(axis=1) - 2 * wanted @ own.T
    nearest = np.flatnonzero(known)[np.where(alike, distance, np.inf).argmin(axis=1)]
    whole = profile.copy()
    whole[~known] = profile[nearest]
    for slope, driver in zip(slopes, drivers, strict=True):
        whole[~known] += slope * (driver[~known] - driver[nearest])
    return whole, slopes
