"""Fetching in a worker. The task claims its row first, so a second delivery does nothing."""

import logging
import uuid
from functools import partial

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from aemo.download import download
from aemo.models import Fetch, State
from aemo.months import months_between
from determinations import datasets
from determinations.runs.lifecycle import prepare_broker
from marketdata.errors import ReadError
from workings import Refusal

logger = logging.getLogger(__name__)


class _Superseded(Exception):
    """The fetch was cancelled, or started again."""


@transaction.atomic
def start(fetch: Fetch) -> None:
    """Queue a fetch, or queue it again. Months already cached are not fetched twice."""
    Fetch.objects.filter(pk=fetch.pk).update(
        state=State.QUEUED, claim=None, heard_at=timezone.now(), percent=0, message=""
    )
    transaction.on_commit(partial(_send, fetch.pk))


def _send(pk: int) -> None:
    try:
        prepare_broker()
        fetch_task.apply_async([pk])
    except Exception as error:
        logger.warning("The broker did not take a fetch: %s", error)
        Fetch.objects.filter(pk=pk, state=State.QUEUED).update(
            state=State.FAILED, message="The workers could not be reached."
        )


@shared_task(name="gazettal.fetch")
def fetch_task(pk: int) -> None:
    claim = uuid.uuid4()
    if not Fetch.objects.filter(pk=pk, state=State.QUEUED).update(state=State.RUNNING, claim=claim):
        return
    fetch = Fetch.objects.get(pk=pk)
    held = Fetch.objects.filter(pk=pk, claim=claim, state=State.RUNNING)

    def progress(fraction: float, message: str) -> None:
        if not held.update(percent=int(100 * fraction), message=message, heard_at=timezone.now()):
            raise _Superseded

    try:
        wanted = months_between(fetch.region, fetch.first, fetch.last)
        months = list(download(fetch.region, wanted, progress))
        progress(1, "Reading the files")
        dataset = datasets.store([month.file for month in months], fetch.requested_by)
    except _Superseded:
        return
    except (Refusal, ReadError) as error:
        held.update(state=State.FAILED, message=str(error))
    except Exception:
        logger.exception("Fetch %s failed", pk)
        held.update(state=State.FAILED, message="Something went wrong, and has been logged.")
    else:
        short = [
            f"{day:%B %Y}" for day, month in zip(wanted, months, strict=True) if not month.whole
        ]
        message = f"AEMO's files do not yet have all of {', '.join(short)}." if short else ""
        held.update(state=State.DONE, dataset=dataset, message=message)
