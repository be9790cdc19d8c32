"""The steps of a market dispatch, once its parts are solved."""

import numpy as np

from determinations.core.calculating.kinds import Job
from hedging.calculations.dispatch import backcast, charts, parts, year
from hedging.calculations.dispatch.fitted import report_parameters
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.study import study_of
from workings import Result
from workings.scope import NOMINAL


def simulate(inputs: DispatchInputs, job: Job) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.simulated_year)
    result.arrays = {"regions": np.array([], dtype=str)}
    study = study_of(inputs, job)
    for note in inputs.past.notes:
        result.note(note)
    if inputs.simulated_year:
        job.progress(0.7, "Gathering the simulations")
        year.report(result, inputs, study, [job.part(name) for name in parts.split(inputs)])
        outlook, weather = study.outlook(0), study.sets.conditions(0)
        charts.one_day(result, inputs, outlook, weather, study.outages[0])
    if inputs.backcast_from:
        backcast.report(result, inputs, study, job)
    result.offer(
        "contracts",
        [
            {"quarter": r.quarter, "base": r.base, "peak": r.peak, "cap": r.cap, "region": r.region}
            for r in inputs.contracts
        ],
    )
    report_parameters(result, inputs, study)
    return result
