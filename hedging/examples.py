"""The energy cost example, on history that is generated and not measured."""

from pathlib import Path

import numpy as np
import pandas as pd

from determinations.examples import Example


def invented_history(
    first: str = "2018-01-01", last: str = "2021-01-01", seed: int = 1
) -> pd.DataFrame:
    """Half-hours shaped roughly like Queensland's: hot evenings, cheap middays and rare spikes."""
    random = np.random.default_rng(seed)
    starts = pd.date_range(first, last, freq="30min", inclusive="left")
    hour = (starts.hour + starts.minute / 60).to_numpy()
    summer = np.cos(2 * np.pi * (starts.day_of_year.to_numpy() - 25) / 365)
    spells = np.convolve(random.normal(size=len(starts) // 48 + 4), np.full(5, 0.45), "valid")
    heat = np.maximum(summer + 0.6 * np.repeat(spells, 48) - 0.3, 0)

    def bump(centre: float, width: float) -> np.ndarray:
        return np.exp(-(((hour - centre) / width) ** 2))

    demand = 5200 + 700 * bump(7.5, 2) + 1500 * bump(18.5, 3) + 1100 * heat * bump(16.5, 5)
    demand += 250 * (starts.day_of_week < 5) * bump(13, 6) + random.normal(0, 40, len(starts))
    tight = (demand - 5900 + np.repeat(random.normal(0, 450, len(starts) // 4), 4)) / 1000
    price = 58 * np.exp(0.42 * tight) - 32 * bump(12, 2.5)
    spikes = (tight > 2.1) & (random.random(len(starts)) < 0.2)
    price[spikes] = np.minimum(300 / random.random(spikes.sum()), 14_500)
    load = np.exp(4.6 + 0.00033 * demand - 0.35 * bump(12, 3))
    ends = starts + pd.Timedelta(minutes=30)
    return pd.DataFrame(
        {"interval_end": ends, "demand": demand, "price": price, "load": load}
    ).round({"demand": 2, "price": 2, "load": 1})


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


EXAMPLES = [Example("energy-cost", generate=write_history)]
