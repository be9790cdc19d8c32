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
        self.mark_up = _by_region(grid.DENSITY * (mark_up + daily[:, :, None]), np.float32)
        self.residual = _by_region(weather.residual, np.float32)
        self.demand = _by_region(weather.demand - offers.regional("other_supply")[:, None])
        self.renewable = _by_region(weather.wind + weather.solar)
        lost = offers.by_way("link_derating") + offers.by_way("link_midday") * weather.sun.ravel()
        self.open = np.clip(1 - lost, 0, 1).reshape(-1, 2, len(cap), 48)

    def market(self, outages: Outages) -> Market:
        offers, fleet, pools = self.offers, self.offers.fleet, self.service.pools
        firm = fleet.by_region(outages.available) + fleet.imports(outages.limits)
        firm = np.maximum(firm + pools["mw"].sum(axis=2), 1).T
        shape, slope = (*firm.shape, SPELLS, -1), grid.DENSITY * SPIKE_SLOPE
        edge = offers.regional("scarcity")[:, None] - 1 + CHANCE * outages.chance
        steps = self.residual.reshape(shape) * (slope / firm)[:, :, None, None].astype(np.float32)
        steps += (slope * edge).transpose(1, 0, 2)[..., None].astype(np.float32)
        steps = steps.reshape(self.mark_up.shape).clip(0, grid.DENSITY * SPIKE_MOST)
        steps = np.rint(steps + self.mark_up).clip(grid.LEAST_MARK_UP, grid.MOST_MARK_UP)
        limits = self.open * outages.limits.transpose(1, 2, 0)[..., None]
        return Market(
            self.demand, self.renewable, steps.astype(np.int16), fleet.network,
            limits.reshape(-1, 2, steps.shape[1]), self.cap, offers.bands, outages.available,
            offers.shape, pools if fleet.stores else None,
        )  # fmt: skip


def _by_region(values: Floats, kind: type = np.float64) -> Floats:
    by_region: Floats = np.ascontiguousarray(values.transpose(1, 0, 2), kind)
    return by_region.reshape(len(by_region), -1)
