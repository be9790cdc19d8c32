"""One window's program, built once and solved for each case from that case's own state."""

from dataclasses import dataclass

import numpy as np

from optimiser.constraints import (
    commitment,
    following,
    fuel,
    generation,
    headroom,
    network,
    ramps,
    rejection,
    security,
    spinning,
    whole_units,
)
from optimiser.linear import Floats, Linear, Program
from optimiser.state import State
from optimiser.system import HOURS, Case, System, Window

SHORTAGES = ("spinning", "rejection", "following_raise", "following_lower")


@dataclass(frozen=True)
class Bounds:
    lower: Floats
    upper: Floats
    row_lower: Floats


@dataclass(frozen=True)
class Solution:
    values: Floats
    duals: Floats
    # Dollars by which the best possible solution might be cheaper.
    gap: float = 0


@dataclass(frozen=True)
class Schedule:
    """A day without its look-ahead. Arrays are MW or dollars, by [unit, step] unless noted."""

    on: Floats
    output: Floats
    spinning: Floats
    rejection: Floats
    following_raise: Floats
    following_lower: Floats
    running_cost: Floats
    start_cost: Floats
    # GJ by [unit, fuel].
    fallback: Floats
    # By step, and by each of `SHORTAGES`, nodes, lines and node rules.
    shortages: Floats
    unserved: Floats
    flows: Floats
    lacking: Floats
    # By step.
    price: Floats
    gap: float


class Model:
    def __init__(self, system: System, window: Window) -> None:
        self.system, self.window = system, window
        self.program = program = Program()
        fleet, steps = system.fleet, window.steps
        self.units = commitment.add(program, fleet, window)
        on = self.units.on
        self.output, above_minimum, self.heat = generation.add(program, fleet, window, on)
        self.past_output = ramps.add(program, fleet, window, self.units, self.output)
        self.held = headroom.add(program, fleet, window, on, above_minimum)
        self.spinning = spinning.add(program, system, steps, self.output, self.held)
        self.rejection = rejection.add(program, system, steps, self.held)
        self.following_shortages = following.add(program, system, steps, self.held)
        self.network = network.add(program, system, window, self.output)
        self.lacking = security.add(program, system, window, on, self.output)
        self.fallback = fuel.add(program, system, window, self.heat)
        if system.tight:
            whole_units.add(program, system, window, on, self.held, self.following_shortages)

    def bounds(self, case: Case, state: State) -> Bounds:
        """Cases and starting states differ in their bounds alone."""
        program = self.program
        bounds = Bounds(program.lower.copy(), program.upper.copy(), program.row_lower.copy())
        _fix(bounds, self.units.past_on, state.on)
        _fix(bounds, self.units.past_starts, state.starts())
        _fix(bounds, self.past_output, state.output[:, None])
        if not case.spinning:
            bounds.row_lower[self.spinning.rows] = -np.inf
            bounds.upper[self.held.spinning.indices] = 0
        if not case.rejection:
            bounds.row_lower[self.rejection.rows] = -np.inf
            bounds.upper[self.held.rejection.indices] = 0
        return bounds

    def schedule(self, solution: Solution, state: State) -> Schedule:
        fleet, kept = self.system.fleet, self.window.kept

        def day(expression: Linear) -> Floats:
            return expression.at(solution.values)[..., :kept]

        on, output = day(self.units.on).clip(0, 1), day(self.output)
        starts = np.maximum(np.diff(on, axis=1, prepend=state.on[:, -1:]), 0)
        fallback = self.fallback[0].at(solution.values)
        shortages = (self.spinning.shortage, self.rejection.shortage, *self.following_shortages)
        price = solution.duals[self.network.price_rows[:kept]] / HOURS
        return Schedule(
            on=on,
            output=output,
            **{name: day(held) for name, held in self.held._asdict().items()},
            running_cost=self._running_cost(output, day(self.heat), fallback),
            start_cost=starts * fleet.start_cost[:, None],
            fallback=fallback,
            shortages=np.array([day(shortage) for shortage in shortages]),
            unserved=day(self.network.unserved),
            flows=day(self.network.flows),
            lacking=day(self.lacking),
            price=price.clip(*self.system.price_limits),
            gap=solution.gap,
        )

    def _running_cost(self, output: Floats, heat: Floats, fallback: Floats) -> Floats:
        """With no loss factor. A fallback fuel's premium is spread over the unit's day's heat."""
        fleet = self.system.fleet
        premium = (fallback * fuel.premiums(self.system)).sum(axis=1)
        burnt = HOURS * heat.sum(axis=1)
        per_gj = fleet.heat_price + np.divide(premium, burnt, np.zeros(len(fleet)), where=burnt > 0)
        return HOURS * (heat * per_gj[:, None] + output * fleet.vom[:, None])


def _fix(bounds: Bounds, variables: Linear, values: Floats) -> None:
    wanted = values[variables.present]
    known = ~np.isnan(wanted)
    columns = variables.indices[known]
    bounds.lower[columns] = bounds.upper[columns] = wanted[known]
