"""How a load profile moves when regional demand and rooftop output do."""

from collections.abc import Sequence

import numpy as np

from hedging.calculations.simulations import Floats
from marketdata import portable


def fit(profile: Floats, drivers: Sequence[Floats], groups: np.ndarray) -> Floats:
    """MW of the profile for each MW of each driver, by driver and half-hour of the day.

    Each half-hour has its own least-squares fit, among days of one group (a month and a type of
    day). A controlled load follows a timetable, which one fit over all hours would take for a
    response; this way it stays at zero in the hours when it is switched off.
    """
    load, *moves = centred = np.array([profile, *drivers])
    for group in np.unique(groups):
        centred[:, groups == group] -= centred[:, groups == group].mean(axis=1, keepdims=True)
    return portable.least_squares(np.array(moves).transpose(2, 0, 1), load.T).T
