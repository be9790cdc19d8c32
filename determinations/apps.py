from importlib import import_module

from django.apps import AppConfig


class DeterminationsConfig(AppConfig):
    name = "determinations"

    def ready(self) -> None:
        import_module("determinations.runs.tasks")
        import_module("determinations.publishing.building")
