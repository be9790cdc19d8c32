"""The Celery app, for `celery -A gazettal.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")
app = Celery("gazettal", include=["determinations.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
