"""Each simulation reduced to a few sums a quarter. Cost is linear in the volumes given these."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.market import Market
from workings import Refusal


@dataclass
class Totals:
    """`hours` and `payout` are by quarter, then product. Arrays run over simulations."""

    energy: Floats
    spot_cost: Floats
    hours: dict[str, dict[str, float]]
    # The floating side of one megawatt of the contract, in dollars.
    payout: dict[str, dict[str, Floats]]


def reduce(market: Market, strike: float, path: str = "profile") -> Totals:
    simulations, length = market.simulations, market.simulations.hours
    energy = market.load.sum(axis=1, dtype=np.float64)[simulations.load_row] * length
    if (energy <= 0).any():
        raise Refusal("This load takes no energy over the year, so it has no cost per MWh.", path)
    return Totals(
        energy,
        simulations.price_times(market.load) * length,
        simulations.contract_hours(market.peak),
        simulations.payouts(market.peak, strike),
    )
