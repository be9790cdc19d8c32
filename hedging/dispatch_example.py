"""A year of three regions' history for the dispatch example. It is generated, not measured."""

from pathlib import Path

import numpy as np
import pandas as pd

from hedging.calculations.dispatch.grid import exp
from marketdata.portable import wave

# Each region's mean demand, its MW of wind and of solar, and how much of its load is cooling.
MARKET = {
    "QLD1": (6000, 1000, 3500, 1.0),
    "NSW1": (7400, 2600, 4200, 0.3),
    "VIC1": (4700, 4000, 1300, -0.4),
}


def invented_market(first: str = "2024-01-01", after: str = "2025-01-01") -> pd.DataFrame:
    """Half-hours whose prices rise with demand net of wind and sun, in a region and around it."""
    random = np.random.default_rng(5)
    starts = pd.date_range(first, after, freq="30min", inclusive="left")
    hour, count = (starts.hour + starts.minute / 60).to_numpy(), len(starts)
    summer = wave((starts.day_of_year.to_numpy() - 20) / 365)[1]

    def around(centre: float, width: float) -> np.ndarray:
        return exp(-np.square((hour - centre) / width))

    def spells(half_hours: int) -> np.ndarray:
        knots = random.normal(size=count // half_hours + 2)
        return np.asarray(np.interp(np.arange(count) / half_hours, np.arange(len(knots)), knots))

    heat, breeze, tight = spells(120), spells(50), {}
    columns: dict[str, np.ndarray] = {}
    for region, (mean, wind_mw, solar_mw, cooling) in MARKET.items():
        sun = np.maximum(around(12, 3.8) - 0.12, 0) * (0.66 + 0.1 * summer + 0.06 * spells(48))
        wind = np.clip(0.3 + 0.12 * breeze + 0.12 * spells(30), 0.01, 0.85)
        weather = cooling * summer + 0.5 * heat
        shape = 0.9 + 0.14 * around(7, 1.8) + (0.3 + 0.1 * weather) * around(18.3, 3) - 0.25 * sun
        demand = mean * (shape + 0.04 * (starts.day_of_week < 5) + 0.01 * spells(4))
        tight[region] = (demand - wind * wind_mw - sun * solar_mw) / mean
        columns |= {region: demand, f"{region}-WIND": wind, f"{region}-SOLAR": sun}
    everywhere = sum(tight.values()) / len(tight)
    for region, own in tight.items():
        level = 0.6 * own + 0.4 * everywhere + 0.05 * spells(6)
        curve = [0, 0.36, 0.46, 0.8, 1.1, 1.33, 1.5], [-45, -30, 25, 80, 150, 300, 3000]
        columns[f"{region} price"] = np.interp(level, *curve)
    return pd.DataFrame({"interval_start": starts} | columns)


def write_market(folder: Path, market: pd.DataFrame | None = None) -> None:
    market = invented_market() if market is None else market
    ends = (market["interval_start"] + pd.Timedelta(minutes=30)).astype(str)
    as_published = [
        {"REGION": r, "SETTLEMENTDATE": ends, "TOTALDEMAND": market[r], "RRP": market[f"{r} price"]}
        for r in MARKET
    ]
    history = pd.concat(map(pd.DataFrame, as_published)).round(2)
    history.to_csv(folder / "generated-regions.csv", index=False)
    traces = market.filter(regex="interval_start|WIND|SOLAR").set_index("interval_start").round(4)
    traces.to_csv(folder / "generated-renewables.csv")
