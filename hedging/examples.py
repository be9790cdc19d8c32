"""The energy cost examples, on data that is generated and not measured."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from determinations.editing.examples import Example
from hedging.dispatch_example import write_market

# Where each ASX code's generated prices settle, in $/MWh.
FUTURES = {
    "QU21": (42, 55, 2.2), "QZ21": (44, 55, 5.7), "QH22": (60, 77, 14), "QM22": (41, 45, 3.3),
}  # fmt: skip


def _warmth(days: pd.DatetimeIndex, random: np.random.Generator) -> np.ndarray:
    """The season, with spells of a few days about it."""
    summer = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 25) / 365)
    spells = np.convolve(random.normal(size=len(days) + 4), np.full(5, 0.45), "valid")
    return np.asarray(summer + 0.6 * spells)


def _bump(hour: np.ndarray, centre: float, width: float) -> np.ndarray:
    return np.asarray(np.exp(-(((hour - centre) / width) ** 2)))


def invented_history(
    first: str = "2018-01-01", last: str = "2021-01-01", seed: int = 1
) -> pd.DataFrame:
    """Half-hours shaped roughly like Queensland's: hot evenings, cheap middays and rare spikes."""
    random = np.random.default_rng(seed)
    starts = pd.date_range(first, last, freq="30min", inclusive="left")
    hour = (starts.hour + starts.minute / 60).to_numpy()
    warmth = np.repeat(_warmth(starts[::48], random), 48)
    heat, bump = np.maximum(warmth - 0.3, 0), partial(_bump, hour)
    demand = 5200 + 700 * bump(7.5, 2) + 1500 * bump(18.5, 3) + 1100 * heat * bump(16.5, 5)
    demand += 250 * (starts.day_of_week < 5) * bump(13, 6) + random.normal(0, 40, len(starts))
    tight = (demand - 5900 + np.repeat(random.normal(0, 450, len(starts) // 4), 4)) / 1000
    price = 58 * np.exp(0.42 * tight) - 32 * bump(12, 2.5)
    spikes = (tight > 2.1) & (random.random(len(starts)) < 0.2)
    price[spikes] = np.minimum(300 / random.random(spikes.sum()), 14_500)
    load = np.exp(4.6 + 0.00033 * demand - 0.35 * bump(12, 3))
    ends = starts + pd.Timedelta(minutes=30)
    cloud = np.repeat(random.uniform(0.5, 1, len(starts) // 48), 48)
    panels = 1700 * 1.15 ** (np.arange(len(starts)) / 17_520)
    timetable = bump(23, 1.2) + bump(1, 1.5)
    columns = {
        "demand": demand.round(2),
        "price": price.round(2),
        "load": load.round(1),
        "controlled": (timetable * (300 - 40 * warmth)).round(1),
        "rooftop": (panels * cloud * np.maximum(bump(12, 3.5) - 0.05, 0)).round(1),
        "warmth": warmth,
    }
    return pd.DataFrame({"interval_end": ends} | columns)


def write_history(folder: Path, history: pd.DataFrame | None = None) -> None:
    history = invented_history() if history is None else history
    as_published = {
        "REGION": "QLD1",
        "SETTLEMENTDATE": history["interval_end"].dt.strftime("%Y/%m/%d %H:%M:%S"),
        "TOTALDEMAND": history["demand"],
        "RRP": history["price"],
        "PERIODTYPE": "TRADE",
    }
    pd.DataFrame(as_published).to_csv(folder / "generated-price-and-demand.csv", index=False)
    load = history[["interval_end", "load"]].rename(columns={"load": "mw"})
    load.to_csv(folder / "generated-load.csv", index=False)


def write_conditions(folder: Path, history: pd.DataFrame, weather_from: str = "1970-01-01") -> None:
    """Rooftop solar and a controlled load over history, and weather from long before it."""
    ends = history["interval_end"]
    rooftop = {"INTERVAL_DATETIME": ends, "REGIONID": "QLD1", "POWER": history["rooftop"]}
    pd.DataFrame(rooftop).to_csv(folder / "generated-rooftop.csv", index=False)
    controlled = pd.DataFrame({"interval_end": ends, "mw": history["controlled"]})
    controlled.to_csv(folder / "generated-controlled-load.csv", index=False)
    earlier = pd.date_range(weather_from, ends.iloc[0].normalize(), inclusive="left")
    warmth = np.r_[_warmth(earlier, np.random.default_rng(2)), history["warmth"].iloc[::48]]
    days = pd.date_range(weather_from, periods=len(warmth))
    weather = pd.DataFrame({"date": days, "maximum": 26 + 4 * warmth, "minimum": 16 + 4 * warmth})
    weather.to_csv(folder / "generated-weather.csv", index=False, float_format="%.1f")


def write_trades(folder: Path) -> None:
    random = np.random.default_rng(3)
    days = pd.bdate_range("2020-05-01", "2021-04-30")
    frames = []
    for code, levels in FUTURES.items():
        drift = random.normal(-0.001, 0.008, len(days)).cumsum()
        for product, level, lots in zip("BPG", levels, (20, 1, 6), strict=True):
            price = (level * np.exp(drift - drift.mean())).round(2)
            volume = random.poisson(lots * np.linspace(0.3, 1.7, len(days)))
            columns = {"date": days, "product": product + code, "price": price, "volume": volume}
            frames.append(pd.DataFrame(columns))
    pd.concat(frames).to_csv(folder / "generated-trades.csv", index=False)


def write_data(folder: Path) -> None:
    history = invented_history()
    write_history(folder, history)
    write_conditions(folder, history)
    write_trades(folder)


EXAMPLES = [
    Example("energy-cost", generate=write_data),
    Example("market-dispatch", generate=write_market),
]
