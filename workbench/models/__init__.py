from workbench.models.draft import Draft
from workbench.models.starting_point import StartingPoint

__all__ = ["Draft", "StartingPoint"]
