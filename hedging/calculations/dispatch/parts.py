"""A simulated year as parts: runs of demand sets, each cleared under every outage set."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from determinations.core.calculating.kinds import Job
from determinations.core.inputs.links import Arrays
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.runs import administer, run_sets
from hedging.calculations.dispatch.study import study_of

SIMULATIONS_IN_A_PART = 110
# Seconds on one core: to fit a year of history, and to simulate a year, for each region.
FIT_SECONDS, YEAR_SECONDS = 0.8, 0.004


def _sets(inputs: DispatchInputs) -> dict[str, range]:
    count = inputs.demand_sets if inputs.simulated_year else 0
    size = max(SIMULATIONS_IN_A_PART // inputs.outage_sets, 1)
    runs = (range(first, min(first + size, count)) for first in range(0, count, size))
    return {f"sets-{run.start + 1}-{run.stop}": run for run in runs}


def split(inputs: DispatchInputs) -> list[str]:
    return list(_sets(inputs))


def describe_parts(inputs: DispatchInputs, solved: Sequence[str]) -> str:
    sets = _sets(inputs)
    done = sum(len(sets[name]) for name in solved) * inputs.outage_sets
    return f"{done:,} of {inputs.demand_sets * inputs.outage_sets:,} years dispatched"


def estimate(inputs: DispatchInputs) -> float:
    years = (inputs.demand_sets if inputs.simulated_year else 0) + bool(inputs.backcast_from)
    fitting = FIT_SECONDS if inputs.calibrate else 0
    return 2 + len(inputs.regions) * (fitting + years * inputs.outage_sets * YEAR_SECONDS)


def solve_part(inputs: DispatchInputs, name: str, job: Job) -> Arrays:
    """Each region's prices, and the totals of `run_sets`, with a row for each simulation."""
    study, numbers, runs = study_of(inputs, job), _sets(inputs)[name], []
    for done, number in enumerate(numbers):

        def tell(part: float, done: int = done) -> None:
            job.progress(0.7 + 0.3 * (done + part) / len(numbers), "Dispatching")

        limit = partial(administer, inputs.settings)
        runs.append(run_sets(study.outlook(number), study.outages, limit, tell))
    arrays = {key: np.concatenate([run[key] for run in runs]) for key in runs[0] if key != "price"}
    for index, region in enumerate(inputs.regions):
        arrays[region] = np.concatenate([run["price"][:, index] for run in runs])
    return arrays
