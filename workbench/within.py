"""Opening a version for a workbench page, and rendering the page inside its frame."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from determinations.browsing.requested import RequestedVersion
from determinations.editing.versions import refuse_if_frozen
from determinations.pages.views.opening import VersionPage, open_version


def open_unpublished(request: HttpRequest, slug: str, number: int) -> VersionPage:
    """Refuses a version whose inputs can no longer change."""
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    refuse_if_frozen(requested.version)
    return requested


def render_within(
    requested: RequestedVersion, template: str, status: int = 200, **context: Any
) -> HttpResponse:
    version = requested.version
    context |= {"requested": requested, "version": version, "base": version.get_absolute_url()}
    return render(requested.request, f"workbench/{template}.html", context, status=status)
