"""Outage sets: each day's outages and network constraints, and the chance behind price spikes."""

from collections.abc import Callable
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from hedging.calculations.dispatch.fleet import ByDay, Fleet, Service
from hedging.calculations.dispatch.fleet_rows import Link, Station, number
from hedging.calculations.market.streams import Stream, generator
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS, Times, months_of
from marketdata.outages import forced_outages

# Maintenance falls in April and May, or from September to November: each span's month and length.
MAINTENANCE = ((4, 61), (9, 91))
MAINTENANCE_MONTHS, MAINTENANCE_DAYS = (4, 5, 9, 10, 11), 152
# Chance holds for two hours.
SPELLS = 12


@dataclass
class Outages(ByDay):
    # MW by station.
    available: Floats
    # MW by pair of regions and way.
    limits: Floats
    # Standard normal numbers, by region and spell.
    chance: Floats
    # By pair of regions and way: the share of the limit lost, as a multiple of the average share.
    constraints: Floats


def outage_set(fleet: Fleet, service: Service, seed: int, set_number: int) -> Outages:
    """Each station and link has a stream of its own, so a change to one leaves the others alone."""
    days = service.days
    span = np.arange(days[0], days[-1] + 1)
    wanted = (days - days[0]).astype(np.int64)

    def stream(name: str) -> np.random.Generator:
        return generator(seed, Stream.OUTAGES, set_number, crc32(name.encode()))

    running = np.zeros((len(span), len(fleet.stations)))
    for index, row in enumerate(fleet.stations):
        random = stream(row.station)
        for _ in range(row.units):
            out = _forced(random, row, len(span))
            running[:, index] += ~(out | _planned(random, row.maintenance_days, span))
    limits = service.limits.copy()
    for index, link in enumerate(fleet.links):
        limits[_forced(stream(f"link {link.link}"), link, len(span))[wanted], index] = 0
    chance = _chance(fleet, generator(seed, Stream.NOISE, set_number), len(days))
    constraints = _constraints(fleet, stream, len(span))[wanted]
    return Outages(running[wanted] * service.rating, fleet.by_pair(limits), chance, constraints)


def scattered(fleet: Fleet, service: Service, draw: int) -> Outages:
    """Outages drawn afresh each day, for fitting: no long one can then pass for a dear month."""
    days = service.days
    planned = np.isin(months_of(days), MAINTENANCE_MONTHS) / MAINTENANCE_DAYS
    running = np.zeros(service.rating.shape)

    def stream(name: str) -> np.random.Generator:
        return generator(0, Stream.FITTING, draw, crc32(name.encode()))

    for index, row in enumerate(fleet.stations):
        if service.rating[:, index].any():
            random = stream(row.station)
            odds = (1 - number(row.outage_rate)) * (1 - planned * row.maintenance_days)
            running[:, index] = (random.random((row.units, len(days))) < odds).sum(axis=0)
    usual = np.array([1 - number(link.outage_rate) for link in fleet.links])
    chance = _chance(fleet, generator(0, Stream.FITTING, draw), len(days))
    limits = fleet.by_pair(service.limits * usual[:, None])
    return Outages(running * service.rating, limits, chance, _constraints(fleet, stream, len(days)))


def _constraints(fleet: Fleet, stream: Callable[[str], np.random.Generator], days: int) -> Floats:
    """From 0 to 3 with a mean of 1, so that most days lose little and a few lose much."""
    drawn = np.zeros((days, len(fleet.ways)))
    for index, (sender, receiver) in enumerate(fleet.ways):
        drawn[:, index] = stream(f"constraints {sender} {receiver}").random(days)
    return (3 * drawn * drawn).reshape(days, len(fleet.pairs), 2)


def _chance(fleet: Fleet, random: np.random.Generator, days: int) -> Floats:
    every = random.standard_normal((days, len(REGIONS), SPELLS))
    return np.asarray(every[:, [list(REGIONS).index(region) for region in fleet.regions]])


def _forced(random: np.random.Generator, row: Station | Link, days: int) -> np.ndarray:
    return forced_outages(random, number(row.outage_rate), number(row.repair_hours) / 24, days)


def _planned(random: np.random.Generator, length: int, span: Times) -> np.ndarray:
    """One unbroken outage in each calendar year."""
    out = np.zeros(len(span), dtype=bool)
    for year in range(span[0].item().year, span[-1].item().year + 1) if length else ():
        season, place = random.random(2)
        month, days = MAINTENANCE[int(season * MAINTENANCE_DAYS >= MAINTENANCE[0][1])]
        opens = int((np.datetime64(f"{year}-{month:02}-01") - span[0]).astype(np.int64))
        first = opens + int(place * (days - length + 1))
        out[max(first, 0) : max(first + length, 0)] = True
    return out
