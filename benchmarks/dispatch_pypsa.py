"""Clearing beside PyPSA, on the shipped fleet's offers and the same links, with the loop.

PyPSA is in benchmarks/requirements.txt. It is given two days as one problem, with the bands of one
price in one region joined. There is no storage or mark-up, and no offer below $5, since a linear
program would burn energy in losses at negative prices. Times are CPU seconds.
"""

import logging
import sys
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from benchmarks.dispatch import LOOP, seconds
from benchmarks.dispatch_market import inputs_of, year_of
from benchmarks.timing import report
from determinations.core.calculating.kinds import Job
from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.market import Market, clear
from hedging.calculations.dispatch.study import Study

DAYS = 2
LOWEST = int(grid.nearest(5))


def market() -> Market:
    study = Study(inputs_of(year_of(LOOP, demand_sets=1, outage_sets=1, calibrate=False)), Job())
    year = study.outlook(0).market(study.outages[0])
    bands = year.bands.copy()
    bands["step"] = np.maximum(bands["step"], LOWEST)
    shape = (np.arange(grid.STEPS) >= LOWEST) * 1.0
    assert year.scale is not None
    limits = np.asfortranarray(year.limits * np.repeat(year.scale, 48, axis=0).transpose(1, 2, 0))
    year = replace(year, limits=limits, scale=None, pools=None)
    return replace(year, bands=bands, shape=shape, mark_up=0 * year.mark_up)


def theirs(year: Market) -> np.ndarray:
    network, times, bands = pypsa.Network(), 48 * DAYS, year.bands
    network.set_snapshots(range(times))
    buses = np.array([f"region {number}" for number in range(len(year.demand))])

    def add(kind: str, name: str, mw: np.ndarray, **attributes: Any) -> None:
        names = [f"{name} {number}" for number in range(len(mw))]
        series = pd.DataFrame(mw[:, :times].T, network.snapshots, names)
        sized = {"p_set": series} if kind == "Load" else {"p_nom": 1, "p_max_pu": series}
        network.add(kind, names, **sized, **attributes)

    network.add("Bus", buses)
    add("Load", "demand", year.demand, bus=buses)
    add("Generator", "renewable", year.renewable, bus=buses, marginal_cost=grid.prices()[LOWEST])
    add("Generator", "shed", year.demand, bus=buses, marginal_cost=1e6)
    mw = pd.DataFrame((bands["share"] * year.available[:DAYS, bands["station"]]).T)
    joined = mw.groupby([bands["region"].astype(int), bands["step"].astype(int)]).sum()
    region, step = (joined.index.get_level_values(level) for level in (0, 1))
    offered = np.repeat(joined.to_numpy(), 48, axis=1)
    add("Generator", "band", offered, bus=buses[region], marginal_cost=grid.prices()[step])
    first, second, kept = (
        buses[year.network.senders],
        buses[year.network.receivers],
        1 - year.network.losses,
    )
    add("Link", "forward", year.limits[:, 0], bus0=first, bus1=second, efficiency=kept)
    add("Link", "reverse", year.limits[:, 1], bus0=second, bus1=first, efficiency=kept)
    options = {"output_flag": False, "threads": 1}
    status = network.optimize(solver_name="highs", solver_options=options, io_api="direct")
    if status[1] != "optimal":
        raise RuntimeError(f"PyPSA ended with {status}")
    return np.asarray(np.minimum(network.buses_t.marginal_price[buses].to_numpy().T, year.cap[0]))


def main() -> bool:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    year = market()
    # The first calls pay for imports and caches.
    prices, ours = theirs(year), clear(year).price[:, : 48 * DAYS]
    slow = seconds(lambda: theirs(year)) / (48 * DAYS)
    quick = min(seconds(lambda: clear(year)) for _ in range(5)) / year.demand.shape[1]
    print(f"For each half-hour: PyPSA {1e3 * slow:.1f} ms, ours {1e6 * quick:.2f} µs")
    apart = np.abs(grid.nearest(prices) - grid.nearest(ours))
    return all(
        [
            report("Times as fast as PyPSA", slow / quick, at_least=1000),
            report("Prices within two steps of PyPSA's, %", 100 * (apart <= 2).mean(), at_least=99),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
