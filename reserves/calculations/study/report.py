"""A study's result, from its solved blocks."""

from determinations.core.calculating.kinds import Job
from reserves.calculations.corrections import RESERVE_CAUTIONS, STATED_ERRORS, applies
from reserves.calculations.margins.margins import work_out
from reserves.calculations.margins.report import report
from reserves.calculations.market_time import financial_year
from reserves.calculations.study import cases, cautions, charts, fuels, nodes, plan
from reserves.calculations.study.generator import amount
from reserves.calculations.study.outcome import gather
from reserves.calculations.study.samples import as_margin_inputs
from reserves.calculations.study.series import day_words
from reserves.calculations.study.study import Study
from reserves.calculations.study.values import StudyValues
from workings import Result
from workings.units import MW

MODES = {
    "exact": "Every day is solved as a mixed-integer program.",
    "relaxed": "Every day is solved as its linear relaxation, and priced by that program's duals.",
    "sampled": "Every day is solved as its linear relaxation. Some are also solved exactly, and "
    "their mean difference corrects the totals. Its standard error is part of each error shown.",
}
OWN_RESERVE = {
    False: "A contingency's own spinning reserve and load following do not count toward its cover.",
    True: "All reserve counts toward the largest contingency's cover, even what it holds itself.",
}
ESTIMATE = (
    "This is an estimate. Units may be partly on, which misstates what reserve costs by an amount "
    "that this study does not measure, so it has no optimality gap."
)


def simulate(inputs: StudyValues, job: Job) -> Result:
    study, result = Study(inputs), Result()
    mode, outcome = plan.commitment(study), gather(study, job)
    middle = study.days[study.studied[len(study.studied) // 2]].item()
    result.applies_to(year=financial_year(middle))
    _state_readings(result, study, mode)
    periods, samples = as_margin_inputs(result, outcome, float(inputs.rejection_mw))
    rejection_mw = result.figure("rejection_mw", "Load rejection required", inputs.rejection_mw, MW)
    stated = applies(STATED_ERRORS, inputs)
    for sample in samples if mode == "relaxed" and stated else ():
        sample.commitment = mode
    report(result, work_out(result, rejection_mw, periods, samples, stated))
    result.offer("periods", map(dict, periods))
    result.offer("samples", map(dict, samples))
    if mode == "relaxed":
        result.say(ESTIMATE)
    cases.system_costs(result, outcome, with_gap=mode != "relaxed")
    cases.shortages(result, outcome)
    cases.cost_split(result, outcome)
    nodes.loads(result, study)
    charts.providers(result, study, outcome)
    charts.chosen_day(result, study, outcome, relaxed=mode != "exact")
    _cautions(result, study, mode)
    if applies(RESERVE_CAUTIONS, inputs):
        cautions.state(result, study)
    return result


def _state_readings(result: Result, study: Study, mode: str) -> None:
    first, last = (day_words(study.days[study.studied[end]]) for end in (0, -1))
    span = first if first == last else f"{first} to {last}"
    result.reading(f"The study covers {span}. Peak is 08:00 to 22:00 every day.")
    result.reading(MODES[mode])
    if mode != study.inputs.commitment:
        result.reading("The study has no more days than its exact days, so all are exact.")
    result.reading(OWN_RESERVE[study.system.own_reserve_counts])


def _cautions(result: Result, study: Study, mode: str) -> None:
    inputs = study.inputs
    figures = {name: float(value) for name, value in result.record.figure_values().items()}
    if mode != "relaxed" and figures["optimality_gap"] > abs(figures["availability_cost"]) > 0:
        result.warn("The optimality gap is larger than the availability cost. Narrow the gap.")
    if mode == "sampled" and inputs.samples == 1 and not applies(STATED_ERRORS, inputs):
        result.note("The correction's own errors are given under other figures.")
    fuels.state_assumptions(result, inputs)
    for row in inputs.maintenance:
        if row.last_day < study.days[0].item() or row.first_day > study.days[-1].item():
            result.warn(
                f"{row.unit}'s maintenance from {day_words(row.first_day)} is outside the load's "
                "dates, so it has no effect."
            )
    idle = [u.unit for u in inputs.units if u.owner != inputs.provider and amount(u.rejection_mw)]
    if idle:
        result.note(
            f"Only the provider gives load rejection, so none comes from {', '.join(idle)}."
        )
