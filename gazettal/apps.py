import gc
from importlib import import_module

from django.apps import AppConfig


class GazettalConfig(AppConfig):
    name = "gazettal"

    def ready(self) -> None:
        import_module("gazettal.celery")
        # A long table makes hundreds of thousands of objects that all stay in use. At Python's
        # default threshold, a third of such a request goes on searching them for cycles.
        gc.set_threshold(100_000, 20, 100)
