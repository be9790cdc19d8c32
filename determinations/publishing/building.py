"""Building downloads on a worker: as a trial during review, and again to keep once published.

A download states its publication's digest, so those made on trial cannot be the ones kept.
If no worker takes a build, the request that needs it does the building.
"""

import logging
import time
from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from determinations.core.editions.public import public_edition
from determinations.errors import WrongState
from determinations.models import Build, Version
from determinations.models.run import ACTIVE, State
from determinations.publishing import documents, sealing, snapshots
from determinations.runs import lifecycle
from determinations.runs.heartbeat import Heartbeat
from determinations.runs.parts import live_workers

logger = logging.getLogger(__name__)

# How long a live worker has to take a build up. It may be deep in a simulation.
PATIENCE_SECONDS = 2


def start_trial(version: Version) -> None:
    """Call when a version goes to review."""
    version.builds.all().delete()
    if settings.BUILD_AHEAD:
        _start(version, "")


def trial_problems(version: Version) -> list[str]:
    if version.state != Version.State.IN_REVIEW:
        return []
    failed = version.builds.filter(document="", state=State.FAILED)
    return [f"{build.problem} Send it back, mend that, and submit it again." for build in failed]


def finish_trial(version: Version) -> None:
    """Call before publishing, outside the transaction: it may take some seconds."""
    in_review = Version.objects.filter(pk=version.pk, state=Version.State.IN_REVIEW)
    if settings.BUILD_AHEAD and in_review.exists():
        _finish(version.builds.filter(document="").last() or _start(version, ""))


def start_builds(version: Version) -> None:
    """Call when a version is published."""
    for name in documents.DOCUMENTS if settings.BUILD_AHEAD else ():
        _start(version, name)


def build_now(version: Version, name: str) -> None:
    """See that a publication's public download is built and kept."""
    earlier = version.builds.filter(document=name)
    earlier.filter(state=State.FAILED).delete()
    if _finish(earlier.filter(state__in=ACTIVE).last() or _start(version, name)) != State.DONE:
        raise WrongState(f"The {name} cannot be built. Please tell the publisher.")


def _start(version: Version, name: str) -> Build:
    build = Build.objects.create(version=version, document=name)
    lifecycle.queue(build, State.WAITING)
    return build


def _finish(build: Build) -> str:
    row = Build.objects.filter(pk=build.pk)
    ours_from = time.monotonic() + (PATIENCE_SECONDS if live_workers().exists() else 0)
    while (state := row.values_list("state", flat=True).first()) in ACTIVE:
        if state != State.RUNNING and time.monotonic() >= ours_from:
            _perform(lifecycle.claim(Build, build.pk, state))
            continue
        silence = timezone.now() - timedelta(seconds=settings.RUN_TIMEOUT_SECONDS)
        if (lost := row.filter(state=State.RUNNING, heartbeat_at__lt=silence)).exists():
            lost.update(state=State.QUEUED, claim=None)
        time.sleep(0.1)
    return str(state)


@shared_task(name=Build.celery_name)
def build_task(pk: int) -> None:
    _perform(lifecycle.claim(Build, pk))


def _perform(build: Build | None) -> None:
    if build is None:
        return
    with Heartbeat(build):
        problem = ""
        for name in [build.document] if build.document else documents.DOCUMENTS:
            try:
                (_keep if build.document else _try)(build.version, name)
            except Exception as error:
                logger.exception("The %s of %s failed", name, build.version.get_absolute_url())
                problem = f"The {name} cannot be built: {_cause(error)}."
                break
    lifecycle.held(build).update(state=State.FAILED if problem else State.DONE, problem=problem)


def _cause(error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return "a file that was uploaded is missing from storage, and must be uploaded again"
    if isinstance(error, RecursionError):
        return "the reasons or the findings are nested too deeply"
    return (str(error).strip().partition("\n")[0][:300] or type(error).__name__).rstrip(".")


def _try(version: Version, name: str) -> None:
    full = snapshots.edition_of(version, public=False)
    documents.build(version, full, None, name)
    if full.holds_secrets:
        documents.build(version, public_edition(full), None, name)


def _keep(version: Version, name: str) -> None:
    sealed = sealing.read(version, public=True)
    if not documents.kept(tag := documents.content_tag(version, sealed, name)):
        documents.keep(tag, documents.build(version, snapshots.thaw(version, sealed), sealed, name))
