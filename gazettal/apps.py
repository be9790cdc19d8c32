from importlib import import_module

from django.apps import AppConfig

from gazettal.cli import collect_rarely


class GazettalConfig(AppConfig):
    name = "gazettal"

    def ready(self) -> None:
        import_module("gazettal.celery")
        collect_rarely()
