"""Each load profile in the demand sets: its past days, moved as the region's have been."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedging.calculations.market import demand, response
from hedging.calculations.market.rows import Profile
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times, months_of
from workings import Refusal


def draw(by_day: Floats, chosen: np.ndarray) -> Floats:
    """By set and half-hour. `chosen` has the past day that stands for each day of each set."""
    return by_day.astype(np.float32)[chosen].reshape(len(chosen), -1)


@dataclass
class Region:
    """How a region's past days became its demand sets, for its profiles to follow."""

    days: Times
    working: np.ndarray
    chosen: np.ndarray
    # By past day: demand, then rooftop output if it is known.
    drivers: Sequence[Floats]
    # By set: how far each driver has moved from the day drawn, and the year's rooftop output.
    moves: Sequence[Floats]
    rooftop: Floats | None

    def load_of(self, row: Profile, past: Floats, path: str) -> Floats:
        """A profile in each set, from its past days. `path` is its row's."""
        drivers, moves = self.drivers, self.moves
        if row.rooftop_share is None or self.rooftop is None:
            load = self._moved(past, drivers, moves)
        else:
            # With its own solar added back, the load follows the region's use alone.
            past = past + float(row.rooftop_share) * drivers[1]
            load = self._moved(past, [drivers[0] + drivers[1]], [moves[0] + moves[1]])
            load -= self.rooftop * _share_of_rooftop(row, self.rooftop)
        if (load.sum(axis=1) <= 0).any():
            raise Refusal(
                f"{row.profile} takes no energy over a simulated year, so it has no cost per MWh. "
                "Check that its load is positive when customers draw power, and the rooftop "
                "forecast.",
                f"{path}/load",
            )
        return load

    def _moved(self, past: Floats, drivers: Sequence[Floats], moves: Sequence[Floats]) -> Floats:
        """A profile's days, each moved by its response to how far each driver has."""
        whole, slopes = filled(past, drivers, self.days, self.working)
        load = draw(whole, self.chosen)
        for slope, move in zip(slopes.astype(np.float32), moves, strict=True):
            load += np.tile(slope, self.chosen.shape[1]) * move
        return load


def _share_of_rooftop(row: Profile, rooftop: Floats) -> float:
    assert row.rooftop_share is not None
    if row.rooftop_mw is None:
        return float(row.rooftop_share)
    regional = float(np.median(rooftop.max(axis=1)))
    if float(row.rooftop_mw) > regional * 1.0001:
        message = f"{row.profile} has more rooftop solar than the region's {regional:,.0f} MW."
        raise Refusal(message, "profiles")
    return float(row.rooftop_mw) / (regional or 1)


def filled(
    profile: Floats, drivers: Sequence[Floats], days: Times, working: np.ndarray
) -> tuple[Floats, Floats]:
    """A profile on every day, and its response to each driver. The first is regional demand.

    A day that it lacks takes its own day of that type and season whose regional demand was
    nearest, moved by its response to what still differs.
    """
    known = np.isfinite(profile[:, 0])
    groups = months_of(days) * 2 + working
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
