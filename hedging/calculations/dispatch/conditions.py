"""Demand, wind and sun over some days, with the measures of them that offers respond to."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.dispatch.fleet import ByDay, Fleet
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times

FORTNIGHT, RAMP_HALF_HOURS = 14, 8
# A solar trace at this share of capacity counts as full sun.
FULL_SUN = 0.6


@dataclass
class Conditions(ByDay):
    """MW by day, region and half-hour. Residual demand is demand less wind and solar."""

    demand: Floats
    wind: Floats
    solar: Floats
    # Residual demand, and how far it stands above its mean of the last four hours.
    residual: Floats
    rise: Floats
    # By day and region: its mean over the last fortnight.
    lately: Floats
    # By day and half-hour: the sun across the market, where 1 is full.
    sun: Floats


def conditions(
    fleet: Fleet, days: Times, demand: Floats, wind: Floats, solar: Floats
) -> Conditions:
    """`wind` and `solar` are shares of capacity."""
    wind_mw, solar_mw = (fleet.farm_mw(name, days)[:, :, None] for name in ("wind", "solar"))
    residual = demand - wind * wind_mw - solar * solar_mw
    running = residual.transpose(0, 2, 1).reshape(-1, len(fleet.regions))
    dates = days.astype(np.int64)
    times = (48 * dates[:, None] + np.arange(48)).ravel()
    rise = (running - _trailing(running, times, RAMP_HALF_HOURS)).reshape(len(days), 48, -1)
    lately = _trailing(residual.mean(axis=2), dates, FORTNIGHT)
    sunny = solar_mw > 0
    sun = (solar * sunny).sum(axis=1) / np.maximum(sunny.sum(axis=1), 1) / FULL_SUN
    return Conditions(
        demand, wind * wind_mw, solar * solar_mw, residual, rise.transpose(0, 2, 1), lately, sun
    )


def _trailing(values: Floats, times: np.ndarray, length: int) -> Floats:
    """For each row, the mean of the rows in the `length` of time that ends with it."""
    first = np.searchsorted(times, times - length, side="right")
    sums = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values, axis=0, out=sums[1:])
    counts = np.arange(1, len(values) + 1) - first
    return np.asarray((sums[1:] - sums.take(first, axis=0)) / counts[:, None])
