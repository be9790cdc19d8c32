"""Backcasts on months that were not fitted, beside the market simulation on the same months.

The market simulation has 2022 and the fitted months as its history, and is given each quarter's
true base and cap prices, so its level is right by construction. It needs `../shared/data`.
"""

import sys
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.dispatch_market import BACKCAST, inputs_of
from benchmarks.timing import report
from determinations.core import local
from hedging.calculations.dispatch import tables
from hedging.calculations.dispatch.backcast import average_day
from hedging.calculations.simulations import quarter_slices
from marketdata.calendar import REGIONS, half_hours
from marketdata.files import File

# The last day fitted, and the first and last that are run. The targets are for the first two.
SPLITS = [
    ("2024-08-31", "2024-09-01", "2024-12-31"),
    ("2024-06-30", "2024-07-01", "2024-12-31"),
    ("2024-04-30", "2024-05-01", "2024-08-31"),
    ("2024-10-31", "2024-11-01", "2024-12-31"),
]
HISTORY = BACKCAST.parents[2] / "shared" / "data" / "nem" / "price-and-demand"
MEASURES = ("error", "level", "actual_level", "cap_payout", "actual_cap_payout")


def market_simulation(region: str, inputs: Any, fitted_to: str) -> dict[str, float]:
    real = inputs.past.price[:, inputs.regions.index(region)].ravel()
    contracts = [
        {
            "quarter": quarter,
            "base": f"{tables.mean(real[times]):.2f}",
            "cap": f"{tables.cap_payout(real[times]):.2f}",
        }
        for quarter, times in quarter_slices(half_hours(inputs.past.days)).items()
    ]
    raw = {"region": region, "year": "2024", "history": {"files": [f"{region}_*"]}}
    raw |= {"history_to": fitted_to, "contracts": contracts, "demand_sets": 10, "outage_sets": 5}  # type: ignore[dict-item]
    component = {"key": "it", "kind": "market-simulation", "inputs": raw}
    source = local.open_file(
        {"title": "Comparison", "components": [component]},
        lambda pattern: [File(path.name, path.read_bytes()) for path in HISTORY.glob(pattern)],
    )
    days = inputs.backcast_days
    price = source.calculate()["it"].arrays["price"].reshape(50, -1, 48)[:, days].astype(float)
    gap = average_day(price) - average_day(real.reshape(-1, 48)[days])
    return {
        "simulation_error": np.sqrt((gap**2).mean()),
        "simulation_negative": 100 * tables.negative(price),
    }


def backcast(fitted_to: str, first: str, last: str) -> pd.DataFrame:
    source = local.load(BACKCAST)
    dates = {"calibrate_to": fitted_to, "backcast_from": first, "backcast_to": last}
    source.file.components[0].inputs |= dates
    found, inputs = source.calculate()["backcast"].record.figure_values(), inputs_of(source)
    rows = {
        region: {
            name: float(found[f"backcast/{name}/{region}"]) for name in (*MEASURES, "correlation")
        }
        | {n: 100 * float(found[f"backcast/{n}/{region}"]) for n in ("negative", "actual_negative")}
        | market_simulation(region, inputs, fitted_to)
        for region in REGIONS
    }
    return pd.DataFrame(rows)


def main() -> bool:
    met = []
    for number, split in enumerate(SPLITS):
        table = backcast(*split)
        print("\nFitted to {}, and run from {} to {}".format(*split), table.round(2), sep="\n")
        mainland = table.drop(columns="TAS1").T
        gap = (mainland["negative"] - mainland["actual_negative"]).abs().max()
        print(f"The market simulation's mainland error: {mainland['simulation_error'].mean():.2f}")
        results = [
            report(
                "Mainland error in the average day, $/MWh", mainland["error"].mean(), at_most=15
            ),
            report("Largest gap in negative prices, points", gap, at_most=7),
        ]
        met += results if number < 2 else []
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
