"""A market as plain arrays, and what clearing it gives. Time is the last axis of each series."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hedging.calculations.dispatch import grid
from hedging.calculations.simulations import Floats
from marketdata.price_settings import FLOOR
from workings import Refusal

# A share of the MW that a station, or a tier of one, has available, offered in a region at a step.
BAND = np.dtype([("station", "u4"), ("region", "u2"), ("step", "u2"), ("share", "f8")])
# A region's short or long storage. `toll` is the steps by which it must sell above its bid.
POOL = np.dtype([("mw", "f8"), ("mwh", "f8"), ("efficiency", "f8"), ("toll", "i8")])
# `scheduled` is the output of stations, some of whose minimum load may be `spilt`.
OUTPUTS = ("scheduled", "renewable", "unserved", "spilt", "discharge", "charge", "stored")
OUTPUT = np.dtype([(name, "f8") for name in OUTPUTS])


class Network(NamedTuple):
    """Each link's two regions, and the share of its flow that it loses."""

    senders: NDArray[np.int64]
    receivers: NDArray[np.int64]
    losses: Floats


@dataclass
class Market:
    """Demand, renewable and limits clear soonest if they are held in Fortran order."""

    # MW by region and half-hour.
    demand: Floats
    renewable: Floats
    # Steps added to every band's offer, by region and half-hour.
    mark_up: NDArray[np.int16]
    network: Network
    # MW sent, by link, way and half-hour.
    limits: Floats
    # The market price cap on each day.
    cap: Floats
    bands: np.ndarray
    # MW by day and station.
    available: Floats
    # The share of wind and solar that is offered at or below each step.
    shape: Floats
    # By day, region and pool.
    pools: np.ndarray | None = None
    # What `limits` are multiplied by, by day, link and way.
    scale: Floats | None = None


@dataclass
class Cleared:
    price: Floats
    # MW sent, by link and half-hour. Negative flows run backwards.
    flows: Floats
    # MWh by region.
    totals: np.ndarray
    # If it was asked for: MW by region and half-hour, with the MWh `stored` at the end of each.
    detail: np.ndarray
    # MWh by station.
    energy: Floats


def bands_at(station: np.ndarray, region: np.ndarray, share: Floats, price: Floats) -> np.ndarray:
    """Offers at their nearest steps. One at the floor always runs, and so takes no mark-up."""
    bands = np.empty(len(price), BAND)
    bands["station"], bands["region"], bands["share"] = station, region, share
    bands["step"] = np.where(price > FLOOR, grid.nearest(np.minimum(price, grid.HIGHEST_CAP)), 0)
    return np.asarray(bands[share > 0])


def clear(market: Market, *, detailed: bool = False, totalled: bool = True) -> Cleared:
    """Storage starts half full. With none, and not `totalled`, only prices and flows are found."""
    from hedging.calculations.dispatch.kernels import clearing, days

    count, length = market.demand.shape
    network = market.network
    links = np.zeros(len(network.losses), clearing.LINK)
    links["sender"], links["receiver"] = network.senders, network.receivers
    links["kept"], links["toll"] = 1 - network.losses, grid.steps_lost(1 - network.losses)
    pools = np.zeros((0, count, grid.POOLS), POOL) if market.pools is None else market.pools
    price, flows = np.empty((count, length)), np.empty((len(links), length))
    detail = np.zeros((length if detailed else int(totalled or len(pools) > 0), count), OUTPUT)
    energy = np.zeros(market.available.shape[1])
    priced = market.bands["step"][market.bands["step"] > 0]
    first = int(priced.min(initial=grid.ZERO)) // 4 * 4
    after = int(priced.max(initial=grid.ZERO)) // 4 * 4 + 4
    curves = np.zeros((count + 2, grid.STEPS))
    curves[clearing.SHAPE] = market.shape
    curves[clearing.SLACK, : grid.SPILL] = -clearing.UNLIMITED
    curves[clearing.SLACK, grid.SHED :] = clearing.UNLIMITED
    scale = np.ones((len(market.cap), len(links), 2)) if market.scale is None else market.scale
    unsettled = days.run(
        _plain(market.demand.T), _plain(market.renewable.T), _plain(market.mark_up, np.int16),
        _plain(market.limits.T), _plain(scale), _plain(market.cap),
        market.bands, _plain(market.available), first, after, pools, links,
        np.zeros(count, clearing.REGION), np.zeros(count, np.uint32),
        np.zeros((clearing.REMEMBERED, count), clearing.PLACE), curves,
        np.zeros((count, grid.STEPS)),
        pools["mwh"][0] / 2 if len(pools) else np.zeros((count, grid.POOLS)),
        np.zeros((count, days.SAMPLES), np.int64),
        np.maximum(grid.prices(), FLOOR), price, flows, detail, energy,
    )  # fmt: skip
    if unsettled:
        raise Refusal(f"No least-cost dispatch was found for {unsettled:,} half-hours.", "links")
    totals = detail.view((np.float64, len(OUTPUTS))).sum(axis=0) / 2
    return Cleared(price, flows, totals.view(OUTPUT)[:, 0], detail.T, energy)


def _plain(values: np.ndarray, kind: type = np.float64) -> np.ndarray:
    """One type and layout for every call, so that the kernel is compiled once."""
    return np.require(values, kind, ["C", "W"])
