from determinations.models.catalogue import Build, Listing, Passage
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
    "Build",
    "Change",
    "Component",
    "Dataset",
    "Determination",
    "Frozen",
    "Issue",
    "Listing",
    "Outcome",
    "Part",
    "Passage",
    "Run",
    "Snapshot",
    "SpentRevision",
    "Submission",
    "Version",
    "Worker",
]
