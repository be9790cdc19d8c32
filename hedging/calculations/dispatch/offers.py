"""How stations offer: their bands' prices, and the MW in each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.fleet import QUARTERS, Fleet
from hedging.calculations.dispatch.market import bands_at
from hedging.calculations.dispatch.parameters import Key, Values
from hedging.calculations.simulations import Floats
from marketdata.price_settings import FLOOR

# The middles of a station's ten main bands, from its cheapest MW to its dearest.
LADDER = (np.arange(10) + 0.5) / 10
# Coal's cheap bands, as multiples of the certificate price, and every station's dearest, in $/MWh.
CHEAP, WITHHELD = np.linspace(-1, 0.3, 4), np.array([300, 500, 2000, 15_000])
# The share of wind and solar that is offered at or below each multiple of the certificate price.
RENEWABLE = np.array([[-1.6, -1.1, -0.7, 0], [0, 0.45, 0.9, 1]])
# A station's MW fall into three tiers, which the market takes as three suppliers.
TIERS = MUST_RUN, LOW, MAIN = range(3)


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
        return np.array([self.values[Key(name, *way)] for way in self.fleet.ways]).reshape(-1, 2)

    @cached_property
    def must_run(self) -> Floats:
        """By station: the share of its MW that is offered at the floor."""
        fleet = self.fleet
        flat = fleet.yearly_mwh / 8766 / fleet.units * self.regional("hydro_must_run")[fleet.region]
        mw = np.maximum(fleet.min_mw, (fleet.type == "hydro") * flat)
        return np.asarray(np.minimum(mw / np.maximum(fleet.unit_mw, 1e-9), 1))

    def tiers(self, available: Floats, usual: Floats) -> Floats:
        """Each day's MW by station, as MW by tier and then station.

        Coal's owners have contracts to cover. So while units are out, a region's other coal units
        offer more near $0, and they offer less when more than the `usual` MW are running.
        """
        mw = np.zeros((len(available), len(TIERS), len(self.costs)))
        mw[:, MUST_RUN] = available * self.must_run
        mw[:, MAIN] = available - mw[:, MUST_RUN]
        for region in self.fleet.with_type("coal"):
            coal = self.fleet.coal_in(region)
            floor, above, running = self.must_run[coal], mw[:, MAIN, coal], available[:, coal]
            cheap = np.minimum(self.values[Key("coal_cheap", region)], 1 - floor)
            replaced = self["coal_cover"] * (usual[:, coal] - running) * (floor + cheap)
            share = (running * cheap + replaced).sum(axis=1) / np.maximum(above.sum(axis=1), 1e-9)
            mw[:, LOW, coal] = low = above * share.clip(0, 1)[:, None]
            mw[:, MAIN, coal] = above - low
        return mw.reshape(len(mw), -1)

    @cached_property
    def bands(self) -> np.ndarray:
        """Shares of the columns of `tiers`."""
        fleet, count = self.fleet, len(self.costs)
        coal, hydro, withheld = fleet.type == "coal", fleet.type == "hydro", self["withheld"]
        parts = [
            (MUST_RUN, self.must_run > 0, np.array([FLOOR])),
            (LOW, coal, CHEAP * self["certificate_price"]),
            (MAIN, np.full(count, 1 - withheld), self._ladders(coal, hydro)),
            (MAIN, np.full(count, withheld), WITHHELD),
        ]
        price = np.hstack([np.broadcast_to(p, (count, p.shape[-1])) for _, _, p in parts])
        share = np.hstack([np.tile(s[:, None] / p.shape[-1], p.shape[-1]) for _, s, p in parts])
        tier = np.hstack([np.full(p.shape[-1], tier) for tier, _, p in parts])
        column = tier * count + np.arange(count)[:, None]
        region = np.repeat(fleet.region, len(tier))
        return bands_at(column.ravel(), region, share.ravel(), price.ravel())

    @cached_property
    def tier_types(self) -> np.ndarray:
        """The fuel type of each column of `tiers`."""
        return np.tile(self.fleet.type, len(TIERS))

    def output(self, energy: Floats, fuel_type: str) -> Floats:
        """By region: one fuel type's MWh, given those of each column of `tiers`."""
        by_station = (energy * (self.tier_types == fuel_type)).reshape(len(TIERS), -1).sum(axis=0)
        return self.fleet.by_region(by_station)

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

    @cached_property
    def quarterly(self) -> Floats:
        keys = [Key("quarterly", r, quarter=n) for r in self.fleet.regions for n in QUARTERS]
        return np.array([self.values[key] for key in keys]).reshape(-1, len(QUARTERS))
