"""Rows that every real schedule already meets, and that one with units partly on does not.

Left alone, a relaxation meets the last 7 MW of load following with a seventh of a turbine. A real
fleet runs the whole turbine, whose spare room is then spinning reserve at no cost. So the
relaxation understates the case with no reserve, and overstates what reserve adds to it.

Each row is a mixed-integer rounding of "the units on can give the load following required".
"""

import numpy as np

from optimiser.constraints.headroom import Held
from optimiser.linear import Flags, Floats, Linear, Program
from optimiser.system import System, Window

# More sizes of unit than this add rows, and little else.
MOST_SIZES = 3


def add(
    program: Program,
    system: System,
    window: Window,
    on: Linear,
    held: Held,
    shortages: tuple[Linear, Linear],
) -> None:
    fleet, needed = system.fleet, system.following_mw
    if not needed:
        return
    span = np.maximum(window.capacity - fleet.min_mw[:, None], 0)
    rated_span = fleet.max_mw - fleet.min_mw
    up, down = shortages
    for given, most, short in (
        (held.following_raise, fleet.raise_mw, up),
        (held.following_lower, fleet.lower_mw, down),
    ):
        limit, rated = np.minimum(most[:, None], span), np.minimum(most, rated_span)
        # The large units round up what the small ones leave, whatever those give.
        for large, small in _divisions(rated, fleet.switched):
            weights, least = _rounded(
                limit[large], np.full(window.steps, needed), rated[large].max()
            )
            program.at_least((on[large] * weights).sum() + given[small].sum() + short, least)

    # Raise and lower share a unit's range, so the two together can need more units than either.
    most = fleet.raise_mw + fleet.lower_mw
    limit, rated = np.minimum(most[:, None], span), np.minimum(most, rated_span)
    for large, small in _divisions(rated, fleet.switched):
        left = np.maximum(2 * needed - limit[small].sum(axis=0), 0)
        for size in np.unique(rated[large])[-2:]:
            weights, least = _rounded(limit[large], left, size)
            program.at_least((on[large] * weights).sum() + up + down, least)


def _divisions(rated: Floats, switched: Flags) -> list[tuple[Flags, Flags]]:
    """Ways to part the large units that can stop from the rest. No outage changes them."""
    sizes = np.unique(rated[switched & (rated > 0)])
    places = np.linspace(0, len(sizes) - 1, min(len(sizes), MOST_SIZES)).astype(int)
    groups = (switched & (rated >= size) for size in sizes[places])
    return [(large, ~large & (rated > 0)) for large in groups]


def _rounded(limit: Floats, needed: Floats, size: float) -> tuple[Floats, Floats]:
    """Σ limit × on + rest ≥ needed, with whole units, gives Σ weight × on + rest ≥ least."""
    remainder = needed % size
    weights = remainder * (limit // size) + np.minimum(remainder, limit % size)
    return weights, remainder * (needed // size + 1)
