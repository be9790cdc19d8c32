"""The dispatch model's speed and memory, on the shipped fleet. Times are CPU seconds."""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.dispatch_market import inputs_of, year_of
from benchmarks.timing import report
from determinations.core.calculating.kinds import Job
from hedging.calculations.dispatch.market import clear
from hedging.calculations.dispatch.study import Study

# Project EnergyConnect closes the loop between these two years.
TREE, LOOP = "2025-26", "2027-28"


def seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def drawing() -> float:
    random = np.random.default_rng(1)
    return min(seconds(lambda: random.standard_normal((550, 17_520))) for _ in range(5))


def clearing(year: str) -> float:
    """From each station's bands and availability to prices and flows, with no storage."""
    study, total = Study(inputs_of(year_of(year)), Job()), 0.0
    for number in range(50):
        outlook = study.outlook(number)
        for outages in study.outages:
            market = replace(outlook.market(outages), pools=None)
            started = time.process_time()
            clear(market, totalled=False)
            total += time.process_time() - started
    return total


def whole_run(demand_sets: int) -> float:
    """From files that have been read, through fitting, to the finished result."""
    source = year_of(TREE, demand_sets=demand_sets)
    inputs_of(source)
    return seconds(source.calculate)


def main() -> bool:
    # The first run pays for loading or compiling the kernel.
    year_of(TREE, demand_sets=1, outage_sets=1, calibrate=False).calculate()
    few, whole = whole_run(5), whole_run(50)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    normal, tree, loop = drawing(), clearing(TREE), clearing(LOOP)
    print(f"Drawing {normal:.3f} s, clearing {tree:.1f} s, the whole run {whole:.1f} s")
    return all(
        [
            report("Clearing 550 years, over drawing", tree / normal, at_most=40),
            report("The same with the loop", loop / normal, at_most=40),
            report("The whole run with storage, over drawing", whole / normal, at_most=150),
            report("Peak memory, GB", gigabytes, at_most=3),
            report("550 simulations over 55", whole / few, at_most=12),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
