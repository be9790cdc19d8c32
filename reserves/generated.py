"""Load and weather for the invented fleet. They are generated, and not measured."""

import numpy as np
import pandas as pd


def invented_files(days: int) -> dict[str, str]:
    """CSV text by file name."""
    return {f"generated-{name}.csv": mw.rename("mw").to_csv() for name, mw in _series(days).items()}


def invented_prices(days: int) -> str:
    """CSV text of balancing prices that follow the load."""
    load = _series(days)["system-load"]
    return (6 + load / 60).round(2).rename("price").to_csv()


def _series(days: int) -> pd.DataFrame:
    """MW by half-hour from 6 July 2015, shaped roughly like a winter in the south-west."""
    random = np.random.default_rng(1)
    starts = pd.date_range("2015-07-06", periods=48 * days, freq="30min", name="interval_start")
    hour = (starts.hour + starts.minute / 60).to_numpy()

    def bump(centre: float, width: float) -> np.ndarray:
        return np.exp(-(((hour - centre) / width) ** 2))

    working = 0.8 + 0.2 * (starts.day_of_week < 5)
    load = 1550 + working * (650 * bump(8, 2) + 600 * bump(13, 5)) + 1150 * bump(18.7, 2.8)
    gusts = np.convolve(random.normal(size=len(starts) + 47), np.hanning(48), "valid")
    series = {
        "system-load": load + random.normal(0, 10, len(starts)),
        "wind": 100 / (1 + np.exp(0.5 - gusts / 4)),
        "solar": 100 * np.maximum(bump(12.3, 3.4) - 0.1, 0),
        "landfill": 100 - 8 * random.random(len(starts)),
    }
    return pd.DataFrame(series, index=starts).round(1)
