"""Saving, listing, using and deleting staff's own starting points."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.access import Rule, access
from determinations.errors import WrongState
from determinations.pages.views.opening import open_version
from workbench.models import StartingPoint
from workbench.starting import saving, using
from workbench.starting.forms import AddForm, SaveForm, StartForm
from workbench.within import render_within
from workings import Refusal

CHECK = "Its inputs are copies. Check each one before you rely on the result."


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _tell(request: HttpRequest, notices: list[str]) -> None:
    for notice in notices[:10]:
        messages.warning(request, notice)
    if notices[10:]:
        messages.warning(request, f"{len(notices) - 10:,} more inputs are left blank too.")


@access(get=Rule.STAFF)
def index(request: HttpRequest) -> HttpResponse:
    points = StartingPoint.objects.defer("file").order_by("name")
    listed = [(point, saving.may_change(point, request.user)) for point in points]
    return render(request, "workbench/starting/list.html", {"points": listed})


@access(get=Rule.STAFF, post=Rule.STAFF)
def save(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    chosen = requested.graph.components.get(request.GET.get("component", ""))
    initial = {"component": chosen and chosen.key, "name": (chosen or requested.version).title}
    form = SaveForm(requested.graph, _posted(request), initial=initial)
    if form.is_valid():
        given = dict(form.cleaned_data)
        try:
            point = saving.save(requested.version, given.pop("component"), request.user, **given)
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            messages.success(request, f"{point.name} is saved as a starting point.")
            return redirect("starting-points")
    return render_within(requested, "starting/save", form=form)


@access(get=Rule.STAFF, post=Rule.STAFF)
def start(request: HttpRequest, point: int) -> HttpResponse:
    found = get_object_or_404(StartingPoint, pk=point, whole=True)
    form = StartForm(_posted(request), initial={"jurisdiction": found.file.get("jurisdiction")})
    if form.is_valid():
        try:
            version, notices = using.start(found, request.user, form.cleaned_data)
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            messages.success(request, f"{version.title} is started from {found.name}. {CHECK}")
            _tell(request, notices)
            return redirect(version)
    context = {"form": form, "point": found, "contents": using.contents(found)}
    return render(request, "workbench/starting/use.html", context)


@access(get=Rule.STAFF, post=Rule.STAFF)
def add(request: HttpRequest, slug: str, number: int, point: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    found = get_object_or_404(StartingPoint, pk=point, whole=False)
    (given,) = using.file_of(found).components
    try:
        form = AddForm(requested.graph, given, _posted(request), initial={"title": given.title})
    except Refusal as refusal:
        raise WrongState(refusal.problems[0].message) from None
    if form.is_valid():
        title = form.cleaned_data["title"]
        try:
            component, notices = using.add(
                found, requested.version, request.user, title, form.links()
            )
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            messages.success(request, f"{component.title} is added. {CHECK}")
            _tell(request, notices)
            return redirect(requested.version.url("edit-component", component.key))
    return render_within(
        requested, "starting/add", form=form, point=found, contents=using.contents(found)
    )


@access(post=Rule.STAFF)
def delete(request: HttpRequest, point: int) -> HttpResponse:
    found = get_object_or_404(StartingPoint, pk=point)
    if not saving.may_change(found, request.user):
        raise PermissionDenied(f"Only {found.author} or an admin can delete this.")
    found.delete()
    messages.success(request, f"{found.name} is deleted.")
    return redirect("starting-points")
