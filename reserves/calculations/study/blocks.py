"""Solving one block of days in all four cases."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from determinations.core.calculating.kinds import Job
from determinations.core.inputs.links import Arrays
from optimiser.highs import Infeasible, SolveError
from optimiser.model import Model, Schedule, Solution
from optimiser.solver import Limits, Solver
from optimiser.state import State
from optimiser.system import CASES, Case
from reserves.calculations.study import plan, progress
from reserves.calculations.study.series import day_words
from reserves.calculations.study.study import Study
from reserves.calculations.study.totals import Totals, day_totals
from reserves.calculations.study.values import StudyValues
from workings import Refusal

CHARTED = ("output", "spinning", "rejection", "following_raise", "following_lower", "price")

Schedules = dict[str, Schedule]


class SolvedDay(NamedTuple):
    day: int
    schedules: Schedules
    # On a sampled study's exact days: exact and relaxed, from the same starting states.
    pair: tuple[Schedules, Schedules] | None
    sample: int = 0


def solve_part(inputs: StudyValues, name: str, job: Job) -> Arrays:
    """Sums by sample; exact less relaxed for each paired day; and the charted day, if here."""
    study, block = Study(inputs), plan.Block.named(name)
    sums: list[Totals] = [{} for _ in block.samples]
    differences: list[Totals] = []
    arrays = {}
    for day, schedules, pair, sample in Roller(study, block, job).days():
        periods, own = study.periods(day), sums[sample - block.sample]
        for key, value in day_totals(study.system, schedules, periods).items():
            own[key] = own.get(key, 0) + value
        if pair:
            exact, relaxed = (day_totals(study.system, solved, periods) for solved in pair)
            differences.append({key: exact[key] - relaxed[key] for key in exact})
        if (sample, day) == (0, study.chart_day):
            for key in CHARTED:
                arrays[f"chart.{key}"] = np.array([getattr(schedules[c.name], key) for c in CASES])
    for kind, rows in (("difference", differences), ("sum", sums)):
        arrays |= {f"{kind}.{key}": np.array([row[key] for row in rows]) for key in sums[0] if rows}
    return arrays


class Roller:
    """Takes a block a day at a time, each sample and case carrying its own state on."""

    def __init__(self, study: Study, block: plan.Block, job: Job) -> None:
        self.study, self.block, self.job = study, block, job
        self.exact = plan.commitment(study) == "exact"
        self.limits = Limits(float(study.inputs.gap), float(study.inputs.time_limit_seconds))
        self.span = range(plan.warm_up(study, block).start, block.days.stop)
        self.day, self.sample = self.span.start, block.sample
        self._pace = progress.Pace(study)
        self._done, self._work = 0.0, self._pace.of(block)

    def days(self) -> Iterator[SolvedDay]:
        fleet, samples = self.study.system.fleet, self.block.samples
        first = State.cold(fleet) if self.span[0] == self.study.studied[0] else State.open(fleet)
        carried = dict.fromkeys(samples, dict.fromkeys((case.name for case in CASES), first))
        # The spinning reserve rows move the solution far, so with and without keep their own bases.
        # Held by `self`, they would form a cycle, and their memory would wait for the collector.
        solvers = {spin: Solver(self.limits, self._pulse, len(samples)) for spin in (True, False)}
        for windows in zip(*(self.study.windows(s, self.span) for s in samples), strict=True):
            for sample, (day, window) in zip(samples, windows, strict=True):
                self.day, self.sample = day, sample
                model, states = Model(self.study.system, window), carried[sample]
                schedules = self._solve(model, states, solvers, exact=self.exact)
                if day in self.block.days:
                    pair = self._pair(model, states) if (sample, day) in self._pace.paired else None
                    yield SolvedDay(day, schedules, pair, sample)
                carried[sample] = {c: states[c].then(s.on, s.output) for c, s in schedules.items()}

    def _pair(self, model: Model, states: Mapping[str, State]) -> tuple[Schedules, Schedules]:
        fleet = self.study.system.fleet
        # A solver of its own leaves the relaxed days just as they would have been.
        aside = dict.fromkeys((True, False), Solver(self.limits, self._pulse))
        whole = {name: state.whole(fleet) for name, state in states.items()}
        try:
            exact = self._solve(model, whole, aside, exact=True)
        except NoSchedule:
            # Rounding can commit the fleet to more than the day allows, so start it afresh.
            whole = dict.fromkeys(states, State.open(fleet))
            exact = self._solve(model, whole, aside, exact=True)
        return exact, self._solve(model, whole, aside, exact=False)

    def _solve(
        self,
        model: Model,
        states: Mapping[str, State],
        solvers: Mapping[bool, Solver],
        *,
        exact: bool,
    ) -> Schedules:
        for solver in set(solvers.values()):
            solver.load(model)
        solved: dict[Case, Solution] = {}
        for case in CASES:
            self._pulse()
            solver, bounds = solvers[case.spinning], model.bounds(case, states[case.name])
            stricter = [solution for other, solution in solved.items() if other.covers(case)]
            try:
                solved[case] = solver.exact(bounds, stricter) if exact else solver.relaxed(bounds)
            except SolveError as error:
                refusal = NoSchedule if isinstance(error, Infeasible) else Refusal
                raise refusal(
                    f"{day_words(self.study.days[self.day])} could not be solved (sample "
                    f"{self.sample + 1}, {case.label.lower()}): {error}"
                ) from None
            self._done += self._pace.exact if exact else self._pace.relaxed
        return {case.name: model.schedule(solved[case], states[case.name]) for case in CASES}

    def _pulse(self) -> None:
        done = min(self._done / self._work, 1)
        self.job.progress(done, f"Solving {day_words(self.study.days[self.day])}")


class NoSchedule(Refusal):
    """A day that has no feasible schedule from its starting state."""
