"""Choosing a kind of component to add, and removing one."""

from collections import defaultdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import editing
from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.kinds import KINDS
from determinations.editing.typed_inputs import read_typed
from determinations.pages.views.opening import open_version
from workings import Refusal


@access(get=Rule.STAFF)
def choose_kind(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    subjects = defaultdict(list)
    for kind in sorted(KINDS.values(), key=lambda kind: kind.subject):
        subjects[kind.subject].append(kind)
    return requested.render("choose_kind", subjects=dict(subjects))


@access(post=Rule.STAFF)
def typed_inputs(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    """The same answer as the API's route, for a page's own scripts, which have no token."""
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    try:
        body = read_json(request.body if request.content_type == "application/json" else b"")
        return JsonResponse(read_typed(requested.graph, body).model_dump(mode="json"))
    except Refusal as refusal:
        return JsonResponse({"detail": str(refusal)}, status=400)


def posted_revision(request: HttpRequest) -> int:
    return editing.read_revision(request.POST.get("revision", ""))


@access(get=Rule.STAFF, post=Rule.STAFF)
def remove(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    component = requested.to_edit(key)
    if request.method != "POST":
        return requested.render("remove", component=component)
    try:
        editing.delete_component(requested.version, request.user, key, posted_revision(request))
        messages.success(request, f"{component.title} is removed.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(requested.version)
