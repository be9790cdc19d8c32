"""A study laid out in time: its system, its days, and the window that each day is solved in."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

import numpy as np

from marketdata.growth import SEASONS
from optimiser.linear import Flags, Floats
from optimiser.system import HOURS, Window
from reserves.calculations.corrections import WESTERN_TIME, applies
from reserves.calculations.market_time import PEAK_HOURS
from reserves.calculations.market_time import PERIODS as PERIODS
from reserves.calculations.study import availability, demand
from reserves.calculations.study.fleet import build_system, column
from reserves.calculations.study.generator import amount
from reserves.calculations.study.series import day_words, read_beside, read_load
from reserves.calculations.study.values import StudyValues
from workings import Refusal

PEAK_FROM, PEAK_TO = np.timedelta64(PEAK_HOURS.start, "h"), np.timedelta64(PEAK_HOURS.stop, "h")


class Study:
    """Steps and days are counted along the whole load, of which `studied` days are reported."""

    def __init__(self, inputs: StudyValues) -> None:
        self.inputs = inputs
        self.system = build_system(inputs)
        western = applies(WESTERN_TIME, inputs)
        past = read_load(inputs.load, western=western)
        own_first: date = past.starts[0].astype("datetime64[D]").item()
        self.days_moved = ((inputs.starts_on or own_first) - own_first).days
        self.starts = past.starts + np.timedelta64(self.days_moved, "D")
        self.days, firsts, self._day_of = np.unique(
            self.starts.astype("datetime64[D]"), return_index=True, return_inverse=True
        )
        self._edges = np.append(firsts, len(self.starts))
        first = self._day_number(inputs.first_day, "first_day", 0, range(len(self.days)))
        rest = range(first, len(self.days))
        self.studied = range(
            first, self._day_number(inputs.last_day, "last_day", rest[-1], rest) + 1
        )

        months = demand.months_of(self.starts)
        self.summer = np.isin(months, SEASONS["summer"])
        self._shapes = {}
        self.traces: dict[str, Floats] = {}
        for row in inputs.traces:
            mw = read_beside(row.series, past.starts, row.trace, western=western).clip(0)
            self.traces[row.trace] = mw
            if not mw.any():
                raise Refusal(f"{row.trace} is never above zero.", row.series.path)
            self._shapes[row.trace] = (mw / amount(row.rated_mw, mw.max())).clip(0, 1)
        self.load = demand.node_loads(inputs, past, months, self.traces)
        self.peaks = np.maximum.reduceat(self.load.sum(axis=0), firsts)
        highest = first + int(self.peaks[first : self.studied.stop].argmax())
        self.chart_day = self._day_number(inputs.chart_day, "chart_day", highest, self.studied)

    def steps(self, days: range) -> slice:
        return slice(int(self._edges[days.start]), int(self._edges[days.stop]))

    def periods(self, day: int) -> Flags:
        """By [period, step]: whether the step is in it."""
        time = self.starts[self.steps(range(day, day + 1))] - self.days[day]
        peak = (time >= PEAK_FROM) & (time < PEAK_TO)
        return np.array([peak, ~peak])

    def planned_capacity(self, steps: slice) -> Floats:
        """By [unit, step], if no unit had a forced outage."""
        return self._capacity(None, steps)[0]

    @cached_property
    def _planned(self) -> Flags:
        return availability.maintenance_days(self.inputs, self.days, self.peaks)[:, self._day_of]

    def _capacity(self, sample: int | None, steps: slice) -> tuple[Floats, Flags]:
        fleet, planned = self.system.fleet, self._planned
        return availability.capacity(self.inputs, fleet, self._shapes, planned, sample, steps)

    def conditions(self, sample: int, steps: slice) -> tuple[Floats, Floats]:
        """Capacity by [unit, step], and load by [node, step] with the private loads then due."""
        fleet = self.system.fleet
        capacity, out = self._capacity(sample, steps)
        load = self.load[:, steps].copy()
        np.add.at(load, fleet.node, out * column(self.inputs.units, "private_load_mw")[:, None])
        return capacity, load

    def windows(self, sample: int, days: range) -> Iterator[tuple[int, Window]]:
        look_ahead = int(np.ceil(float(self.inputs.look_ahead_hours) / HOURS))
        span = self.steps(days)
        origin = max(span.start - 1, self.steps(self.studied).start)
        end = min(span.stop + look_ahead, len(self.starts))
        capacity, load = self.conditions(sample, slice(origin, end))
        for day in days:
            first, after = self._edges[day : day + 2]
            steps = slice(first, min(after + look_ahead, end))
            held = slice(steps.start - origin, steps.stop - origin)
            window = Window(
                kept=int(after - first),
                load=load[:, held],
                capacity=capacity[:, held],
                capacity_before=capacity[:, max(held.start - 1, 0)],
                summer=self.summer[steps],
                day=self._day_of[steps] - day,
            )
            yield day, window

    def _day_number(self, day: date | None, path: str, blank: int, within: range) -> int:
        if day is None:
            return blank
        number = int((np.datetime64(day) - self.days[0]).astype(int))
        if number not in within:
            first, last = (day_words(self.days[within[end]]) for end in (0, -1))
            raise Refusal(f"This must be from {first} to {last}.", path)
        return number
