"""Offers: each station's bands, and the mark-ups and link limits of each half-hour."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.conditions import Conditions
from hedging.calculations.dispatch.fleet import Fleet, Service
from hedging.calculations.dispatch.market import Market, bands_at
from hedging.calculations.dispatch.outages import SPELLS, Outages
from hedging.calculations.dispatch.parameters import Key, Values
from hedging.calculations.simulations import Floats
from marketdata.price_settings import FLOOR

# The middles of a station's ten main bands, from its cheapest MW to its dearest.
LADDER = (np.arange(10) + 0.5) / 10
# Coal's cheap bands, as multiples of the certificate price, and every station's dearest, in $/MWh.
CHEAP, WITHHELD = np.linspace(-1, 0.3, 4), np.array([300, 500, 2000, 15_000])
# The share of wind and solar that is offered at or below each multiple of the certificate price.
RENEWABLE = np.array([[-1.6, -1.1, -0.7, 0], [0, 0.45, 0.9, 1]])
# A spike's mark-up, as a power of e: its rise as spare capacity falls, and its greatest.
SPIKE_SLOPE, SPIKE_MOST = 30, 3.5
# The standard deviation of what chance adds to spare capacity, as a share of capacity.
CHANCE = 0.06
# The share of the drift from the middle to the end of the fitted days that is taken to last.
LASTING_DRIFT = 0.6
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


@dataclass
class Offers:
    """How a fleet offers, given its costs and the parameters' values."""

    fleet: Fleet
    costs: Floats
    values: Values
    # By region: the mean tightness of the fitted days.
    usual: Floats

    def __getitem__(self, name: str) -> float:
        return self.values[Key(name)]

    def regional(self, name: str) -> Floats:
        return np.array([self.values.get(Key(name, region), 1.0) for region in self.fleet.regions])

    def by_way(self, name: str) -> Floats:
        return np.array([self.values[Key(name, *way)] for way in self.fleet.ways]).reshape(-1, 2, 1)

    @cached_property
    def bands(self) -> np.ndarray:
        fleet, count = self.fleet, len(self.costs)
        coal, hydro = fleet.type == "coal", fleet.type == "hydro"
        size = np.maximum(fleet.unit_mw, 1e-9)
        flat = fleet.yearly_mwh / 8766 / fleet.units * self.regional("hydro_must_run")[fleet.region]
        floor = np.minimum(np.maximum(fleet.min_mw, hydro * flat) / size, 1)
        cheap = np.minimum(coal * self.regional("coal_cheap")[fleet.region], 1 - floor)
        rest = 1 - floor - cheap
        parts = [
            (floor, np.array([FLOOR])),
            (cheap, CHEAP * self["certificate_price"]),
            (rest * (1 - self["withheld"]), self._ladders(coal, hydro)),
            (rest * self["withheld"], WITHHELD),
        ]
        price = np.hstack([np.broadcast_to(p, (count, p.shape[-1])) for _, p in parts])
        share = np.hstack([np.tile(s[:, None] / p.shape[-1], p.shape[-1]) for s, p in parts])
        station = np.repeat(np.arange(count), price.shape[1])
        return bands_at(station, fleet.region[station], share.ravel(), price.ravel())

    def _ladders(self, coal: np.ndarray, hydro: np.ndarray) -> Floats:
        region, bend = self.fleet.region, self["coal_bend"]
        low = grid.log(np.where(coal, self.regional("coal_low")[region], self["gas_low"]))
        high = grid.log(np.where(coal, self.regional("coal_high")[region], self["gas_high"]))
        square = LADDER * LADDER
        climb = np.where(coal[:, None], LADDER * (1 - bend + bend * square), square)
        burnt = self.costs[:, None] * grid.exp(low[:, None] + (high - low)[:, None] * climb)
        water = self.regional("water_value")[region, None]
        released = water * grid.exp(self["hydro_spread"] * (2 * LADDER - 1))
        return np.where(hydro[:, None], released, burnt)

    @cached_property
    def shape(self) -> Floats:
        prices, shares = RENEWABLE
        return np.asarray(np.interp(grid.prices(), prices * self["certificate_price"], shares))

    @cached_property
    def hourly(self) -> Floats:
        keys = [Key("hourly", r, None, hour) for r in self.fleet.regions for hour in range(24)]
        return np.repeat([self.values[key] for key in keys], 2).reshape(-1, 48)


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
        daily += offers.regional("drift") * np.reshape(drift, (-1, 1))
        mark_up = weather.rise * (offers["ramp"] / capacity)[:, :, None] + offers.hourly
        # Mark-ups are rounded to a step at the end, so single precision loses nothing.
        self.mark_up = _by_region(grid.DENSITY * (mark_up + daily[:, :, None]))
        self.residual = _by_region(weather.residual)
        self.demand = _by_time(weather.demand - offers.regional("other_supply")[:, None])
        self.renewable = _by_time(weather.wind + weather.solar)
        lost = offers.by_way("link_derating") + offers.by_way("link_midday") * weather.sun.ravel()
        self.open = np.asfortranarray(np.clip(1 - lost, 0, 1))

    def market(self, outages: Outages) -> Market:
        offers, fleet, pools = self.offers, self.offers.fleet, self.service.pools
        firm = fleet.by_region(outages.available) + fleet.imports(outages.limits)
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
            self.open, self.cap, offers.bands, outages.available, offers.shape,
            pools if fleet.stores else None, outages.limits,
        )  # fmt: skip


def _by_region(values: Floats) -> Floats:
    by_region = np.ascontiguousarray(values.transpose(1, 0, 2), np.float32)
    return by_region.reshape(len(by_region), -1)


def _by_time(values: Floats) -> Floats:
    """Also by region and half-hour, but with each half-hour's regions side by side in memory."""
    return values.transpose(0, 2, 1).reshape(-1, values.shape[1]).T
