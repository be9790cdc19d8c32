"""The method's cost, an interval at a time, written apart from the code that it checks."""

import numpy as np
import pandas as pd

HOLIDAYS = pd.to_datetime(["2024-01-01", "2024-01-26", "2024-03-29"])
PRICES = (61.20, 78.40, 12.75)


def in_peak(frame):
    starts = frame["interval_end"] - frame["interval_end"].diff().iloc[1]
    working = (starts.dt.day_of_week < 5) & ~starts.dt.normalize().isin(HOLIDAYS)
    return working & starts.dt.hour.between(7, 21)


def rule_volumes(frame, base_share, peak_share, cap_fraction):
    once = frame["outage_set"] == 1
    base = frame["load"][once & ~in_peak(frame)].quantile(base_share)
    peak = 0
    if peak_share is not None:
        peak = max(frame["load"][once & in_peak(frame)].quantile(peak_share) - base, 0)
    highest = frame.groupby("demand_set")["load"].max().median()
    return base, peak, max(cap_fraction * highest - base - peak, 0)


def costs(frame, volumes, strike=300, prices=PRICES):
    price = frame["price"]
    paid = (
        price * frame["load"]
        + volumes[0] * (prices[0] - price)
        + volumes[1] * (prices[1] - price) * in_peak(frame)
        + volumes[2] * (prices[2] - np.maximum(price - strike, 0))
    )
    sums = frame.assign(paid=paid).groupby(["demand_set", "outage_set"])[["paid", "load"]].sum()
    return sums["paid"] / sums["load"]
