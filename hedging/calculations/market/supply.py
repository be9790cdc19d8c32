"""Outage sets: the capacity that is out of service in each half-hour."""

from typing import NamedTuple
from zlib import crc32

import numpy as np

from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.market.rows import FleetUnit
from hedging.calculations.market.streams import Stream, generator
from hedging.calculations.simulations import Floats
from marketdata.calendar import Times
from marketdata.outages import forced_outages
from workings import Result

GENERIC_UNITS = 28
GENERIC_RESERVE_MARGIN = 0.15
GENERIC_OUTAGE_RATE = 0.06
GENERIC_REPAIR_HOURS = 72


class Generator(NamedTuple):
    name: str
    mw: float
    outage_rate: float
    repair_hours: float
    # The half-hours before its entry and after its retirement, when it counts as out.
    absent: np.ndarray | bool = False


def outage_sets(result: Result, inputs: MarketInputs, starts: Times, peak_mw: float) -> Floats:
    days = starts.astype("datetime64[D]")
    fleet = [_listed(row, days) for row in inputs.fleet] or _generic(result, peak_mw)
    if idle := [unit.name for unit in fleet if np.all(unit.absent)]:
        result.warn(f"These units are not in service in {inputs.year}: {', '.join(idle)}.")
    out = np.zeros((inputs.outage_sets, len(starts)), dtype=np.float32)
    # Each unit has its own stream, so that a change to one leaves the others' outages alone.
    for unit in sorted((u for u in fleet if not np.all(u.absent)), key=lambda unit: unit.name):
        for number, row in enumerate(out):
            random = generator(inputs.seed, Stream.OUTAGES, number, crc32(unit.name.encode()))
            failed = forced_outages(random, unit.outage_rate, 2 * unit.repair_hours, len(row))
            np.add(row, unit.mw, out=row, where=failed | unit.absent)
    return out


def _listed(row: FleetUnit, days: Times) -> Generator:
    first, last = np.datetime64(row.enters or days[0]), np.datetime64(row.retires or days[-1])
    numbers = float(row.mw), float(row.outage_rate), float(row.repair_hours)
    return Generator(row.unit, *numbers, absent=(days < first) | (days > last))


def _generic(result: Result, peak_mw: float) -> list[Generator]:
    size = peak_mw * (1 + GENERIC_RESERVE_MARGIN) / GENERIC_UNITS
    result.note(
        f"The fleet defaults to {GENERIC_UNITS} units of {size:,.0f} MW, each out "
        f"{GENERIC_OUTAGE_RATE:.0%} of the time for {GENERIC_REPAIR_HOURS} hours on average."
    )
    return [
        Generator(f"Unit {number}", size, GENERIC_OUTAGE_RATE, GENERIC_REPAIR_HOURS)
        for number in range(GENERIC_UNITS)
    ]
