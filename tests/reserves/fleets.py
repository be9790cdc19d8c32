"""Small studies, written as the determination file writes them."""

from dataclasses import fields
from datetime import datetime, timedelta
from types import SimpleNamespace

import numpy as np

from determinations.core.calculating.kinds import KINDS, Job
from determinations.core.inputs.links import Links
from optimiser.model import Schedule
from optimiser.system import CASES
from reserves.calculations.study import plan
from reserves.calculations.study.blocks import Roller
from reserves.calculations.study.study import Study
from tests.reserves.checker import violations
from tests.support import opened

KIND = "margin-study"


def unit(name, cost, max_mw=100, min_mw=0, **more):
    """A unit of the provider's that runs at `cost` $/MWh, on fuel at $1/GJ."""
    row = {"unit": name, "owner": "State", "min_mw": min_mw, "max_mw": max_mw, "fuel": "gas"}
    return row | {"no_load_gj": 0, "heat_rate": cost} | more


def intervals(mw, first="2015-07-01 12:00"):
    start = datetime.fromisoformat(first)
    return [
        {"interval_start": str(start + timedelta(minutes=30 * step)), "mw": float(value)}
        for step, value in enumerate(mw)
    ]


def series(mw, first="2015-07-01 12:00"):
    rows = intervals(mw, first)
    return "interval_start,mw\n" + "".join(f"{r['interval_start']},{r['mw']}\n" for r in rows)


def study(units, load, first="2015-07-01 12:00", **more):
    """No reserve binds until a test asks for it."""
    return {
        "provider": "State",
        "largest_unit_share": 0.7,
        "interruptible_mw": 1000,
        "following_mw": 0,
        "rejection_mw": 0,
        "reserve_shortage_price": 1000,
        "lost_load_price": 10000,
        "samples": 1,
        "commitment": "exact",
        "fuels": [{"fuel": "gas", "price": 1}],
        "units": units,
        "load": intervals(load, first),
    } | more


def parsed(raw, files=None):
    local = opened([{"key": "it", "kind": KIND, "inputs": raw}], files)
    return KINDS[KIND].parse(local.file.components[0].inputs, Links({}, local.open_dataset))


def relaxed_day(raw, case="none"):
    """The first day's relaxed schedule, which the checker would refuse."""
    laid_out = Study(parsed(raw | {"commitment": "relaxed"}))
    return next(Roller(laid_out, plan.Block(0, laid_out.studied), Job()).days()).schedules[case]


def solved(raw, files=None, sample=0):
    """Each case's schedule over the whole study, which the independent checker has passed."""
    laid_out = Study(parsed(raw, files))
    days = list(Roller(laid_out, plan.Block(sample, laid_out.studied), Job()).days())
    steps = laid_out.steps(laid_out.studied)
    capacity, load = laid_out.conditions(sample, steps)
    cases = {case.name: _joined([day.schedules[case.name] for day in days]) for case in CASES}
    for name, schedule in cases.items():
        times = laid_out.starts[steps].tolist()
        assert list(violations(raw, name, schedule, times, capacity, load)) == []
    return SimpleNamespace(**cases)


def _joined(days):
    by_step = [field.name for field in fields(Schedule) if field.name not in ("fallback", "gap")]
    joined = {name: np.concatenate([getattr(d, name) for d in days], axis=-1) for name in by_step}
    return SimpleNamespace(**joined, fallback=[day.fallback for day in days])


def daily_load(days, seed=0):
    hour = np.arange(48 * days) / 2
    level = np.repeat(np.random.default_rng(seed).uniform(0.8, 1.1, days), 48)
    return (150 + level * 190 * np.sin(np.pi * hour / 24) ** 2).round()


def small_system(days, **more):
    """Four units for which both reserves cost something, over whole days from 1 July 2015."""
    failing = {"outage_rate": 0.05, "repair_hours": 6}
    gas = {"no_load_gj": 250, "spinning_mw": 80, "rejection_mw": 40} | failing
    units = [
        unit("Coal", 20, 200, 60, must_run=True, spinning_mw=20, rejection_mw=15),
        unit("Cycle", 30, 120, 30, start_cost=1500, min_up_hours=3, min_down_hours=2, **gas),
        unit("Turbine", 45, 100, 10, start_cost=200, **gas),
        unit("Rival", 55, 250, owner="Private"),
    ]
    reserves = {"interruptible_mw": 40, "rejection_mw": 35}
    return study(units, daily_load(days), "2015-07-01 00:00", **reserves | more)
