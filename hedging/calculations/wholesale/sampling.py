"""The WEC's sampling error. Simulations share their sets, so whole sets are resampled."""

import numpy as np

from hedging.calculations.simulations import Floats
from workings import Quantity, Result
from workings.units import PER_MWH

RESAMPLES = 400
HOW = f"over {RESAMPLES} resamples of whole demand sets and whole outage sets."


def report_error(result: Result, costs: Floats, sets: Floats, share: float) -> list[Quantity]:
    """The standard error, and the ends of a 95% interval."""
    wecs = resampled(costs, sets, share)
    low, high = np.quantile(wecs, [0.025, 0.975])
    return [
        result.found(label, value, PER_MWH, how=f"{measure} of the WEC {HOW}", name=name)
        for name, label, value, measure in [
            ("wec_error", "Sampling error", wecs.std(ddof=1), "The standard deviation"),
            ("wec_low", "Low end of the WEC's 95% interval", low, "The 2.5th percentile"),
            ("wec_high", "High end of the WEC's 95% interval", high, "The 97.5th percentile"),
        ]
    ]


def resampled(costs: Floats, sets: Floats, share: float) -> Floats:
    """The percentile of each resample, in which a simulation counts once for each pair drawn."""
    random, order = np.random.default_rng(0), np.argsort(costs, kind="stable")
    weights = np.ones((RESAMPLES, len(costs)), dtype=np.int32)
    for numbers in sets[order].T:
        names, which = np.unique(numbers, return_inverse=True)
        drawn = random.multinomial(len(names), np.full(len(names), 1 / len(names)), RESAMPLES)
        weights *= drawn.astype(np.int32)[:, which]
    # Imported simulations need not have every pair, so a resample can be empty.
    running = weights[weights.any(axis=1)].cumsum(axis=1)
    position = share * (running[:, -1:] - 1)
    low, high = (
        costs[order][(running <= rank).sum(axis=1)]
        for rank in (np.floor(position).astype(int), np.ceil(position).astype(int))
    )
    return np.asarray(low + (high - low) * (position[:, 0] % 1))
