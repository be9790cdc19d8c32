"""What staff are told before and during a study."""

from collections.abc import Sequence

from optimiser.system import CASES, HOURS, STEPS_A_DAY
from reserves.calculations.study import plan
from reserves.calculations.study.study import Study
from reserves.calculations.study.values import StudyValues

# Seconds of one core for a day and case, fitted to the runs in docs/validation/reserves.md.
RELAXED_A_UNIT_STEP = 1.9e-5
EXACT_A_DECISION = 3e-3
USUAL_GAP = 0.001


def split(inputs: StudyValues) -> list[str]:
    return [block.name for block in plan.blocks(Study(inputs))]


def describe_parts(inputs: StudyValues, solved: Sequence[str]) -> str:
    days = sum(len(plan.Block.named(name).days) for name in solved)
    return f"{days:,} of {plan.sample_days(Study(inputs)):,} days solved"


def estimate(inputs: StudyValues) -> float:
    study = Study(inputs)
    fleet = study.system.fleet
    days = sum(len(block.days) + len(plan.warm_up(study, block)) for block in plan.blocks(study))
    exact_days = days if plan.commitment(study) == "exact" else len(plan.paired_days(study))
    steps = min(STEPS_A_DAY, len(study.starts))
    window = min(steps + float(inputs.look_ahead_hours) / HOURS, len(study.starts))
    tightness = (USUAL_GAP / max(float(inputs.gap), USUAL_GAP / 100)) ** 0.5
    relaxed = RELAXED_A_UNIT_STEP * len(fleet) * window
    exact = EXACT_A_DECISION * int(fleet.switched.sum()) * steps * tightness
    return len(CASES) * (days * relaxed + exact_days * exact)
