"""Rooftop solar's shape, with the growth of its installed size taken out."""

import numpy as np

from hedging.calculations.market.history import YEAR_DAYS
from hedging.calculations.simulations import Floats
from marketdata import portable
from marketdata.calendar import Times

# A month's clear days show the size installed, whatever the cloud on the rest.
CLEAR_DAY = 0.9


def at_one_size(days: Times, output: Floats) -> Floats:
    """Each day's output as if the same panels had been there throughout.

    Size is the trend in the logarithm of each month's clear-day peak, fitted beside a yearly wave
    so that summer is not taken for growth. The trend may bend once there are three years.
    """
    years = (days - days[-1]).astype(np.int64) / 365.25
    peaks, months = output.max(axis=1), days.astype("datetime64[M]")
    sunlit = [
        rows for month in np.unique(months) if (rows := (months == month) & (peaks > 0)).any()
    ]
    times = np.array([years[rows].mean() for rows in sunlit])
    clear = portable.log([np.quantile(peaks[rows], CLEAR_DAY) for rows in sunlit])
    bends = len(sunlit) >= 36
    trend = [times, times * times] if bends else [times]
    # A month that history only touches counts for little.
    weight = np.sqrt([rows.sum() for rows in sunlit])
    terms = np.array([*trend, np.ones(len(times)), *portable.wave(times)]) * weight
    slope, bend, *_ = portable.least_squares(terms, clear * weight)
    size = portable.exp(years * (slope + bend * years) if bends else years * slope)
    return np.asarray(output / size[:, None])


def latest_peak(days: Times, output: Floats) -> float:
    return float(output[days > days[-1] - YEAR_DAYS].max())
