"""The Celery app, for `celery -A gazettal.celery worker`."""

import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")
app = Celery("gazettal", include=["determinations.runs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@setup_logging.connect
def _keep_djangos_logging(**details: Any) -> None:
    """Celery sets up logging of its own unless something listens for this."""
