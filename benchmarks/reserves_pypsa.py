"""Unit commitment for energy alone, beside PyPSA on the same fleet, days, solver and gap.

PyPSA is in benchmarks/requirements.txt. Each day starts cold and has no look-ahead, so that both
solve the very same problem. Times are CPU seconds, and include building the model.
"""

import logging
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from benchmarks.reserves_fleet import fleet, inputs_of, on_generated_load
from benchmarks.timing import report
from optimiser.highs import OPTIONS
from optimiser.model import Model
from optimiser.solver import Limits, Solver
from optimiser.state import State
from optimiser.system import CASES, HOURS, System, Window
from reserves.calculations.study.study import Study

DAYS, GAP = 7, 0.001
# What a PyPSA generator can express.
COLUMNS = (
    "unit", "owner", "min_mw", "max_mw", "fuel", "no_load_gj", "heat_rate", "transport", "vom",
    "start_cost", "must_run", "min_up_hours", "min_down_hours", "trace",
)  # fmt: skip
NETWORK = ("nodes", "lines", "node_rules", "export_limits")


def energy_alone() -> Study:
    raw = {name: value for name, value in fleet().items() if name not in NETWORK}
    raw["units"] = [{c: unit[c] for c in COLUMNS if c in unit} for unit in raw["units"]]
    raw["fuels"] = [{"fuel": row["fuel"], "price": row["price"]} for row in raw["fuels"]]
    raw |= {"following_mw": 0, "rejection_mw": 0, "interruptible_mw": 1000, "look_ahead_hours": 0}
    return Study(inputs_of(on_generated_load(raw, DAYS)))


def ours(system: System, windows: list[Window], *, exact: bool) -> list[float]:
    solver, state, costs = Solver(Limits(GAP, 600)), State.cold(system.fleet), []
    for window in windows:
        model = Model(system, window)
        solver.load(model)
        bounds = model.bounds(CASES[-1], state)
        day = model.schedule(solver.exact(bounds) if exact else solver.relaxed(bounds), state)
        costs.append(float((day.running_cost + day.start_cost).sum()))
    return costs


def theirs(system: System, window: Window) -> float:
    units, network = system.fleet, pypsa.Network()
    network.set_snapshots(range(window.steps))
    network.snapshot_weightings *= HOURS
    network.add("Bus", "System")
    network.add("Load", "Load", bus="System", p_set=window.load[0])
    heat_rate = units.slopes[:, 0]
    no_load = (units.heat_at_min - heat_rate * units.min_mw) * units.heat_price
    network.add(
        "Generator",
        units.names,
        bus="System",
        p_nom=units.max_mw,
        p_min_pu=units.min_mw / units.max_mw,
        p_max_pu=pd.DataFrame(window.capacity.T / units.max_mw, network.snapshots, units.names),
        marginal_cost=heat_rate * units.heat_price + units.vom,
        committable=units.switched,
        stand_by_cost=no_load * units.switched,
        start_up_cost=units.start_cost * units.switched,
        min_up_time=units.min_up,
        min_down_time=units.min_down,
        up_time_before=0,
        down_time_before=units.memory,
    )
    options = OPTIONS | {"mip_rel_gap": GAP}
    status = network.optimize(solver_name="highs", solver_options=options, io_api="direct")
    if status[1] != "optimal":
        raise RuntimeError(f"PyPSA ended with {status}")
    return float(network.objective + no_load[~units.switched].sum() * window.steps * HOURS)


def timed(name: str, work: Callable[[], Any]) -> tuple[float, np.ndarray]:
    started = time.process_time()
    costs = np.array(work())
    seconds = time.process_time() - started
    print(f"{name}: {seconds / DAYS:.3f} s a day, ${costs.sum():,.0f}")
    return seconds, costs


def main() -> bool:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    study = energy_alone()
    system, windows = study.system, [window for _, window in study.windows(0, study.studied)]
    # The first call pays for PyPSA's imports and caches.
    theirs(system, windows[0])
    baseline, their_costs = timed("PyPSA", lambda: [theirs(system, w) for w in windows])
    exact, our_costs = timed("Exact", lambda: ours(system, windows, exact=True))
    relaxed, _ = timed("Relaxed", lambda: ours(system, windows, exact=False))
    difference = float(np.abs(our_costs / their_costs - 1).max())
    return all(
        [
            report("Exact, times as fast as PyPSA", baseline / exact, at_least=2),
            report("Relaxed, times as fast as PyPSA", baseline / relaxed, at_least=100),
            report("Largest difference in a day's cost, over the gap", difference / GAP, at_most=1),
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
