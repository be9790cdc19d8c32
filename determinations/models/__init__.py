from determinations.models.component import Component, Outcome
from determinations.models.dataset import Dataset
from determinations.models.determination import (
    Change,
    Determination,
    Frozen,
    Snapshot,
    SpentRevision,
    Version,
)
from determinations.models.run import Part, Run, Worker
from determinations.models.submission import Issue, Submission

__all__ = [
    "Change",
    "Component",
    "Dataset",
    "Determination",
    "Frozen",
    "Issue",
    "Outcome",
    "Part",
    "Run",
    "Snapshot",
    "SpentRevision",
    "Submission",
    "Version",
    "Worker",
]
