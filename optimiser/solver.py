"""Solving a window, relaxed or exactly."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import scipy
from scipy.sparse import csr_array

from optimiser import highs
from optimiser.bases import Bases
from optimiser.highs import Infeasible, SolveError
from optimiser.linear import Floats
from optimiser.model import Bounds, Model, Solution
from optimiser.system import Window

# The first, narrow search frees a unit this many steps either side of where it is in doubt.
NEARBY_STEPS = 4
# It closes its own gap to this share of the study's.
NEAR_SHARE = 0.5
# A window with no more on-or-off decisions than this is quick to solve whole, with no gap at all.
FEW_DECISIONS = 200


class Limits(NamedTuple):
    gap: float
    seconds: float


class Solver:
    """Solves one window after another, each from the basis of the likest of the last `recall`.

    `pulse` is called now and then during a long solve, and may raise to stop it.
    """

    _matrix: csr_array

    def __init__(
        self, limits: Limits, pulse: Callable[[], None] = lambda: None, recall: int = 1
    ) -> None:
        self.limits, self.pulse = limits, pulse
        self._linear = highs.create(highs.LP_OPTIONS)
        self._bases = Bases(recall)
        self._window: Window | None = None

    def load(self, model: Model) -> None:
        if self._window:
            self._bases.keep(self._window, self._matrix.shape, self._linear.getBasis())
        self._window = model.window
        self._program, self._matrix = model.program, model.program.matrix()
        decisions = model.units.on.indices.reshape(-1, model.window.steps)
        self._small = decisions.size <= FEW_DECISIONS
        # By [unit, step]. The look-ahead is solved again tomorrow, so today it can stay relaxed.
        self._decisions = decisions if self._small else decisions[:, : model.window.kept]
        program = self._program
        self._bounds = Bounds(program.lower, program.upper, program.row_lower)
        self._taken = highs.load(self._linear, program, self._matrix, self._bounds)
        if (basis := self._bases.nearest(model.window, self._matrix.shape)) is not None:
            self._linear.setBasis(basis)

    def relaxed(self, bounds: Bounds) -> Solution:
        if not self._taken:
            raise SolveError("a number is beyond the solver. Check the inputs' sizes and units.")
        linear, held = self._linear, self._bounds
        columns = np.flatnonzero((bounds.lower != held.lower) | (bounds.upper != held.upper))
        rows = np.flatnonzero(bounds.row_lower != held.row_lower)
        linear.changeColsBounds(len(columns), columns, bounds.lower[columns], bounds.upper[columns])
        linear.changeRowsBounds(
            len(rows), rows, bounds.row_lower[rows], self._program.row_upper[rows]
        )
        self._bounds = bounds
        highs.solve_linear(linear, self.limits.seconds)
        solution = linear.getSolution()
        return Solution(np.array(solution.col_value), np.array(solution.row_dual))

    def exact(self, bounds: Bounds, earlier: Sequence[Solution] = ()) -> Solution:
        """A solution proved to be within the gap, priced with its commitment fixed.

        It searches near the relaxation first, from the best of the `earlier` commitments that
        suits these bounds, and then everywhere unless the relaxation's cost is proof enough.
        """
        relaxed = self.relaxed(bounds)
        if not len(self._decisions):
            return relaxed
        gap = 0 if self._small else self.limits.gap
        floor = self._cost(relaxed)
        suited = [found for e in earlier if (found := self._if_feasible(bounds, e.values))]
        best = min(suited, key=self._cost, default=None)
        if gap:
            with suppress(Infeasible):
                near = self._near(bounds, relaxed, best)
                best, _ = self._search(bounds, near, best, gap * NEAR_SHARE)
        if best is None or self._cost(best) - floor > gap * abs(self._cost(best)):
            best, floor = self._search(bounds, bounds, best, gap)
        return Solution(best.values, best.duals, max(self._cost(best) - floor, 0))

    def _near(self, bounds: Bounds, relaxed: Solution, known: Solution | None) -> Bounds:
        """Fix each unit wherever it is plainly on or plainly off for some steps around."""
        decisions = self._decisions
        on = np.array([s.values[decisions] for s in (relaxed, known) if s])
        width = 2 * NEARBY_STEPS + 1
        lower, upper = bounds.lower.copy(), bounds.upper.copy()
        lower[decisions[scipy.ndimage.minimum_filter1d(on.min(axis=0), width) > 1 - 1e-6]] = 1
        upper[decisions[scipy.ndimage.maximum_filter1d(on.max(axis=0), width) < 1e-6]] = 0
        return Bounds(lower, upper, bounds.row_lower)

    def _if_feasible(self, bounds: Bounds, values: Floats) -> Solution | None:
        try:
            return self.relaxed(self._committed(bounds, values))
        except Infeasible:
            return None

    def _committed(self, bounds: Bounds, values: Floats) -> Bounds:
        lower, upper = bounds.lower.copy(), bounds.upper.copy()
        lower[self._decisions] = upper[self._decisions] = values[self._decisions].round()
        return Bounds(lower, upper, bounds.row_lower)

    def _cost(self, solution: Solution) -> float:
        return float((self._program.cost * solution.values).sum()) + self._program.offset

    def _search(
        self, bounds: Bounds, within: Bounds, start: Solution | None, gap: float
    ) -> tuple[Solution, float]:
        """The best solution found, and a cost that nothing `within` can beat."""
        search = highs.create(highs.MIP_OPTIONS | {"mip_rel_gap": gap})
        highs.load(search, self._program, self._matrix, within, self._decisions)
        if start:
            search.setSolution(len(start.values), np.arange(len(start.values)), start.values)
        highs.solve_integer(search, self.limits.seconds, self.pulse)
        # Solving again with the commitment fixed gives the prices, and breaks the ties.
        priced = self.relaxed(self._committed(bounds, np.array(search.getSolution().col_value)))
        return priced, search.getInfo().mip_dual_bound
