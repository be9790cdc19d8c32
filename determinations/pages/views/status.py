"""Whether the installation is working: for staff, and for whatever supervises it."""

import logging
from collections.abc import Callable

from celery import current_app
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from accounts.access import Rule, access
from determinations.models import Run
from determinations.models.run import ACTIVE, State
from determinations.runs.lifecycle import prepare_broker
from determinations.runs.parts import live_workers

logger = logging.getLogger(__name__)


@access(get=Rule.STAFF)
def runs(request: HttpRequest) -> HttpResponse:
    listed = Run.objects.select_related("component__version__determination").defer(
        "component__inputs"
    )
    listed = listed.alias(active=Q(state__in=ACTIVE)).order_by("-active", "-id")
    context = {
        "workers": list(live_workers().order_by("name")),
        "unsent": Run.objects.filter(state=State.QUEUED, sent_at=None).count(),
        "page": Paginator(listed, 30).get_page(request.GET.get("page")),
    }
    return render(request, "determinations/status.html", context)


@access(get=Rule.ANYONE)
def health(request: HttpRequest) -> HttpResponse:
    """The process answers. It asks nothing of the database."""
    return JsonResponse({"status": "ok"})


@access(get=Rule.ANYONE)
def ready(request: HttpRequest) -> HttpResponse:
    """Pages need the database and the files. Only simulations need a broker and a worker."""
    checks = {
        "database": _works(Run.objects.exists),
        "files": _works(
            lambda: default_storage.delete(default_storage.save("probe", ContentFile(b"")))
        ),
        "broker": _works(_reach_broker),
    }
    checks["worker"] = checks["database"] and live_workers().exists()
    return JsonResponse(checks, status=200 if checks["database"] and checks["files"] else 503)


def _reach_broker() -> None:
    prepare_broker()
    with current_app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)


def _works(probe: Callable[[], object]) -> bool:
    try:
        probe()
    except Exception as error:
        logger.warning("A readiness check failed: %s", error)
        return False
    return True
