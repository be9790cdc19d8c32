"""Rooftop solar's shape, with the growth of its installed size taken out."""

import numpy as np

from hedging.calculations.market.history import YEAR_DAYS
from hedging.calculations.simulations import Floats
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
    clear = np.log([np.quantile(peaks[rows], CLEAR_DAY) for rows in sunlit])
    powers = np.arange(1, 3 if len(sunlit) >= 36 else 2)
    wave = [np.ones(len(times)), np.sin(2 * np.pi * times), np.cos(2 * np.pi * times)]
    # A month that history only touches counts for little.
    weight = np.sqrt([rows.sum() for rows in sunlit])
    terms = np.column_stack([times[:, None] ** powers, *wave]) * weight[:, None]
    trend = np.linalg.lstsq(terms, clear * weight)[0][: len(powers)]
    return np.asarray(output / np.exp(years[:, None] ** powers @ trend)[:, None])


def latest_peak(days: Times, output: Floats) -> float:
    return float(output[days > days[-1] - YEAR_DAYS].max())
