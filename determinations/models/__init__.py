from determinations.models.component import Component, Outcome
from determinations.models.dataset import Dataset
from determinations.models.determination import Change, Determination, Frozen, Snapshot, Version
from determinations.models.run import Part, Run, Worker

__all__ = [
    "Change",
    "Component",
    "Dataset",
    "Determination",
    "Frozen",
    "Outcome",
    "Part",
    "Run",
    "Snapshot",
    "Version",
    "Worker",
]
