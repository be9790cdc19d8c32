"""Small invented inputs for the hedging kinds."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from hedging.examples import invented_history, write_conditions, write_history

HISTORY, LOAD = "generated-price-and-demand.csv", "generated-load.csv"
WEATHER, ROOFTOP = "generated-weather.csv", "generated-rooftop.csv"
CONTROLLED = "generated-controlled-load.csv"
CONTRACTS = [
    {"quarter": "2021-Q3", "base": "42.03", "peak": "55.38", "cap": "2.18"},
    {"quarter": "2021-Q4", "base": "43.92", "peak": "55.21", "cap": "5.73"},
    {"quarter": "2022-Q1", "base": "60.50", "peak": "76.75", "cap": "13.99"},
    {"quarter": "2022-Q2", "base": "40.68", "peak": "45.00", "cap": "3.30"},
]
MARKET = {
    "region": "QLD1",
    "year": "2021-22",
    "history": {"files": [HISTORY]},
    "contracts": CONTRACTS,
    "profiles": [{"profile": "Homes", "load": {"files": [LOAD]}}],
    "demand_sets": 4,
    "outage_sets": 2,
}
IMPORTED = {
    "simulations": {"files": ["simulations.csv"]},
    "region": "QLD1",
    "contracts": [{"quarter": "2024-Q1", "base": "61.20", "peak": "78.40", "cap": "12.75"}],
}


def as_files(history):
    with tempfile.TemporaryDirectory() as folder:
        write_history(Path(folder), history)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@cache
def history_files():
    return as_files(invented_history("2020-01-01", "2021-01-01"))


def with_conditions(history, weather_from="2010-01-01"):
    with tempfile.TemporaryDirectory() as folder:
        write_conditions(Path(folder), history, weather_from)
        return as_files(history) | {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def linked_pair(**market):
    return [
        {"key": "market", "kind": "market-simulation", "inputs": MARKET | market},
        {
            "key": "cost",
            "kind": "wholesale-cost",
            "inputs": {"simulations": {"from": "market"}, "profile": "Homes"},
        },
    ]


def simulated_quarter(seed=0, minutes=60, sets=(2, 2)):
    """The March quarter of 2024, as another model would export it."""
    random = np.random.default_rng(seed)
    ends = pd.date_range("2024-01-01", "2024-04-01", freq=f"{minutes}min", inclusive="right")
    frames = []
    for demand_set in range(1, sets[0] + 1):
        load = (800 + 300 * np.sin(ends.hour / 4) + random.normal(0, 60, len(ends))).round(1)
        for outage_set in range(1, sets[1] + 1):
            price = (random.pareto(1.6, len(ends)) * 40 - 10).clip(max=15_000).round(2)
            columns = {"interval_end": ends, "price": price, "load": load}
            frames.append(
                pd.DataFrame({"demand_set": demand_set, "outage_set": outage_set} | columns)
            )
    return pd.concat(frames, ignore_index=True)


def imported_files(frame=None):
    return {
        "simulations.csv": (simulated_quarter() if frame is None else frame).to_csv(index=False)
    }
