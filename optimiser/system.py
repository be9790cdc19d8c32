"""The power system as arrays. Units run along the first axis, and half-hour steps the second."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optimiser.linear import Flags, Floats, Whole

HOURS = 0.5
STEPS_A_DAY = 48


class Case(NamedTuple):
    name: str
    label: str
    spinning: bool
    rejection: bool

    def covers(self, other: "Case") -> bool:
        return self.spinning >= other.spinning and self.rejection >= other.rejection


# The most constrained comes first, so that each can start from an earlier one's solution.
CASES = (
    Case("both", "Both reserves", spinning=True, rejection=True),
    Case("spinning", "Spinning reserve only", spinning=True, rejection=False),
    Case("rejection", "Load rejection only", spinning=False, rejection=True),
    Case("none", "Neither reserve", spinning=False, rejection=False),
)


@dataclass(frozen=True)
class Fleet:
    names: list[str]
    of_provider: Flags
    node: Whole
    min_mw: Floats
    max_mw: Floats
    must_run: Flags
    # Whether running is a decision. The other units are on whenever they are available.
    switched: Flags
    # The heat curve: GJ an hour at the minimum, then by [unit, segment] MW and GJ/MWh.
    heat_at_min: Floats
    widths: Floats
    slopes: Floats
    fuel: Whole
    # By [unit, fuel]: whether the unit can fall back on it.
    fallbacks: Flags
    # $/GJ with transport, and $/MWh net of certificates.
    heat_price: Floats
    vom: Floats
    start_cost: Floats
    loss_factor: Floats
    # In steps, at least 1.
    min_up: Whole
    min_down: Whole
    # MW a step, infinite where there is no limit.
    ramp_up: Floats
    ramp_down: Floats
    # Maximum responses.
    spinning_mw: Floats
    rejection_mw: Floats
    raise_mw: Floats
    lower_mw: Floats
    slow: Flags
    # The units of each contingency.
    contingencies: list[Whole]
    # Pairs of a unit and the one that it cannot run without.
    needs: Sequence[tuple[int, int]] = ()

    def __len__(self) -> int:
        return len(self.names)

    @property
    def memory(self) -> int:
        """How many past steps can bear on the next."""
        return int(np.maximum(self.min_up, self.min_down)[self.switched].max(initial=1))


class Line(NamedTuple):
    """Each limit is (summer, winter) MW."""

    sending: int
    receiving: int
    forward: tuple[float, float]
    back: tuple[float, float]


class NodeRule(NamedTuple):
    node: int
    above_mw: float
    units: Whole
    running: int


class ExportLimit(NamedTuple):
    units: Whole
    limit_mw: float


class LocationLimit(NamedTuple):
    """GJ a day of these fuels, for these units together."""

    units: Whole
    fuels: Whole
    limit_gj: float


@dataclass(frozen=True)
class System:
    fleet: Fleet
    fuel_prices: Floats
    # GJ a day, infinite where there is no limit.
    fuel_limits: Floats
    lines: list[Line]
    node_rules: list[NodeRule]
    export_limits: list[ExportLimit]
    largest_unit_share: float
    interruptible_mw: float
    following_mw: float
    rejection_mw: float
    shortage_price: float
    lost_load_price: float
    price_limits: tuple[float, float]
    # $/GJ by [unit, fuel]: a fallback fuel's transport, less that of the unit's own.
    transport_change: Floats | float = 0.0
    location_limits: Sequence[LocationLimit] = ()
    # Whether reserve held on a contingency's own units counts toward covering it.
    own_reserve_counts: bool = False
    # Whether to add the rows of `constraints.whole_units`.
    tight: bool = False


@dataclass(frozen=True)
class Window:
    """The steps solved together. The first `kept` are the day, and the rest its look-ahead."""

    kept: int
    # By [node, step].
    load: Floats
    # MW that each unit can give, zero when it is out; and the same in the step before.
    capacity: Floats
    capacity_before: Floats
    summer: Flags
    # Each step's calendar day, from 0.
    day: Whole

    @property
    def steps(self) -> int:
        return len(self.day)

    @property
    def available(self) -> Flags:
        return self.capacity > 0
