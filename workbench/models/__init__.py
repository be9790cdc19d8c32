from workbench.models.conversation import Comment, Thread
from workbench.models.draft import Draft
from workbench.models.history import Checkpoint, KeptComponent
from workbench.models.receipt import Receipt
from workbench.models.scenario import Scenario, ScenarioRun
from workbench.models.starting_point import StartingPoint

__all__ = [
    "Checkpoint",
    "Comment",
    "Draft",
    "KeptComponent",
    "Receipt",
    "Scenario",
    "ScenarioRun",
    "StartingPoint",
    "Thread",
]
