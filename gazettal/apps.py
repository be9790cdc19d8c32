from importlib import import_module

from django.apps import AppConfig


class GazettalConfig(AppConfig):
    name = "gazettal"

    def ready(self) -> None:
        import_module("gazettal.celery")
