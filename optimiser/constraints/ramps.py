"""How far output can move in a step.

A unit starts to, and stops from, its minimum or one step's ramp, whichever is more. An outage
takes capacity away at once.
"""

import numpy as np

from optimiser.constraints.commitment import Commitment
from optimiser.linear import Linear, Program
from optimiser.system import Fleet, Window


def add(
    program: Program, fleet: Fleet, window: Window, units: Commitment, output: Linear
) -> Linear:
    """Returns the output before the window, to be fixed to the starting state."""
    rising, falling = np.isfinite(fleet.ramp_up), np.isfinite(fleet.ramp_down)
    before = program.variables(fleet.max_mw[:, None], (rising | falling)[:, None])
    if not (rising | falling).any():
        return before
    rise = output - output.after(before)[:, :-1]
    earlier = np.column_stack([window.capacity_before, window.capacity[:, :-1]])
    start = units.start + (~fleet.switched[:, None] & window.available & (earlier == 0))
    stop = start + units.was_on - units.on

    up, down = (np.minimum(r, fleet.max_mw)[:, None] for r in (fleet.ramp_up, fleet.ramp_down))
    to_start, to_stop = (np.maximum(fleet.min_mw[:, None] - ramp, 0) for ramp in (up, down))
    program.at_most(rise - units.on * up - start * to_start, 0, rising)
    lost = np.maximum(earlier - window.capacity, 0)
    program.at_least(rise + units.was_on * down + stop * to_stop, -lost, falling)
    return before
