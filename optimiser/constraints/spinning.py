"""Spinning reserve: cover for the loss of each contingency, at its output in that step."""

import numpy as np

from optimiser.constraints.headroom import Held
from optimiser.constraints.requirement import Requirement, shortage
from optimiser.linear import Linear, Program
from optimiser.system import System


def add(program: Program, system: System, steps: int, output: Linear, held: Held) -> Requirement:
    fleet, share = system.fleet, system.largest_unit_share
    fast = held.spinning + held.following_raise * ~fleet.slow[:, None]
    short = shortage(program, system, steps)
    # One column for the fleet's cover keeps each contingency's row short.
    cover = program.variables(np.full(steps, np.inf))
    program.equal(cover - fast.sum() - short, 0)
    # A unit that trips takes its own reserve with it.
    exposure = output * share if system.own_reserve_counts else output * share + fast
    rows = [
        program.at_least(cover - exposure[units].sum(), -system.interruptible_mw)
        for units in fleet.contingencies
        if share * fleet.max_mw[units].sum() > system.interruptible_mw
    ]
    return Requirement(np.array(rows, dtype=int).ravel(), short)
