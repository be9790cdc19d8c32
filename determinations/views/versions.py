"""Making a determination, reading a version, and calculating it."""

from copy import copy

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import Rule, access
from determinations import consultation, discarding, editing, publishing
from determinations.core.file import DeterminationFile, shaped
from determinations.examples import starting_points
from determinations.forms.details import DetailsForm, NewForm
from determinations.forms.importing import ImportForm
from determinations.pages.progress import progress_context
from determinations.runs import scheduling
from determinations.search import visible_versions
from determinations.views.components import posted_revision
from determinations.views.opening import open_version
from marketdata.errors import ReadError
from workings import Refusal


@access(get=Rule.STAFF, post=Rule.STAFF)
def new(request: HttpRequest) -> HttpResponse:
    form = NewForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        start = starting_points().get(form.cleaned_data.pop("start"))
        try:
            file = shaped(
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
            return redirect(editing.import_local(form.opened(), request.user))
        except (Refusal, ReadError) as error:
            for line in str(error).splitlines():
                form.add_error(None, line)
    return render(request, "determinations/import.html", {"form": form})


@access(get=Rule.ANYONE)
def version(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    shown = [opened.shown(component.key) for component in opened.edition.components]
    context = progress_context(opened.graph) if opened.editable else {}
    charts = any(item.record.charts for item in shown)
    version = opened.version
    if opened.staff:
        last = version.changes.defer("details").first()
        context["sent_back"] = last if last and last.action == publishing.SENT_BACK else None
        context["next_stages"] = publishing.next_stages(version)
    return opened.page(
        "version",
        components=shown,
        has_charts=charts,
        consulting=consultation.is_open(version),
        earlier=version.earlier(),
        versions=visible_versions(request.user).filter(determination=version.determination_id),
        **context,
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def details(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    data = request.POST if request.method == "POST" else None
    form = DetailsForm(
        data, instance=copy(opened.version), initial={"revision": opened.version.revision}
    )
    if form.is_valid():
        revision = form.cleaned_data.pop("revision")
        try:
            editing.save_details(opened.version, request.user, form.cleaned_data, revision)
        except editing.Conflict as conflict:
            form.add_error(
                None, f"{conflict} See the change log, then save again to keep your entries."
            )
            form.data = form.data.copy()
            form.data["revision"] = opened.version.revision
            return opened.render("details", 409, form=form)
        messages.success(request, "The details are saved.")
        return redirect(opened.version)
    return opened.render("details", form=form)


@access(get=Rule.STAFF, post=Rule.STAFF)
def discard(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    if request.method != "POST":
        return opened.render("discard")
    latest = discarding.discard(opened.version, request.user, posted_revision(request))
    messages.success(request, f"Version {number} of {opened.version.title} is discarded.")
    return redirect(latest or "home")


@access(post=Rule.STAFF)
def calculate(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    scheduling.calculate(opened.version, request.user.username)
    return redirect(opened.graph.components.get(request.POST.get("component"), opened.version))


@access(post=Rule.STAFF)
def cancel(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    scheduling.cancel(opened.version, request.user.username)
    return redirect(opened.version)


@access(get=Rule.STAFF)
def progress(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    context = progress_context(opened.graph)
    return (
        opened.render("parts/runs", **context) if context["runs"] else HttpResponseClientRefresh()
    )


@access(get=Rule.STAFF)
def changes(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    return opened.render(
        "changes",
        page=Paginator(opened.version.changes.all(), 25).get_page(request.GET.get("page")),
    )
