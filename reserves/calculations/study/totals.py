"""A day's four schedules, reduced to the sums that the result needs."""

from collections.abc import Mapping

import numpy as np

from optimiser.linear import Flags, Floats
from optimiser.model import SHORTAGES, Schedule
from optimiser.system import CASES, HOURS, System

# Sums by name. Each is by [case, period], unless `day_totals` says otherwise.
Totals = dict[str, Floats]

CASE = {case.name: index for index, case in enumerate(CASES)}
# Less than this, in MW or in units, is the solver's rounding.
TRACE = 1e-4


def day_totals(system: System, schedules: Mapping[str, Schedule], periods: Flags) -> Totals:
    by_case = [_by_step(system, schedules[case.name], schedules["none"]) for case in CASES]
    by_step = {name: np.array([case[name] for case in by_case]) for name in by_case[0]}
    # These are of the case with both reserves: by [period], and by [unit, period].
    by_step |= _requirement(system, schedules["both"])
    totals = {name: (values[..., None, :] * periods).sum(-1) for name, values in by_step.items()}
    # By [case].
    return totals | {"gap": np.array([schedules[case.name].gap for case in CASES])}


def _by_step(system: System, schedule: Schedule, without: Schedule) -> Totals:
    provider = system.fleet.of_provider
    output = HOURS * schedule.output[provider].sum(axis=0)
    forgone = HOURS * without.output[provider].sum(axis=0) - output
    unserved = schedule.unserved.sum(axis=0)
    penalties = (
        system.shortage_price * schedule.shortages.sum(axis=0) + system.lost_load_price * unserved
    )
    short = dict(zip(SHORTAGES, schedule.shortages, strict=True))
    short |= {"energy": unserved, "node_rule": schedule.lacking.sum(axis=0)}
    return {
        "system_cost": (schedule.running_cost + schedule.start_cost).sum(axis=0)
        + HOURS * penalties,
        "running_cost": schedule.running_cost[provider].sum(axis=0),
        "start_cost": schedule.start_cost[provider].sum(axis=0),
        "output": output,
        "forgone_sales": forgone * schedule.price,
        "unserved": HOURS * unserved,
        **{f"short_{name}": HOURS * (mw > TRACE) for name, mw in short.items()},
    }


def largest_contingency(system: System, output: Floats) -> Floats:
    return np.array([output[units].sum(axis=0) for units in system.fleet.contingencies]).max(axis=0)


def _requirement(system: System, both: Schedule) -> Totals:
    fleet = system.fleet
    capacity = system.largest_unit_share * largest_contingency(system, both.output)
    following = both.following_raise[~fleet.slow].sum(axis=0)
    deduction = following + both.spinning[~fleet.of_provider].sum(axis=0) + system.interruptible_mw
    hourly = {
        "hours": np.ones(len(both.price)),
        "price": both.price,
        "capacity": capacity,
        "deduction": deduction,
        "following": following,
        "deducted_value": both.price * deduction,
        # Only to repeat a result from before the `mean-capacity` correction.
        "reserve_value": both.price * (capacity - deduction),
        "reserve": both.spinning,
    }
    return {name: HOURS * values for name, values in hourly.items()}


def provider_cost(totals: Totals, case: str) -> Floats:
    """By period: what a case costs the provider beyond having neither reserve."""
    cost = totals["running_cost"] + totals["start_cost"] + totals["forgone_sales"]
    return cost[..., CASE[case], :] - cost[..., CASE["none"], :]
