from importlib import import_module

from django.apps import AppConfig


class WorkbenchConfig(AppConfig):
    name = "workbench"

    def ready(self) -> None:
        # These listen to the change log, which the packages below this one write.
        import_module("workbench.desk.events")
