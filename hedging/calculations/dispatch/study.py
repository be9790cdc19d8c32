"""What every part of a run needs: fitted offers, demand sets, outage sets and water values.

Parts may be solved anywhere and in any order, so each works these out. A process keeps the last,
and so does it once.
"""

from __future__ import annotations

from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from determinations.core.calculating.kinds import Job
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.parsing import values_of
from hedging.calculations.dispatch.calibration import Trial, calibrate, value_water
from hedging.calculations.dispatch.conditions import conditions
from hedging.calculations.dispatch.demand_sets import DemandSets
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.offers import Offers
from hedging.calculations.dispatch.outages import outage_set, scattered
from hedging.calculations.dispatch.outlook import LASTING_DRIFT, Outlook, tightness
from hedging.calculations.dispatch.parameters import DEFINITIONS, typed_values
from marketdata.price_settings import price_settings
from workings import Quantity

# The demand sets whose days are mixed into the two years on which water is valued.
MIXED_SETS = 12
_latest: dict[str, Study] = {}


def study_of(inputs: DispatchInputs, job: Job) -> Study:
    around = inputs.surroundings
    key = repr([_content(inputs), around.year, around.supplied, sorted(around.uncorrected)])
    if (study := _latest.get(key)) is None:
        _latest.clear()
        study = _latest[key] = Study(inputs, job)
    return study


def _content(value: Any) -> Any:
    if isinstance(value, Inputs):
        return [_content(each) for _, _, each in values_of(value)]
    if isinstance(value, list):
        return [_content(each) for each in value]
    if isinstance(value, Data):
        return value.dataset.id, value.options
    return value.value if isinstance(value, Quantity) else value


class Study:
    def __init__(self, inputs: DispatchInputs, job: Job) -> None:
        self.inputs, self.fleet = inputs, inputs.fleet
        past = inputs.past
        self.past = conditions(self.fleet, past.days, past.demand, past.wind, past.solar)
        self.typed = typed_values(inputs.parameters, self.fleet.keys())
        self.fitted = self._fit(job)
        if inputs.simulated_year:
            job.progress(0.6, "Drawing demand and outage sets")
            self.sets, self.service = DemandSets(inputs), self.fleet.service(inputs.days)
            numbers = range(inputs.outage_sets)
            self.outages = [outage_set(self.fleet, self.service, inputs.seed, n) for n in numbers]
            self.offers = value_water(
                replace(self.fitted, costs=self.fleet.costs(past=False)),
                self.typed,
                self._mixed_years(),
                lambda done: job.progress(0.6 + 0.1 * done, "Valuing water"),
            )

    def _fit(self, job: Job) -> Offers:
        inputs, fleet, rows = self.inputs, self.fleet, self.inputs.fitted
        days = inputs.past.days[rows]
        service, weather = fleet.service(days), self.past.on(rows)
        elapsed = (days - days[0]).astype(np.int64)
        trial = Trial(
            service, weather, scattered(fleet, service, 0), price_settings(days).cap,
            2 * elapsed / elapsed[-1] - 1,
        )  # fmt: skip
        usual = tightness(fleet, service, weather).mean(axis=0)
        stock = {key: float(DEFINITIONS[key.name].start) for key in fleet.keys()}  # noqa: SIM118
        offers = Offers(fleet, fleet.costs(past=True), stock | self.typed, usual)

        def tell(done: float) -> None:
            job.progress(0.6 * done, "Fitting offers to history")

        if not inputs.calibrate:
            return (
                value_water(offers, self.typed, [trial], tell) if inputs.backcast_from else offers
            )
        return calibrate(
            offers, self.typed, trial, inputs.past.price[rows].transpose(1, 0, 2), tell
        )

    def _mixed_years(self) -> list[Trial]:
        weather = [self.sets.conditions(n) for n in range(min(self.inputs.demand_sets, MIXED_SETS))]
        drift = np.full(len(self.cap), LASTING_DRIFT)
        return [
            Trial(self.service, _mixed(weather, n), _mixed(self.outages, n), self.cap, drift)
            for n in range(2)
        ]

    @cached_property
    def cap(self) -> Any:
        return self.inputs.settings.cap[::48]

    def outlook(self, demand_set: int) -> Outlook:
        return Outlook(self.offers, self.service, self.sets.conditions(demand_set), self.cap)


def _mixed(sets: list[Any], shift: int) -> Any:
    """Each day from the next set in turn. Another `shift` takes other days of each."""
    mixed = {field.name: getattr(sets[0], field.name).copy() for field in fields(sets[0])}
    for name, values in mixed.items():
        for number, each in enumerate(sets):
            days = slice((number + shift) % len(sets), None, len(sets))
            values[days] = getattr(each, name)[days]
    return replace(sets[0], **mixed)
