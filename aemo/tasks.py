"""Fetching in a worker. The task claims its row first, so a second delivery does nothing."""

import logging

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from aemo.download import download
from aemo.models import Fetch, State
from aemo.months import months_between
from determinations.core.calculating.kinds import Cancelled
from determinations.runs import lifecycle
from determinations.runs.heartbeat import Heartbeat
from determinations.storage import datasets
from marketdata.errors import ReadError
from workings import Refusal

logger = logging.getLogger(__name__)


@transaction.atomic
def start(fetch: Fetch) -> None:
    """Queue a fetch, or queue it again. Months already cached are not fetched twice."""
    Fetch.objects.filter(pk=fetch.pk).update(
        state=State.QUEUED, attempts=0, heard_at=timezone.now(), percent=0, message=""
    )
    lifecycle.queue(fetch, str(State.QUEUED))


@shared_task(name=Fetch.celery_name)
def fetch_task(pk: int) -> None:
    if fetch := lifecycle.claim(Fetch, pk):
        with Heartbeat(fetch):
            _fetch(fetch)


def _fetch(fetch: Fetch) -> None:
    held = lifecycle.held(fetch)

    def progress(fraction: float, message: str) -> None:
        if not held.update(percent=int(100 * fraction), message=message, heard_at=timezone.now()):
            raise Cancelled

    try:
        wanted = months_between(fetch.region, fetch.first, fetch.last)
        months = list(download(fetch.region, wanted, progress))
        progress(1, "Reading the files")
        dataset = datasets.store([month.file for month in months], fetch.requested_by)
    except Cancelled:
        return
    except (Refusal, ReadError) as error:
        held.update(state=State.FAILED, message=str(error))
    except Exception:
        logger.exception("Fetch %s failed", fetch.pk)
        held.update(state=State.FAILED, message="Something went wrong, and has been logged.")
    else:
        short = [
            f"{day:%B %Y}" for day, month in zip(wanted, months, strict=True) if not month.whole
        ]
        message = f"AEMO's files do not yet have all of {', '.join(short)}." if short else ""
        held.update(state=State.DONE, dataset=dataset, message=message)
