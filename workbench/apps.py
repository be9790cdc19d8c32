from importlib import import_module

from django.apps import AppConfig


class WorkbenchConfig(AppConfig):
    name = "workbench"

    def ready(self) -> None:
        # The first two listen to the change log, which the packages below this one write.
        for module in ("desk.events", "options.checkpoints", "options.tasks"):
            import_module(f"workbench.{module}")
