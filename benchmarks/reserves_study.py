"""The long runs behind the validation in docs/validation/reserves.md, on one process.

    python -m benchmarks.reserves_study SUPPLY_FACTORS.csv FOLDER RUN...

Parts are saved in FOLDER as they finish, and a run that is stopped carries on from them.
"""

import argparse
import re
import time
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.reserves_fleet import on_real_load
from determinations.core.calculating.kinds import Job
from reserves.calculations.study import plan
from reserves.calculations.study.blocks import solve_part
from reserves.calculations.study.inputs import StudyInputs
from reserves.calculations.study.report import simulate
from reserves.calculations.study.study import Study

MONTH = {"first_day": "2022-04-01", "last_day": "2022-04-30", "samples": 1}
JANUARY = MONTH | {"first_day": "2022-01-01", "last_day": "2022-01-28"}
RUNS: dict[str, dict[str, Any]] = {
    "year": {},
    "year-relaxed": {"commitment": "relaxed"},
    "month-exact": MONTH | {"commitment": "exact"},
    "month-sampled": MONTH | {"exact_days": 8},
    "month-relaxed": MONTH | {"commitment": "relaxed"},
    "january-exact": JANUARY | {"commitment": "exact"},
    "january-relaxed": JANUARY | {"commitment": "relaxed"},
    "joins-none": {"samples": 1, "commitment": "relaxed", "block_days": 366},
    "joins-fortnightly": {"samples": 1, "commitment": "relaxed"},
}
SHOWN = re.compile(
    r"(margin|price|capacity|availability_cost|optimality|system_cost)[^0-9]*|.*/both"
)


def solve(inputs: StudyInputs, folder: Path) -> dict[str, Any]:
    folder.mkdir(parents=True, exist_ok=True)
    parts = {}
    for block in plan.blocks(Study(inputs)):
        path = folder / f"{block.name.replace(':', '-')}.npz"
        if not path.exists():
            cpu, clock = time.process_time(), time.perf_counter()
            arrays = solve_part(inputs, block.name, Job())
            seconds = [time.process_time() - cpu, time.perf_counter() - clock]
            with path.with_suffix(".part").open("wb") as file:
                np.savez(file, seconds=seconds, **arrays)
            path.with_suffix(".part").rename(path)
        parts[block.name] = dict(np.load(path))
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("runs", nargs="+", choices=RUNS)
    arguments = parser.parse_args()
    for name in arguments.runs:
        inputs = on_real_load(arguments.data, **RUNS[name])
        parts = solve(inputs, arguments.folder / name)
        cpu, clock = np.sum([part["seconds"] for part in parts.values()], axis=0)
        print(f"{name}: {cpu:,.0f} CPU seconds, {clock:,.0f} elapsed")
        record = simulate(inputs, Job(part=parts.__getitem__)).record
        for figure in filter(SHOWN.fullmatch, record.figures):
            node = record.figure(figure)
            print(f"  {node.label}: {node.unit._replace(places=2).show(Decimal(node.value or 0))}")


if __name__ == "__main__":
    main()
