"""Load following: the same MW up and down in every step and every case."""

from optimiser.constraints.headroom import Held
from optimiser.constraints.requirement import shortage
from optimiser.linear import Linear, Program
from optimiser.system import System


def add(program: Program, system: System, steps: int, held: Held) -> tuple[Linear, Linear]:
    """Returns the shortages of raise and of lower."""
    short_up, short_down = shortage(program, system, steps), shortage(program, system, steps)
    # Exactly, or spare load following would stand in for the other reserves.
    program.equal(held.following_raise.sum() + short_up, system.following_mw)
    program.equal(held.following_lower.sum() + short_down, system.following_mw)
    return short_up, short_down
