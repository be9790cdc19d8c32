"""Outage sets: the capacity that is out of service in each half-hour."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hedging.calculations.market.streams import Stream, generator
from hedging.calculations.simulations import Floats
from marketdata.outages import forced_outages

GENERIC_UNITS = 28
GENERIC_RESERVE_MARGIN = 0.15
GENERIC_OUTAGE_RATE = 0.06
GENERIC_REPAIR_HOURS = 72


class Generator(NamedTuple):
    mw: float
    outage_rate: float
    repair_hours: float


def generic_fleet(peak_mw: float) -> list[Generator]:
    size = peak_mw * (1 + GENERIC_RESERVE_MARGIN) / GENERIC_UNITS
    return [Generator(size, GENERIC_OUTAGE_RATE, GENERIC_REPAIR_HOURS)] * GENERIC_UNITS


def capacity_out(fleet: Sequence[Generator], seed: int, sets: int, steps: int) -> Floats:
    out = np.zeros((sets, steps), dtype=np.float32)
    for number in range(sets):
        random = generator(seed, Stream.OUTAGES, number)
        for unit in fleet:
            failed = forced_outages(random, unit.outage_rate, 2 * unit.repair_hours, steps)
            out[number] += np.float32(unit.mw) * failed
    return out
