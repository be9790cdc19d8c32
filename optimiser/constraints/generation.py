"""Output between a unit's limits, the heat that it takes, and what that costs."""

from typing import NamedTuple

import numpy as np

from optimiser.linear import Linear, Program
from optimiser.system import HOURS, Fleet, Window

# $/MWh for each place down the list of units, so that ties fall the same way in every case.
TIE_BREAK = 1e-5


class Generation(NamedTuple):
    output: Linear
    above_minimum: Linear
    # GJ an hour.
    heat: Linear


def add(program: Program, fleet: Fleet, window: Window, on: Linear) -> Generation:
    widths = fleet.widths[:, :, None]
    bottoms = fleet.min_mw[:, None, None] + widths.cumsum(axis=1) - widths
    room = np.clip(window.capacity[:, None, :] - bottoms, 0, widths)
    segments = program.variables(room, widths > 0)
    curved = fleet.switched & ((fleet.widths > 0).sum(axis=1) > 1)
    for index in range(fleet.widths.shape[1]):
        program.at_most(segments[:, index] - on * room[:, index], 0, curved)

    above = segments.sum(1)
    output = above + on * fleet.min_mw[:, None]
    heat = (segments * fleet.slopes[:, :, None]).sum(1) + on * fleet.heat_at_min[:, None]
    per_gj = fleet.heat_price / fleet.loss_factor
    per_mwh = fleet.vom / fleet.loss_factor + TIE_BREAK * np.arange(len(fleet))
    program.charge(heat * (HOURS * per_gj[:, None]))
    program.charge(output * (HOURS * per_mwh[:, None]))
    return Generation(output, above, heat)
