"""Backtest five measured Victorian profiles: `python -m benchmarks.victoria FOLDER`.

FOLDER has AEMO's files under `price-and-demand/VIC1` and `mrim`. Each year is simulated from the
history before it. Its realised quarterly prices stand in for futures.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import gazettal
from marketdata import formats
from marketdata.files import File
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND

AREAS = {
    "CITIPOWER": "CitiPower", "POWERCOR": "Powercor", "TXU": "AusNet", "UNITED": "United Energy",
    "VICAGL": "Jemena",
}  # fmt: skip


def realised(folder: Path, year: int) -> list[dict[str, str]]:
    files = [File(path.name, path.read_bytes()) for path in folder.glob(f"*_{year}*")]
    frame = formats.read(PRICE_AND_DEMAND, files).frame
    quarters = (frame["interval_end"] - np.timedelta64(1, "m")).dt.quarter
    return [
        {
            "quarter": f"{year}-Q{n}",
            "base": f"{p.mean():.4f}",
            "cap": f"{(p - 300).clip(0).mean():.4f}",
        }
        for n, p in frame["price"].groupby(quarters)
    ]


def determination(data: Path, year: int) -> dict[str, Any]:
    prices = data / "price-and-demand/VIC1"
    history = {"files": [str(prices / "*.csv")]}
    loads = {
        name: {"files": [str(data / "mrim/*.csv")], "options": {"area": area}}
        for area, name in AREAS.items()
    }
    market = {
        "region": "VIC1",
        "year": str(year),
        "history": history,
        "history_to": f"{year - 1}-12-31",
        "contracts": realised(prices, year),
        "profiles": [{"profile": name, "load": load} for name, load in loads.items()],
        "price_settings": True,
    }
    shared = {"simulations": {"from": "market"}, "search": "none", "backtest_prices": history}
    costs = [
        {
            "key": area.lower(),
            "kind": "wholesale-cost",
            "inputs": shared | {"profile": name, "backtest_load": loads[name]},
        }
        for area, name in AREAS.items()
    ]
    simulation = {"key": "market", "kind": "market-simulation", "inputs": market}
    return {"title": f"Victoria {year}", "components": [simulation, *costs]}


def main(data: Path) -> None:
    for year in (2018, 2019):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "victoria.json")
            path.write_text(json.dumps(determination(data.resolve(), year)))
            results = gazettal.load(path).calculate()
        for area, name in AREAS.items():
            found = results[area.lower()].figures
            costs = [
                f"{found[n]:.2f}"
                for n in ("wec_min", "wec_mean", "wec", "wec_max", "backtest/cost")
            ]
            miss = found["wec"] / found["backtest/cost"] - 1
            print(
                "|",
                " | ".join(
                    [str(year), name, *costs, f"{miss:+.1%}", f"{found['backtest/rank']:.0%}"]
                ),
                "|",
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
