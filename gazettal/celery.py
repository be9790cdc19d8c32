"""The Celery app, for `celery -A gazettal.celery worker`."""

import os
import sys
from typing import Any

from celery import Celery
from celery.loaders.app import AppLoader
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")


class Loader(AppLoader):
    """Celery's own looks in the current folder first, where a stray file could shadow a package."""

    def import_from_cwd(self, module: str, imp: Any = None, package: str | None = None) -> Any:
        return (imp or self.import_module)(module, package=package)


# Celery's support for Django also puts the current folder on the path.
_path = list(sys.path)
app = Celery("gazettal", loader=f"{__name__}:Loader", include=["determinations.runs.tasks"])
sys.path[:] = _path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@setup_logging.connect
def _keep_djangos_logging(**details: Any) -> None:
    """Celery sets up logging of its own unless something listens for this."""
