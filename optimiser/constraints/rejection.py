"""Load rejection reserve: room to lower output when load is suddenly lost."""

from optimiser.constraints.headroom import Held
from optimiser.constraints.requirement import Requirement, shortage
from optimiser.linear import Program
from optimiser.system import System


def add(program: Program, system: System, steps: int, held: Held) -> Requirement:
    fast = held.rejection + held.following_lower * ~system.fleet.slow[:, None]
    short = shortage(program, system, steps)
    return Requirement(program.at_least(fast.sum() + short, system.rejection_mw), short)
