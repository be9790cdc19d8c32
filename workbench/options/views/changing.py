"""Taking a suggestion, and restoring from the change log."""

import json

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accounts.access import Rule, access
from determinations.core.inputs.datasets import digest
from determinations.editing import read_revision
from determinations.errors import Conflict
from determinations.models import Component
from determinations.pages.views.opening import VersionPage
from workbench import saving
from workbench.models import Checkpoint
from workbench.options.proposals import Step, carry_out
from workbench.options.restoring import Restoration
from workbench.options.views.common import propose, report
from workbench.within import open_unpublished
from workings import Refusal
from workings.record import Suggestion


@access(get=Rule.STAFF, post=Rule.STAFF)
def suggestion(request: HttpRequest, slug: str, number: int, key: str, name: str) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    component = requested.to_edit(key)
    if (suggested := _suggested(requested, key, name)) is None:
        messages.warning(request, "That suggestion no longer stands, so nothing was changed.")
        return redirect(component)
    return propose(
        requested,
        _taking(requested, key, suggested),
        "suggestion",
        action=_took(component),
        then=component.get_absolute_url(),
        seen=digest(json.dumps(suggested.changes, sort_keys=True).encode()),
        component=component,
        suggestion=suggested,
    )


@access(post=Rule.STAFF)
def take_suggestion(
    request: HttpRequest, slug: str, number: int, key: str, name: str
) -> HttpResponse:
    """With no preview. `revision` is the component's."""
    requested = open_unpublished(request, slug, number)
    component, version = requested.to_edit(key), requested.version
    suggested = _suggested(requested, key, name)
    if suggested is None or read_revision(request.POST.get("revision", "")) != component.revision:
        raise Conflict
    step = _taking(requested, key, suggested)
    try:
        notices = carry_out(version, request.user, version.revision, step, _took(component))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        report(request, _took(component), notices)
    return redirect(component)


def _suggested(requested: VersionPage, key: str, name: str) -> Suggestion | None:
    record = requested.to_edit(key).record()
    return record.suggestions.get(name) if record and requested.graph.is_current(key) else None


def _taking(requested: VersionPage, key: str, suggested: Suggestion) -> Step:
    inputs = saving.with_values(requested.to_edit(key).inputs, suggested.changes)
    user, caution = requested.request.user, saving.caution(requested.graph, key)
    return lambda version: [*saving.save_inputs(version, user, key, inputs), *caution]


def _took(component: Component) -> str:
    return f"Took the suggestion for {component.title}"


@access(get=Rule.STAFF, post=Rule.STAFF)
def restore(request: HttpRequest, slug: str, number: int, change: int, undo: bool) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    version, log = requested.version, requested.version.url("changes")
    checkpoint = get_object_or_404(Checkpoint, change=change, change__version=version)
    try:
        restoration = Restoration(version, checkpoint, undo=undo)
    except Refusal as refusal:
        messages.warning(request, str(refusal))
        return redirect(log)
    parts, entry = restoration.parts(), checkpoint.change
    chosen = request.GET.getlist("part") if "chosen" in request.GET else list(parts)
    at = timezone.localtime(entry.at)
    return propose(
        requested,
        lambda version: restoration.make(version, request.user, chosen),
        "restore",
        action=f"{'Undid' if undo else 'Went back to'} the entry of {at.day} {at:%b %Y %H:%M}",
        then=log,
        entry=entry,
        undo=undo,
        parts=parts,
        chosen=chosen,
    )
