"""The Celery tasks. Each claims its row first, so a second delivery does nothing."""

import logging
import os
import socket
import threading
import time
from typing import Any

from celery import shared_task
from celery.signals import worker_init, worker_ready, worker_shutdown
from django.conf import settings
from django.db import Error, close_old_connections, connection
from django.utils import timezone

from determinations.models import Part, Run, Worker
from determinations.runs import lifecycle, scheduling
from determinations.runs.execution import perform_part, perform_run
from determinations.runs.heartbeat import Heartbeat, touch_alive_file

logger = logging.getLogger(__name__)


@shared_task(name=Run.celery_name)
def run_task(pk: int) -> None:
    if run := lifecycle.claim(Run, pk):
        version = run.component.version
        with Heartbeat(run) as heartbeat:
            perform_run(run, heartbeat.progress)
        scheduling.advance(version)


@shared_task(name=Part.celery_name)
def part_task(pk: int) -> None:
    if part := lifecycle.claim(Part, pk):
        version = part.run.component.version
        with Heartbeat(part) as heartbeat:
            perform_part(part, heartbeat.progress)
        scheduling.advance(version)


def _worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


@worker_init.connect
def _prepare(**details: Any) -> None:
    lifecycle.prepare_broker()


@worker_ready.connect
def _start_reporting(**details: Any) -> None:
    threading.Thread(target=_report_alive, daemon=True).start()


@worker_shutdown.connect
def _sign_off(**details: Any) -> None:
    close_old_connections()
    Worker.objects.filter(name=_worker_name()).delete()


def _report_alive() -> None:
    while True:
        try:
            Worker.objects.update_or_create(
                name=_worker_name(), defaults={"seen_at": timezone.now()}
            )
            touch_alive_file()
        except Error as error:
            logger.warning("This worker cannot reach the database: %s", error)
            connection.close()
        time.sleep(settings.RUN_TIMEOUT_SECONDS / 4)
