"""The dispatch model's speed and memory, on the shipped fleet. Times are CPU seconds.

A shared host's speed changes from second to second. So the numbers are drawn again and again
throughout each piece of work, and it is compared with their mean time.
"""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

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


class Drawing:
    """The time to draw 550 × 17,520 normal numbers, taken about once a second."""

    def __init__(self) -> None:
        self.times: list[float] = []
        self.spent, self.due, self.random = 0.0, 0.0, np.random.default_rng(1)

    def sample(self, *_: object) -> None:
        if time.process_time() >= self.due:
            # The first pays for memory that has lain unused, which would flatter the ratios.
            took = [seconds(lambda: self.random.standard_normal((550, 17_520))) for _ in range(3)]
            self.times.append(min(took))
            self.spent += sum(took)
            self.due = time.process_time() + 1

    def ratio(self, label: str, work: float) -> float:
        drawing = float(np.mean(self.times))
        print(f"{label} took {work:.1f} s, and drawing {drawing:.3f} s")
        return work / drawing


def clearing(year: str) -> float:
    """From each station's bands and availability to prices and flows, with no storage."""
    study, drawing, total = Study(inputs_of(year_of(year)), Job()), Drawing(), 0.0
    for number in range(50):
        outlook = study.outlook(number)
        for outages in study.outages:
            drawing.sample()
            market = replace(outlook.market(outages), pools=None)
            total += seconds(partial(clear, market, totalled=False))
    return drawing.ratio(f"Clearing {year}", total)


def whole_run(demand_sets: int) -> float:
    """From files that have been read, through fitting, to the finished result."""
    source, drawing = year_of(TREE, demand_sets=demand_sets), Drawing()
    inputs_of(source)
    total = seconds(lambda: source.calculate(drawing.sample))
    return drawing.ratio(f"{11 * demand_sets} simulations", total - drawing.spent)


def main() -> bool:
    # The first run pays for loading or compiling the kernel.
    year_of(TREE, demand_sets=1, outage_sets=1, calibrate=False).calculate()
    few, whole = whole_run(5), whole_run(50)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    tree, loop = clearing(TREE), clearing(LOOP)
    return all(
        [
            report("Clearing 550 years, over drawing", tree, at_most=40),
            report("The same with the loop", loop, at_most=40),
            report("The whole run with storage, over drawing", whole, at_most=150),
            report("Peak memory, GB", gigabytes, at_most=3),
            report("550 simulations over 55", whole / few, at_most=12),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
