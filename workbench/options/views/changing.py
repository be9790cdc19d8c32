"""Taking a suggestion, and restoring from the change log."""

import json

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accounts.access import Rule, access
from determinations.core.inputs.datasets import digest
from determinations.models import Version
from workbench.models import Checkpoint
from workbench.options import saving
from workbench.options.restoring import Restoration
from workbench.options.views.common import open_unpublished, propose
from workings import Refusal


@access(get=Rule.STAFF, post=Rule.STAFF)
def suggestion(request: HttpRequest, slug: str, number: int, key: str, name: str) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    component = requested.to_edit(key)
    record = component.record() if requested.graph.is_current(key) else None
    if record is None or name not in record.suggestions:
        messages.warning(request, "That suggestion no longer stands, so nothing was changed.")
        return redirect(component)
    suggested = record.suggestions[name]
    inputs = saving.with_values(component.inputs, suggested.changes)
    caution = saving.caution(requested.graph, key)

    def step(version: Version) -> list[str]:
        return [*saving.save_inputs(version, request.user, key, inputs), *caution]

    return propose(
        requested,
        step,
        "suggestion",
        action=f"Took the suggestion for {component.title}",
        then=component.get_absolute_url(),
        seen=digest(json.dumps(suggested.changes, sort_keys=True).encode()),
        component=component,
        suggestion=suggested,
    )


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
