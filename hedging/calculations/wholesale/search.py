"""Every hedge rule on every simulation, as one matrix product.

A *rule* is a base percentile, a peak percentile (NaN for no peak contracts) and a cap fraction.
A *strategy* is its volumes, by product and quarter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.rows import SIZED_BY
from hedging.calculations.wholesale.totals import Totals
from marketdata.portable import dot, on_grid

# The steps between the percentiles and the cap fractions tried, in percentage points.
STEPS = {"standard": (5, 10), "fine": (2, 2)}
MOST_CAP_COVER = 150
# Costs worked out at a time, so that they are ranked while still in the processor's cache.
BATCH = 2**14


@dataclass
class Costs:
    """Cost per MWh in each simulation: unhedged, and for each MW by product and quarter."""

    unhedged: Floats
    per_mw: Floats

    @classmethod
    def of(cls, market: Market, totals: Totals) -> "Costs":
        net = [
            float(market.prices[quarter][product]) * hours[product]
            - totals.payout[quarter][product]
            if product in market.prices[quarter]
            else np.zeros(len(totals.energy))
            for product in PRODUCTS
            for quarter, hours in totals.hours.items()
        ]
        return cls(totals.spot_cost / totals.energy, np.array(net) / totals.energy)

    def among(self, simulations: np.ndarray) -> "Costs":
        return Costs(self.unhedged[simulations], self.per_mw[:, simulations])

    def hedged(self, strategy: Floats) -> Floats:
        return np.asarray(self.unhedged + dot(strategy.ravel(), self.per_mw.T))

    def means(self, strategies: Floats) -> Floats:
        flat = strategies.reshape(len(strategies), -1)
        return np.asarray(self.unhedged.mean() + dot(flat, self.per_mw.mean(axis=1)))

    def percentiles(self, strategies: Floats, share: float) -> Floats:
        """Each strategy's WEC, right to a hundredth of a cent and the same on every processor."""
        bits = (53 - len(self.per_mw).bit_length()) // 2
        terms, flat = (
            on_grid(self.per_mw, bits),
            on_grid(strategies.reshape(len(strategies), -1), bits),
        )
        position = share * (len(self.unhedged) - 1)
        below, size = int(position), max(BATCH // len(self.unhedged), 1)
        found = []
        for first in range(0, len(flat), size):
            costs = flat[first : first + size] @ terms
            costs += self.unhedged
            costs.partition(below, axis=1)
            low = costs[:, below]
            high = costs[:, below + 1 :].min(axis=1) if position > below else low
            found.append(low + (high - low) * (position - below))
        return np.concatenate(found, dtype=np.float64)


def grid(step: int, cap_step: int) -> Floats:
    """No peak contracts take the place of a peak percentile of 0. They come first, to win a tie."""
    shares = np.arange(0, 101, step) / 100
    caps = np.arange(0, MOST_CAP_COVER + 1, cap_step) / 100
    peak, base, cap = np.meshgrid(np.r_[np.nan, shares[1:]], shares, caps, indexing="ij")
    return np.column_stack([base.ravel(), peak.ravel(), cap.ravel()])


def rule_in_force(inputs: WholesaleInputs) -> Floats:
    peak = np.nan if inputs.peak_percentile is None else float(inputs.peak_percentile)
    return np.array([float(inputs.base_percentile), peak, float(inputs.cap_fraction)])


def required_cover(inputs: WholesaleInputs, quarters: list[str], levels: Levels) -> Floats:
    required = np.full(len(quarters), -np.inf)
    for row in inputs.obligations:
        at = quarters.index(row.quarter)
        own = (
            levels.quarter_peaks[at] if inputs.obligation_basis == "quarter" else levels.annual_peak
        )
        required[at] = own if row.peak_mw is None else float(row.peak_mw)
    return required


def held_fixed(inputs: WholesaleInputs, quarters: list[str]) -> Floats:
    """What no rule may vary: parameters, then volumes, by product and quarter. NaN is free."""
    given: list[list[list[Any]]] = [
        [[inputs.own_rule(quarter, name) for quarter in quarters] for name in SIZED_BY.values()],
        [[inputs.sizing(quarter, product)[1] for quarter in quarters] for product in PRODUCTS],
    ]
    return np.array(
        [[[np.nan if n is None else float(n) for n in row] for row in part] for part in given]
    )


def strategies(
    rules: Floats, levels: Levels, cap_basis: str, required: Floats, fixed: Floats | None = None
) -> Floats:
    """Volumes by rule, product and quarter."""
    shares, typed = np.full((2, 3, len(levels.quarter_peaks)), np.nan) if fixed is None else fixed

    def unless(given: Floats, free: Floats) -> Floats:
        return free if np.isnan(given).all() else np.where(np.isnan(given), free, given)

    def level(read: Callable[[Floats], Floats], product: int) -> Floats:
        """NaN where there is no share, and so no contract."""
        free, own = (
            np.where(np.isnan(share)[:, None], np.nan, read(np.nan_to_num(share)))
            for share in (rules[:, product], shares[product])
        )
        return unless(own.diagonal(), free)

    base = unless(typed[0], level(levels.base, 0))
    peak = unless(typed[1], np.fmax(level(levels.peak, 1) - base, 0))
    highest = levels.annual_peak if cap_basis == "year" else levels.quarter_peaks
    cover = unless(shares[2], rules[:, 2:]) * highest
    caps = unless(typed[2], np.maximum(cover - base - peak, 0))
    return np.stack([base, peak, np.maximum(caps, required - base - peak)], axis=1)
