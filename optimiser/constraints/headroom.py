"""What each unit holds for each reserve, with no MW counted twice."""

from typing import NamedTuple

import numpy as np

from optimiser.linear import Floats, Linear, Program
from optimiser.system import HOURS, Fleet, Window

# $/MWh, to settle what would cost the same either way: no more reserve is held than is needed,
# contracted reserve comes before the provider's, and fast load following before slow.
TIE_BREAK = 1e-4


class Held(NamedTuple):
    spinning: Linear
    rejection: Linear
    following_raise: Linear
    following_lower: Linear


def add(program: Program, fleet: Fleet, window: Window, on: Linear, above_minimum: Linear) -> Held:
    span = np.maximum(window.capacity - fleet.min_mw[:, None], 0)

    def response(most: Floats, preference: Floats) -> Linear:
        limit = np.minimum(most[:, None], span)
        held = program.variables(limit, most[:, None] > 0)
        # Where the response is the unit's whole range, the rows below already say this.
        partial = (most > 0) & (most < fleet.max_mw - fleet.min_mw)
        program.at_most(held - on * limit, 0, fleet.switched & partial)
        program.charge(held * (HOURS * TIE_BREAK * preference[:, None]))
        return held

    order = 1 + np.arange(len(fleet)) / len(fleet)
    held = Held(
        response(fleet.spinning_mw, order + fleet.of_provider),
        response(fleet.rejection_mw, order),
        response(fleet.raise_mw, order + fleet.slow),
        response(fleet.lower_mw, order + fleet.slow),
    )
    raises = fleet.switched | (fleet.spinning_mw + fleet.raise_mw > 0)
    lowers = fleet.rejection_mw + fleet.lower_mw > 0
    program.at_most(above_minimum + held.following_raise + held.spinning - on * span, 0, raises)
    program.at_least(above_minimum - held.following_lower - held.rejection, 0, lowers)
    return held
