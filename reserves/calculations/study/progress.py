"""What staff are told before and during a study."""

from collections.abc import Sequence

from optimiser.system import CASES, HOURS, STEPS_A_DAY
from reserves.calculations.study import plan
from reserves.calculations.study.study import Study
from reserves.calculations.study.values import StudyValues

# Seconds of one core for a day and case, fitted to the runs in docs/validation/reserves.md.
RELAXED_A_UNIT_STEP = 1.9e-5
EXACT_A_DECISION = 1.6e-3
USUAL_GAP = 0.001


def split(inputs: StudyValues) -> list[str]:
    return [block.name for block in plan.blocks(Study(inputs))]


def describe_parts(inputs: StudyValues, solved: Sequence[str]) -> str:
    days = sum(len(block.days) * block.together for block in map(plan.Block.named, solved))
    return f"{days:,} of {plan.sample_days(Study(inputs)):,} days solved"


class Pace:
    """Seconds that one case of one day should take, relaxed and exactly."""

    def __init__(self, study: Study) -> None:
        self._study, self.paired = study, plan.paired_days(study)
        inputs, fleet = study.inputs, study.system.fleet
        steps = min(STEPS_A_DAY, len(study.starts))
        window = min(steps + float(inputs.look_ahead_hours) / HOURS, len(study.starts))
        tightness = (USUAL_GAP / max(float(inputs.gap), USUAL_GAP / 100)) ** 0.5
        self.relaxed = RELAXED_A_UNIT_STEP * len(fleet) * window
        self.exact = self.relaxed + EXACT_A_DECISION * int(fleet.switched.sum()) * steps * tightness

    def of(self, block: plan.Block) -> float:
        days = (len(block.days) + len(plan.warm_up(self._study, block))) * block.together
        each = self.exact if plan.commitment(self._study) == "exact" else self.relaxed
        pairs = sum(sample in block.samples and day in block.days for sample, day in self.paired)
        return len(CASES) * (days * each + pairs * (self.exact + self.relaxed))


def weigh_parts(inputs: StudyValues) -> dict[str, float]:
    study = Study(inputs)
    pace = Pace(study)
    return {block.name: pace.of(block) for block in plan.blocks(study)}


def estimate(inputs: StudyValues) -> float:
    return sum(weigh_parts(inputs).values())
