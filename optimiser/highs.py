"""HiGHS, on one thread with a fixed seed, so that a busy machine gives the same answer."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from scipy.sparse import csr_array

from optimiser.linear import Program, Whole
from optimiser.model import Bounds

# highspy's type stubs lack the array forms of the calls made here.
Highs = Any

OPTIONS = {"output_flag": False, "threads": 1, "random_seed": 0}
# Perturbed costs would be larger than the tie-breaks, and take many pivots to undo.
LP_OPTIONS = {"dual_simplex_cost_perturbation_multiplier": 0.0}
# These look for a first solution, and the search is given a good one.
MIP_OPTIONS = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}


class SolveError(Exception):
    """Its text says what went wrong, and what to try."""


class Infeasible(SolveError):
    pass


def create(options: dict[str, Any]) -> Highs:
    highs = highspy.Highs()
    for name, value in (OPTIONS | options).items():
        highs.setOptionValue(name, value)
    return highs


def load(
    highs: Highs, program: Program, matrix: csr_array, bounds: Bounds, integers: Whole | None = None
) -> bool:
    """False if HiGHS will not take the program."""
    integrality = np.zeros(len(program.cost), dtype=np.int32)
    if integers is not None:
        integrality[integers] = 1
    status = highs.passModel(
        *matrix.shape[::-1], matrix.nnz,
        int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize),
        program.offset, program.cost,
        bounds.lower, bounds.upper, bounds.row_lower, program.row_upper,
        matrix.indptr, matrix.indices, matrix.data, integrality,
    )  # fmt: skip
    return bool(status != highspy.HighsStatus.kError)


def solve_linear(highs: Highs, seconds: float) -> None:
    if _run(highs, seconds) not in (Status.kOptimal, Status.kTimeLimit):
        # A borrowed basis can be too ill-conditioned to finish from.
        highs.clearSolver()
        _run(highs, seconds)
    _check(highs)


def solve_integer(highs: Highs, seconds: float, pulse: Callable[[], None]) -> None:
    """`pulse` is called now and then, and may raise to stop the solve."""
    raised: list[Exception] = []

    def listen(event: Any) -> None:
        try:
            pulse()
        except Exception as error:
            # An exception must not unwind through the solver's own frames.
            raised.append(error)
            event.interrupt()

    highs.cbMipInterrupt.subscribe(listen)
    _run(highs, seconds)
    highs.cbMipInterrupt.unsubscribe(listen)
    if raised:
        raise raised[0]
    _check(highs)


def _run(highs: Highs, seconds: float) -> Status:
    # HiGHS counts its time from when it was made, and not from this solve.
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    highs.run()
    return highs.getModelStatus()


def _check(highs: Highs) -> None:
    status = highs.getModelStatus()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        raise Infeasible(
            "no schedule meets every limit. Units that have to stay on may give more than the "
            "load, or need more fuel than they may have. Check minimum times, ramps and fuel "
            "limits, or lengthen the look-ahead."
        )
    if status == Status.kTimeLimit:
        raise SolveError("the solver stopped at its time limit. Raise the limit or the gap.")
    if status != Status.kOptimal:
        reason = highs.modelStatusToString(status).lower()
        raise SolveError(f"the solver failed ({reason}). Check the inputs' sizes and units.")
