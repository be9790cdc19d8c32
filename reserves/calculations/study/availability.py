"""What each unit can give in each half-hour: traces, maintenance and forced outages."""

from collections.abc import Mapping
from zlib import crc32

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from marketdata.calendar import Times
from marketdata.outages import forced_outages
from optimiser.linear import Flags, Floats
from optimiser.system import HOURS, Fleet
from reserves.calculations.study.fleet import column
from reserves.calculations.study.generator import Generator, amount
from reserves.calculations.study.values import StudyValues

DAYS_A_YEAR = 366


def maintenance_days(inputs: StudyValues, days: Times, peaks: Floats) -> Flags:
    """By [unit, day]: the dates given, then for each rate one spell a year, largest units first."""
    names = [unit.unit for unit in inputs.units]
    out = np.zeros((len(names), len(days)), dtype=bool)
    for row in inputs.maintenance:
        first, last = np.datetime64(row.first_day), np.datetime64(row.last_day)
        out[names.index(row.unit)] |= (days >= first) & (days <= last)
    firm = column(inputs.units, "max_mw") * [not unit.trace for unit in inputs.units]
    rates = column(inputs.units, "maintenance_rate")
    spare = (firm[:, None] * ~out).sum(axis=0) - peaks
    for year in np.array_split(np.arange(len(days)), -(-len(days) // DAYS_A_YEAR)):
        for unit in np.argsort(-firm, kind="stable"):
            if length := round(rates[unit] * len(year)):
                spell = year[_roomiest(spare[year], out[unit, year], length) :][:length]
                spare[spell] -= firm[unit] * ~out[unit, spell]
                out[unit, spell] = True
    return out


def _roomiest(spare: Floats, already_out: Flags, length: int) -> int:
    """The start of the spell whose tightest day has the most spare, clear of days already out."""
    tightest = sliding_window_view(spare, length).min(axis=1)
    overlap = sliding_window_view(already_out, length).sum(axis=1)
    return int(np.lexsort((-tightest, overlap))[0])


def capacity(
    inputs: StudyValues,
    fleet: Fleet,
    shapes: Mapping[str, Floats],
    planned: Flags,
    sample: int | None,
    steps: slice,
) -> tuple[Floats, Flags]:
    """MW by [unit, step], and whether each unit is fully out. `planned` covers the whole load.

    Outages are drawn for the whole load and then cut, so every block sees the same sample.
    With no sample there are no forced outages.
    """
    needs = dict(fleet.needs)
    capacities = np.zeros(planned[:, steps].shape)
    outages = np.zeros(capacities.shape, dtype=bool)
    stops: dict[int, Flags] = {}
    # A unit that needs another is out with it, so the other comes first.
    for index in sorted(range(len(fleet)), key=needs.__contains__):
        unit = inputs.units[index]
        full, partial = _forced(unit, inputs.seed, sample, planned.shape[1])
        out = full | planned[index]
        if index in needs:
            out |= stops[needs[index]]
        mw = fleet.max_mw[index] - amount(unit.partial_mw) * partial
        if unit.trace:
            mw = mw * shapes[unit.trace]
        stopped = out | (mw <= 0) | (mw < fleet.min_mw[index] - 1e-9)
        if unit.must_run:
            waiting = _held_down(stopped, fleet.min_down[index]) & ~stopped
            out, stopped = out | waiting, stopped | waiting
        capacities[index] = np.where(stopped[steps], 0, np.maximum(mw[steps], fleet.min_mw[index]))
        outages[index], stops[index] = out[steps], stopped
    return capacities, outages


def _forced(unit: Generator, seed: int, sample: int | None, steps: int) -> list[Flags]:
    """Full and partial outages. A unit's draws follow its name, and not its place in the list."""
    if sample is None:
        return [np.zeros(steps, dtype=bool)] * 2
    kinds = [(unit.outage_rate, unit.repair_hours), (unit.partial_rate, unit.partial_repair_hours)]
    drawn = []
    for kind, (rate, repair) in enumerate(kinds):
        stream = np.random.SeedSequence(seed, spawn_key=(sample, crc32(unit.unit.encode()), kind))
        random = np.random.default_rng(stream)
        drawn.append(forced_outages(random, amount(rate), amount(repair) / HOURS, steps))
    return drawn


def _held_down(stopped: Flags, min_down: int) -> Flags:
    """A must-run unit is not available again until its minimum down time has passed."""
    held, free_from = stopped.copy(), 0
    for step in np.flatnonzero(stopped & ~np.r_[False, stopped[:-1]]):
        if step > free_from or step == 0:
            free_from = int(step) + min_down
            held[step:free_from] = True
    return held
