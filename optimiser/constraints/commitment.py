"""Which units are on: starts, must-run, minimum up and down times, and units that need others."""

from typing import NamedTuple

import numpy as np

from optimiser.linear import Linear, Program, Whole
from optimiser.system import Fleet, Window


class Commitment(NamedTuple):
    on: Linear
    start: Linear
    # `on`, a step earlier.
    was_on: Linear
    # The steps before the window. Their columns are fixed to the starting state at each solve.
    past_on: Linear
    past_starts: Linear


def add(program: Program, fleet: Fleet, window: Window) -> Commitment:
    switched, available = fleet.switched[:, None], window.available
    chosen = program.variables(available * 1.0, switched)
    start = program.variables(available * 1.0, switched)
    age = np.arange(fleet.memory, 0, -1)
    past = np.ones((len(fleet), fleet.memory))
    longest = np.maximum(fleet.min_up, fleet.min_down)[:, None]
    past_on = program.variables(past, switched & (age <= fleet.min_down[:, None]))
    past_starts = program.variables(past, switched & (age < longest))

    fixed = np.column_stack([window.capacity_before > 0, available]) & ~switched
    was_on = chosen.after(past_on)[:, fleet.memory - 1 : -1] + fixed[:, :-1]
    commitment = Commitment(chosen + fixed[:, 1:], start, was_on, past_on, past_starts)
    program.at_least(start - chosen + was_on, 0, fleet.switched)
    program.charge(start * fleet.start_cost[:, None])
    _minimum_times(program, fleet, window, commitment)
    for unit, needed in fleet.needs:
        program.at_most(commitment.on[unit] - commitment.on[needed], 0)
    return commitment


def _minimum_times(program: Program, fleet: Fleet, window: Window, units: Commitment) -> None:
    """The turn-on and turn-off inequalities, which are the tightest there are for one unit."""
    starts, on = units.start.after(units.past_starts), units.on.after(units.past_on)
    step = np.arange(window.steps) + fleet.memory
    # An outage stops a unit however lately it started.
    last_outage = np.maximum.accumulate(np.where(window.available, -1, step), axis=1)
    # A ramp allows more in a starting step, so these rows also keep `start` honest.
    ramped = np.isfinite(fleet.ramp_up) | np.isfinite(fleet.ramp_down)

    for length in np.unique(fleet.min_up[fleet.switched]):
        group = fleet.switched & (fleet.min_up == length) & (ramped | (length > 1))
        recent = _last(length, step)
        binding = starts[group][:, recent] * (recent > last_outage[group][..., None])
        program.at_most(binding.sum(2) - units.on[group], 0)
    for length in np.unique(fleet.min_down[fleet.switched]):
        group = fleet.switched & (fleet.min_down == length) & (ramped | (length > 1))
        started = starts[group][:, _last(length, step)].sum(2)
        program.at_most(started + on[group][:, step - length], 1)


def _last(length: int, steps: Whole) -> Whole:
    """For each step, the indexes of the last `length` steps, including itself."""
    return steps[:, None] - np.arange(length)
