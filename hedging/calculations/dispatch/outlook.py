"""Offers on given days: each half-hour's mark-ups and link limits, and so the market to clear."""

import numpy as np

from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.conditions import Conditions
from hedging.calculations.dispatch.fleet import Fleet, Service, quarters_of
from hedging.calculations.dispatch.market import Market
from hedging.calculations.dispatch.offers import Offers
from hedging.calculations.dispatch.outages import SPELLS, Outages
from hedging.calculations.simulations import Floats

# A spike's mark-up, as a power of e: its rise as spare capacity falls, and its greatest.
SPIKE_SLOPE, SPIKE_MOST = 15, 3.5
# The standard deviation of what chance adds to spare capacity, as a share of capacity. It is wide,
# since real spikes follow faults and constraints that the model lacks more than they follow demand.
CHANCE = 0.3
# The share of the drift from the middle to the end of the fitted days that is taken to last.
LASTING_DRIFT = 0.7
# These draw on the same gas and water, so a tight fortnight in one is dear in all.
SOUTH = ("VIC1", "SA1", "TAS1")


def tightness(fleet: Fleet, service: Service, weather: Conditions) -> Floats:
    """By day and region: the last fortnight's residual demand, as a share of capacity."""
    south = np.isin(fleet.regions, SOUTH)
    lately, capacity = (
        np.where(south, mw[:, south].sum(axis=1, keepdims=True), mw)
        for mw in (weather.lately, service.capacity)
    )
    return np.asarray(lately / np.maximum(capacity, 1))


class Outlook:
    """Offers that meet one run of days, ready for any outages."""

    def __init__(
        self,
        offers: Offers,
        service: Service,
        weather: Conditions,
        cap: Floats,
        drift: Floats | float = LASTING_DRIFT,
    ) -> None:
        self.offers, self.service, self.cap = offers, service, cap
        capacity = np.maximum(service.capacity, 1)
        daily = offers.regional("lasting") * (
            tightness(offers.fleet, service, weather) - offers.usual
        )
        daily += offers["drift"] * np.reshape(drift, (-1, 1))
        daily += offers.quarterly.T[quarters_of(service.days) - 1]
        mark_up = weather.rise * (offers["ramp"] / capacity)[:, :, None] + offers.hourly
        # Mark-ups are rounded to a step at the end, so single precision loses nothing.
        self.mark_up = _by_region(grid.DENSITY * (mark_up + daily[:, :, None]))
        self.residual = _by_region(weather.residual)
        self.demand = _by_time(weather.demand - offers.regional("other_supply")[:, None])
        self.renewable = _by_time(weather.wind + weather.solar)
        lost = offers.by_way("link_midday")[:, :, None] * weather.sun.ravel()
        self.open = np.asfortranarray(np.clip(1 - lost, 0, 1))

    def market(self, outages: Outages) -> Market:
        offers, fleet, pools = self.offers, self.offers.fleet, self.service.pools
        lost = offers.by_way("link_derating") * outages.constraints
        limits = outages.limits * np.maximum(1 - lost, 0)
        firm = fleet.by_region(outages.available) + fleet.imports(limits)
        firm = np.maximum(firm + pools["mw"].sum(axis=2), 1).T
        slope = grid.DENSITY * SPIKE_SLOPE
        edge = offers.regional("scarcity")[:, None] - 1 + CHANCE * outages.chance
        steps = np.repeat((slope / firm).astype(np.float32), 48, axis=1)
        steps *= self.residual
        by_spell = (slope * edge).astype(np.float32).transpose(1, 0, 2).reshape(len(firm), -1)
        steps += np.repeat(by_spell, 48 // SPELLS, axis=1)
        steps.clip(0, grid.DENSITY * SPIKE_MOST, out=steps)
        steps += self.mark_up
        steps.clip(grid.LEAST_MARK_UP, grid.MOST_MARK_UP, out=steps)
        return Market(
            self.demand, self.renewable, np.rint(steps, out=steps).astype(np.int16), fleet.network,
            self.open, self.cap, offers.bands, offers.tiers(outages.available, self.service.usual),
            offers.shape, pools if fleet.stores else None, limits,
        )  # fmt: skip


def _by_region(values: Floats) -> Floats:
    by_region = np.ascontiguousarray(values.transpose(1, 0, 2), np.float32)
    return by_region.reshape(len(by_region), -1)


def _by_time(values: Floats) -> Floats:
    """Also by region and half-hour, but with each half-hour's regions side by side in memory."""
    return values.transpose(0, 2, 1).reshape(-1, values.shape[1]).T
