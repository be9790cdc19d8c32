from collections.abc import Iterator

from reserves.calculations.study.checks import problems
from reserves.calculations.study.values import StudyValues
from workings import Problem


class StudyInputs(StudyValues):
    def rules(self) -> Iterator[Problem]:
        return problems(self)
