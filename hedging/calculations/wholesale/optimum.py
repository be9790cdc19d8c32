"""The volumes with the least tail mean, free of any rule: a linear program."""

import numpy as np
import scipy
from scipy import sparse

from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.search import Costs
from marketdata.portable import dot
from workings import Refusal


def tail_mean(costs: Floats, share: float) -> float:
    """The mean of the costs beyond the percentile `share`: the conditional value at risk."""
    size = _tail_size(len(costs), share)
    weights = np.clip(size - np.arange(len(costs)), 0, 1)
    return float(dot(np.sort(costs)[::-1], weights) / size)


def least_tail_mean(costs: Costs, share: float, tried: Floats, required: Floats) -> Floats:
    """Volumes by product and quarter.

    They stay within the volumes and the total cover that the rules `tried` reach, since a contract
    priced below its simulated payout would otherwise be bought without limit.

    Only the dearest simulations bear on the answer. The program starts with those of the first
    strategy, and takes in any other that its answer pushes into the tail, until there is none.
    """
    count, size = len(costs.unhedged), _tail_size(len(costs.unhedged), share)
    limits = np.minimum(tried.min(axis=0), 0), tried.max(axis=0), tried.sum(axis=1).max(axis=0)
    held, volumes, threshold = np.zeros(count, dtype=bool), tried[0], -np.inf
    while True:
        outside = np.where(held, -np.inf, costs.hedged(volumes))
        if not (outside > threshold + 1e-7).any():
            return volumes
        held[np.argsort(outside, kind="stable")[-2 * int(size + 1) :]] = True
        volumes, threshold = _solve(costs.among(held), size, limits, required)


def _tail_size(count: int, share: float) -> float:
    return max((1 - share) * count, 1.0)


def _solve(
    costs: Costs, size: float, limits: tuple[Floats, Floats, Floats], required: Floats
) -> tuple[Floats, float]:
    """Variables are the volumes, a threshold, and each simulation's cost above the threshold."""
    lowest, highest, most_cover = limits
    count, quarters = len(costs.unhedged), len(required)
    # In units of the greatest cover, a load of any size gives the solver the same numbers.
    unit = float(np.abs(most_cover).max()) or 1.0
    cover, bound = np.tile(np.eye(quarters), len(lowest)), np.isfinite(required)
    rows = sparse.block_array(
        [
            [
                sparse.csr_array(costs.per_mw.T * unit),
                -np.ones((count, 1)),
                -sparse.eye_array(count),
            ],
            [sparse.csr_array(np.vstack([cover, -cover[bound]])), None, None],
        ]
    )
    solved = scipy.optimize.linprog(
        np.r_[np.zeros(lowest.size), 1, np.full(count, 1 / size)],
        A_ub=rows,
        b_ub=np.r_[-costs.unhedged, most_cover / unit, -required[bound] / unit],
        bounds=np.column_stack(
            [
                np.r_[lowest.ravel() / unit, -np.inf, np.zeros(count)],
                np.r_[highest.ravel() / unit, np.full(count + 1, np.inf)],
            ]
        ),
    )
    if not solved.success:
        raise Refusal("The reference strategy could not be solved. Turn the search off.", "search")
    return solved.x[: lowest.size].reshape(lowest.shape) * unit, float(solved.x[lowest.size])
