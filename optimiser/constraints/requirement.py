"""What the three reserves share: a requirement, and a priced shortage in each step."""

from typing import NamedTuple

import numpy as np

from optimiser.linear import Linear, Program, Whole
from optimiser.system import HOURS, System


class Requirement(NamedTuple):
    """`rows` are lifted in a case that goes without this reserve."""

    rows: Whole
    shortage: Linear


def shortage(program: Program, system: System, steps: int) -> Linear:
    short = program.variables(np.full(steps, np.inf))
    program.charge(short * (HOURS * system.shortage_price))
    return short
