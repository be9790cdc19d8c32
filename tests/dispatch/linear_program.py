"""The same half-hours as a linear program, on the offers' exact prices, solved by HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

# Load is shed only after every offer, so it costs far more than the cap that it is priced at.
SHED_COST = 1e6


def solve(market, price):
    """The cost of generation in $, the MWh shed, and prices by region and half-hour."""
    (count, length), network = market.demand.shape, market.network
    regions = np.eye(count)
    first, second, kept = (
        regions[:, network.senders],
        regions[:, network.receivers],
        1 - network.losses,
    )
    columns = [
        regions[:, market.bands["region"]],
        regions,
        kept * second - first,
        kept * first - second,
    ]
    cost = np.r_[price, np.full(count, SHED_COST), np.zeros(2 * len(kept))]
    most = [
        np.r_[market.available[0], np.full(count, np.inf), market.limits[:, :, time].T.ravel()]
        for time in range(length)
    ]
    solved = linprog(
        np.tile(cost, length),
        A_eq=sparse.block_diag([np.hstack(columns)] * length),
        b_eq=market.demand.T.ravel(),
        bounds=np.column_stack([np.zeros(len(cost) * length), np.concatenate(most)]),
        method="highs",
    )
    assert solved.success
    mwh = solved.x.reshape(length, -1).sum(axis=0) / 2
    prices = np.minimum(solved.eqlin.marginals.reshape(length, count).T, market.cap[0])
    return mwh[: len(price)] @ price, mwh[len(price) : len(price) + count].sum(), prices
