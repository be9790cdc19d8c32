"""Showing a change before it is made, as every page of options does."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from determinations.editing import read_revision
from determinations.errors import Conflict
from determinations.pages.views.opening import VersionPage
from workbench.options import proposals
from workbench.within import render_within
from workings import Refusal

OVERTAKEN = "Someone changed this while you were reading, so nothing was done. Here it is afresh."


def propose(
    requested: VersionPage,
    step: proposals.Step,
    template: str,
    *,
    action: str,
    then: str,
    seen: str = "",
    **context: Any,
) -> HttpResponse:
    """Show what a step would do, or on a POST do it, log `action` and go to `then`.

    `seen` stands for whatever else the step depends on, which must not change in between.
    """
    request, version, status = requested.request, requested.version, 200
    if request.method == "POST":
        revision = read_revision(request.POST.get("revision", ""))
        try:
            if request.POST.get("seen", "") != seen or revision != version.revision:
                raise Conflict
            notices = proposals.carry_out(version, request.user, revision, step, action)
        except Conflict:
            messages.warning(request, OVERTAKEN)
            return redirect(request.get_full_path())
        except Refusal:
            status = 409
        else:
            report(request, action, notices)
            return redirect(then)
    preview = proposals.preview(version, step)
    return render_within(
        requested, f"options/{template}", status, preview=preview, seen=seen, back=then, **context
    )


def report(request: HttpRequest, action: str, notices: list[str]) -> None:
    messages.success(request, f"{action}. The change log has the earlier values.")
    for notice in notices:
        messages.warning(request, notice)
