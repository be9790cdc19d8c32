from collections.abc import Mapping

import numpy as np

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.volumes import Volumes
from workings import Quantity, Result, Series

MOST_POINTS = 550


def hedged_against_unhedged(result: Result, hedged: Quantity, unhedged: Quantity) -> None:
    with_contracts, without = (np.array(c.values, dtype=np.float64) for c in (hedged, unhedged))
    ranks = np.linspace(0, len(without) - 1, min(len(without), MOST_POINTS)).round().astype(int)
    order = np.argsort(without, kind="stable")[ranks]
    result.chart(
        "Hedged and unhedged cost in each simulation",
        "Simulation, from lowest unhedged cost to highest",
        "Cost ($/MWh)",
        [
            Series("Hedged", ranks + 1, with_contracts[order], "points"),
            Series("Unhedged", ranks + 1, without[order]),
        ],
    )


def contract_volumes(result: Result, volumes: Volumes) -> None:
    series = [
        Series(p.capitalize(), volumes, [v[p] for v in volumes.values()], "bar") for p in PRODUCTS
    ]
    result.chart(
        "Contract volumes by quarter", "Quarter", "Volume (MW)", series, stacked=True, places=1
    )


def cost_against_risk(
    result: Result, means: Floats, wecs: Floats, marked: Mapping[str, Floats], share: float
) -> None:
    """`marked` holds some strategies' costs in each simulation. The first rule is in force."""
    risks = wecs - means
    near = np.flatnonzero(wecs <= max(np.median(wecs), wecs[0]))
    near = near[np.argsort(risks[near], kind="stable")]
    # The frontier: rules that no other beats on both cost and risk.
    lowest = np.minimum.accumulate(means[near])
    frontier = near[np.diff(lowest, prepend=np.inf) < 0]
    sample, frontier = (rules[:: len(rules) // MOST_POINTS + 1] for rules in (near, frontier))
    result.chart(
        "Cost against risk for the hedge rules tried",
        "Risk: the WEC less the mean cost ($/MWh)",
        "Mean cost ($/MWh)",
        [
            Series("Other rules", risks[sample].round(3), means[sample], "points"),
            Series("Frontier", risks[frontier].round(3), means[frontier]),
            *(
                Series(name, [round(np.quantile(c, share) - c.mean(), 3)], [c.mean()], "points")
                for name, c in marked.items()
            ),
        ],
        note="A rule's WEC is its mean cost plus its risk. A sample of the better rules is drawn.",
    )


def average_day(result: Result, market: Market, volumes: Volumes) -> None:
    simulations = market.simulations
    steps = round(24 / simulations.hours)
    cover = {product: np.zeros(len(market.peak)) for product in PRODUCTS}
    for quarter, span in simulations.quarters.items():
        for product in PRODUCTS:
            cover[product][span] = float(volumes[quarter][product])
    cover["peak"] *= market.peak
    times = [str(start)[11:16] for start in simulations.starts[:steps]]
    days = market.load.reshape(len(market.load), -1, steps)
    result.chart(
        "An average day's load against its cover",
        "Start of interval, market time",
        "Load and cover (MW)",
        [
            *(
                Series(p.capitalize(), times, cover[p].reshape(-1, steps).mean(0), "area")
                for p in PRODUCTS
            ),
            Series("Average load", times, days.mean(axis=(0, 1), dtype=np.float64)),
            Series(
                "Highest load, median set", times, np.median(days.max(axis=1), axis=0), "dashed"
            ),
        ],
        stacked=True,
        places=1,
    )
