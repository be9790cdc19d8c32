"""Rendering a workbench page inside the frame of its version."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from determinations.browsing.requested import RequestedVersion


def render_within(
    requested: RequestedVersion, template: str, status: int = 200, **context: Any
) -> HttpResponse:
    version = requested.version
    context |= {"requested": requested, "version": version, "base": version.get_absolute_url()}
    return render(requested.request, f"workbench/{template}.html", context, status=status)
