"""The fleet as arrays, and what of it is in service on given days."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.fleet_rows import Farm, Fuel, Link, Station, Store, number
from hedging.calculations.dispatch.market import POOL, Network
from hedging.calculations.dispatch.parameters import DEFINITIONS, Key
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times, months_of
from marketdata.growth import SEASONS

# A store that lasts longer than this many hours is pooled with the long ones.
SHORT_HOURS = 5
QUARTERS = (1, 2, 3, 4)


def quarters_of(days: Times) -> np.ndarray:
    return (months_of(days) + 2) // 3


@dataclass
class ByDay:
    """Arrays whose first axis is the day."""

    def on(self, days: Any) -> Any:
        return replace(self, **{f.name: getattr(self, f.name)[days] for f in fields(self)})


@dataclass
class Service(ByDay):
    """What is in service on each day, before outages."""

    days: Times
    # MW of one unit, by station.
    rating: Floats
    # MW by station, after its average share of outages and maintenance.
    usual: Floats
    # MW by link and way.
    limits: Floats
    pools: np.ndarray
    # By region: MW of stations after their usual outages, with all that links can bring in.
    capacity: Floats
    # By region: MWh that hydro's water yields.
    water: Floats


class Fleet:
    def __init__(
        self,
        regions: list[str],
        fuels: Sequence[Fuel],
        stations: Sequence[Station],
        farms: Sequence[Farm],
        stores: Sequence[Store],
        links: Sequence[Link],
    ) -> None:
        # In order of name, so that the order of rows cannot move a last digit.
        self.regions, self.stations = regions, sorted(stations, key=lambda row: row.station)
        self.farms = sorted(farms, key=lambda row: row.farm)
        self.stores = sorted(stores, key=lambda row: row.store)
        self.links = sorted(links, key=lambda row: row.link)
        named = {row.fuel.casefold(): row for row in fuels}
        self.fuels = [named[row.fuel.casefold()] for row in self.stations]
        self.type = np.array([fuel.type for fuel in self.fuels])
        self.region = np.array([regions.index(row.region) for row in self.stations])
        self.units = np.array([row.units for row in self.stations])
        self.unit_mw, self.min_mw = self.column("mw"), self.column("min_mw")
        self.yearly_mwh = 1000 * self.column("energy_gwh")
        # Links between the same two regions act as one.
        self.pairs = sorted({self._ends(row) for row in links})
        self.pair_of = [self.pairs.index(self._ends(row)) for row in self.links]
        ends = np.array(self.pairs, dtype=np.int64).reshape(-1, 2)
        sizes = np.array([float(row.forward_mw) + float(row.reverse_mw) for row in self.links])
        lost = sizes * [number(row.loss) for row in self.links]
        losses = self.by_pair(lost[None])[0] / np.maximum(self.by_pair(sizes[None])[0], 1e-9)
        self.network = Network(ends[:, 0], ends[:, 1], losses)
        self.ways = [(regions[a], regions[b]) for pair in self.pairs for a, b in (pair, pair[::-1])]

    def _ends(self, link: Link) -> tuple[int, int]:
        first, second = sorted(map(self.regions.index, (link.from_region, link.to_region)))
        return first, second

    def column(self, name: str, blank: float = 0.0) -> Floats:
        return np.array([number(getattr(row, name), blank) for row in self.stations])

    def costs(self, *, past: bool) -> Floats:
        """Each station's $/MWh at its region's reference node."""
        prices = [number(None if past else row.price, number(row.past_price)) for row in self.fuels]
        running = self.column("heat_rate") * prices + self.column("variable_cost")
        return np.asarray(running / self.column("loss_factor", 1))

    def by_region(self, values: Floats) -> Floats:
        """Sums over the last axis, which is the station."""
        sums = [values[..., self.region == n].sum(axis=-1) for n in range(len(self.regions))]
        return np.stack(sums, axis=-1)

    def by_pair(self, values: Floats) -> Floats:
        """Sums over the second axis, which is the link."""
        sums = np.zeros((len(values), len(self.pairs), *values.shape[2:]))
        for link, pair in enumerate(self.pair_of):
            sums[:, pair] += values[:, link]
        return sums

    def imports(self, limits: Floats) -> Floats:
        """MW that links can bring to each region, given limits by day, pair and way."""
        total = np.zeros((len(limits), len(self.regions)))
        for pair, (first, second) in enumerate(self.pairs):
            total[:, second] += limits[:, pair, 0]
            total[:, first] += limits[:, pair, 1]
        return total

    def with_type(self, fuel_type: str) -> list[str]:
        return [self.regions[n] for n in np.unique(self.region[self.type == fuel_type])]

    def coal_in(self, region: str) -> np.ndarray:
        return np.flatnonzero((self.type == "coal") & (self.region == self.regions.index(region)))

    def keys(self) -> list[Key]:
        """Every parameter that this fleet has."""
        places: dict[str, list[tuple[Any, ...]]] = {
            "market": [()],
            "region": [(region,) for region in self.regions],
            "coal": [(region,) for region in self.with_type("coal")],
            "hydro": [(region,) for region in self.with_type("hydro")],
            "link": list(self.ways),
            "hour": [(region, None, hour) for region in self.regions for hour in range(24)],
            "quarter": [(region, None, None, n) for region in self.regions for n in QUARTERS],
        }
        return [Key(name, *at) for name, each in DEFINITIONS.items() for at in places[each.scope]]

    def farm_mw(self, technology: str, days: Times) -> Floats:
        """By day and region."""
        mw = np.zeros((len(days), len(self.regions)))
        for row in self.farms:
            if row.technology == technology:
                mw[:, self.regions.index(row.region)] += row.capacity(days)
        return mw

    def service(self, days: Times) -> Service:
        running = np.array([row.in_service(days) for row in self.stations]).T
        summer = [number(row.summer_mw, float(row.mw)) for row in self.stations]
        rating = np.where(
            np.isin(months_of(days), SEASONS["summer"])[:, None], summer, self.unit_mw
        )
        whole = running * (1 - self.column("derating"))
        limits = np.zeros((len(days), len(self.links), 2))
        for index, row in enumerate(self.links):
            ways = [float(row.forward_mw), float(row.reverse_mw)]
            forwards = self.regions.index(row.from_region) < self.regions.index(row.to_region)
            limits[row.in_service(days), index] = ways if forwards else ways[::-1]
        sound = whole * self.units * (1 - self.column("outage_rate"))
        capacity = self.by_region(sound * self.unit_mw) + self.imports(self.by_pair(limits))
        usual = sound * rating * (1 - self.column("maintenance_days") / 365)
        water = self.by_region(running * self.yearly_mwh / 365.25)
        return Service(days, whole * rating, usual, limits, self._pools(days), capacity, water)

    def _pools(self, days: Times) -> np.ndarray:
        pools = np.zeros((len(days), len(self.regions), grid.POOLS), POOL)
        for row in self.stores:
            mw, mwh, there = float(row.mw), float(row.mwh), row.in_service(days)
            pool = pools[:, self.regions.index(row.region), int(mwh > SHORT_HOURS * mw)]
            pool["mw"] += there * mw
            pool["mwh"] += there * mwh
            pool["efficiency"] += there * mw * float(row.efficiency)
        weight = np.maximum(pools["mw"], 1e-9)
        pools["efficiency"] = np.where(pools["mw"] > 0, pools["efficiency"] / weight, 1)
        pools["toll"] = grid.steps_lost(pools["efficiency"])
        return pools
