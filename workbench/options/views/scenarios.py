"""Making, comparing and adopting scenarios."""

from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import Rule, access
from determinations.editing import read_revision
from determinations.models import Component
from determinations.models.run import ACTIVE
from determinations.pages.views.opening import VersionPage
from workbench.models import Scenario, ScenarioRun
from workbench.options import scenarios, tasks
from workbench.options.boxes import Boxes
from workbench.options.resolving import resolve
from workbench.options.side_by_side import SideBySide
from workbench.options.views.common import propose
from workbench.within import open_unpublished, render_within
from workings import Refusal


def _scenario(requested: VersionPage, pk: int) -> Scenario:
    return get_object_or_404(Scenario, version=requested.version, pk=pk)


@access(get=Rule.STAFF, post=Rule.STAFF)
def index(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested, error = open_unpublished(request, slug, number), ""
    listed = scenarios.scenarios_of(requested.version)
    if request.method == "POST":
        like = {s.pk: s for s in listed}.get(read_revision(request.POST.get("like", "")))
        name = request.POST.get("name", "")
        try:
            return redirect(scenarios.create(requested.version, request.user, name, like))
        except Refusal as refusal:
            error = str(refusal)
    everything = "all" in request.GET
    table = SideBySide(requested.graph, listed, everything=everything)
    return render_within(
        requested,
        "options/scenarios",
        table=table,
        inputs=list(table.inputs()),
        everything=everything,
        error=error,
        runs=[column.run for column in table.columns if column.run],
    )


@access(get=Rule.STAFF)
def progress(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    """The page is drawn again when any of the runs that it showed has ended."""
    requested = open_unpublished(request, slug, number)
    shown = [*map(read_revision, request.GET.getlist("run"))]
    runs = ScenarioRun.objects.filter(
        scenario__version=requested.version, pk__in=shown, state__in=ACTIVE
    )
    if len(runs) < len(shown):
        return HttpResponseClientRefresh()
    return render_within(requested, "options/progress", runs=runs)


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, slug: str, number: int, scenario: int) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    found, graph = _scenario(requested, scenario), requested.graph
    resolved = resolve(found, graph)
    counts = {key: len(own.values) + len(own.rows) for key, own in resolved.overlays.items()}
    touched = [key for key, count in counts.items() if count]
    key = request.GET.get("component") or next(iter(touched or counts), "")
    component = requested.to_edit(key) if graph.components else None
    form = component and Boxes(resolved.overlays[key], request.GET)
    if request.method == "POST" and component and form:
        changes = form.changed(request.POST, graph.links())
        if changes is not None:
            return _save(request, found, component, form, changes)
    return render_within(
        requested,
        "options/scenario",
        scenario=found,
        lost=[change["label"] for change in resolved.lost],
        tabs=[(graph.components[key], count) for key, count in counts.items()],
        key=key,
        form=form,
        added=list(resolved.overlays[key].rows.values()) if component else [],
    )


@transaction.atomic
def _save(
    request: HttpRequest, found: Scenario, component: Component, form: Boxes, values: dict[str, Any]
) -> HttpResponse:
    removing = read_revision(request.POST.get("remove", ""))
    if values:
        scenarios.set_values(found, request.user, component, values)
    for table, row in form.adding.items():
        scenarios.add_row(found, request.user, component, table, row)
    if removing:
        scenarios.remove_row(found, component, removing)
    if values or form.adding or removing:
        messages.success(request, f"The scenario {found.name} is saved.")
    for warning in form.warnings:
        messages.warning(request, warning)
    if form.adding or removing:
        # Stay on the form, with the boxes of any new row in view.
        names = next((row.values() for row in form.adding.values()), ())
        query = {"component": component.key, "q": " ".join(map(str, names))}
        return redirect(f"{request.path}?{urlencode(query)}")
    return redirect(_onward(request, component.key) or found.version.url("options"))


def _onward(request: HttpRequest, key: str) -> str:
    """Moving about the form saves it first, so that nothing typed is lost."""
    posted, query = request.POST, {"component": key, "q": request.POST.get("q", "")}
    if "component" in posted:
        query = {"component": posted["component"]}
    elif "page" in posted:
        query["page"] = posted["page"]
    elif "find" not in posted and query["q"] == request.GET.get("q", ""):
        return ""
    return f"{request.path}?{urlencode(query)}"


@access(post=Rule.STAFF)
def manage(request: HttpRequest, slug: str, number: int, scenario: int) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    found, action = _scenario(requested, scenario), request.POST.get("action")
    if action == "calculate":
        tasks.start(found)
    elif action == "cancel":
        ScenarioRun.objects.filter(scenario=found, state__in=ACTIVE).delete()
    elif action == "delete":
        found.delete()
        messages.success(request, f"The scenario {found.name} is deleted.")
    elif action == "drop":
        scenarios.drop_lost(found)
    else:
        try:
            scenarios.rename(found, request.POST.get("name", ""))
        except Refusal as refusal:
            messages.error(request, str(refusal))
        return redirect(found)
    return redirect(requested.version.url("options"))


@access(get=Rule.STAFF, post=Rule.STAFF)
def adopt(request: HttpRequest, slug: str, number: int, scenario: int) -> HttpResponse:
    requested = open_unpublished(request, slug, number)
    found = _scenario(requested, scenario)
    return propose(
        requested,
        partial(scenarios.adopt, found, request.user),
        "adopt",
        action=f"Adopted the scenario {found.name}",
        then=requested.version.url("options"),
        seen=str(found.revision),
        scenario=found,
    )
