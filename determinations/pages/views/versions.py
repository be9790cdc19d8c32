"""Making a determination, reading a version, and calculating it."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import Rule, access
from determinations import editing, publishing
from determinations.browsing.search import visible_versions
from determinations.core.calculating.file import DeterminationFile, validated
from determinations.editing import discarding
from determinations.editing.examples import starting_points
from determinations.pages.display.progress import progress_context
from determinations.pages.forms.details import NewForm
from determinations.pages.forms.importing import ImportForm
from determinations.pages.views.components import posted_revision
from determinations.pages.views.opening import open_version
from determinations.pages.views.reading import reading_context
from determinations.publishing import consultation
from determinations.runs import scheduling
from marketdata.errors import ReadError
from workings import Refusal


@access(get=Rule.STAFF, post=Rule.STAFF)
def new(request: HttpRequest) -> HttpResponse:
    form = NewForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        start = starting_points().get(form.cleaned_data.pop("start"))
        try:
            file = validated(
                DeterminationFile,
                form.cleaned_data | {"components": start.components if start else []},
            )
        except Refusal as refusal:
            form.add_error(refusal.problems[0].path, refusal.problems[0].message)
        else:
            return redirect(editing.create_unchecked(file, request.user))
    return render(request, "determinations/new.html", {"form": form})


@access(get=Rule.STAFF, post=Rule.STAFF)
def import_file(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        try:
            return redirect(editing.import_local(form.opened(request.user.username), request.user))
        except (Refusal, ReadError) as error:
            for line in str(error).splitlines():
                form.add_error(None, line)
    return render(request, "determinations/import.html", {"form": form})


@access(get=Rule.ANYONE)
def version(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    shown = [requested.shown(component.key) for component in requested.edition.components]
    context = progress_context(requested.graph) if requested.editable else {}
    if not requested.editable:
        context |= reading_context(requested, shown)
    charts = any(
        item.record.charts for item in shown if item.component.key not in context.get("folded", ())
    )
    version = requested.version
    if requested.staff:
        context["next_stages"] = publishing.next_stages(version)
    return requested.page(
        "version",
        components=shown,
        has_charts=charts,
        consulting=consultation.is_open(version),
        earlier=version.earlier(),
        versions=visible_versions(request.user).filter(determination=version.determination_id),
        **context,
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def discard(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    if request.method != "POST":
        return requested.render("discard")
    latest = discarding.discard(requested.version, request.user, posted_revision(request))
    messages.success(request, f"Version {number} of {requested.version.title} is discarded.")
    return redirect(latest or "home")


@access(post=Rule.STAFF)
def calculate(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    scheduling.calculate(requested.version, request.user.username)
    return redirect(
        requested.graph.components.get(request.POST.get("component"), requested.version)
    )


@access(post=Rule.STAFF)
def cancel(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    scheduling.cancel(requested.version, request.user.username)
    return redirect(requested.version)


@access(get=Rule.STAFF)
def progress(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    context = progress_context(requested.graph)
    return (
        requested.render("parts/runs", **context)
        if context["runs"]
        else HttpResponseClientRefresh()
    )


@access(get=Rule.STAFF)
def changes(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    return requested.render(
        "changes",
        page=Paginator(requested.version.changes.all(), 25).get_page(request.GET.get("page")),
    )
