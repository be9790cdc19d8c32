from importlib import import_module

from django.apps import AppConfig


class AemoConfig(AppConfig):
    name = "aemo"

    def ready(self) -> None:
        import_module("aemo.tasks")
