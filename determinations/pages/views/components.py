"""Adding, changing and removing components."""

from collections import defaultdict

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import editing
from determinations.core.calculating.checking import check_component
from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.kinds import KINDS, Kind
from determinations.editing.annotations import ANNOTATIONS
from determinations.editing.typed_inputs import read_typed
from determinations.errors import Conflict
from determinations.models import Component
from determinations.pages.forms.component import ComponentForm
from determinations.pages.forms.controls import Posted
from determinations.pages.views.opening import VersionPage, open_version
from determinations.runs import scheduling
from workings import Refusal


@access(get=Rule.STAFF)
def choose_kind(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    subjects = defaultdict(list)
    for kind in sorted(KINDS.values(), key=lambda kind: kind.subject):
        subjects[kind.subject].append(kind)
    return requested.render("choose_kind", subjects=dict(subjects))


@access(get=Rule.STAFF, post=Rule.STAFF)
def add(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    requested.version.refuse_if_published()
    if kind not in KINDS:
        raise Http404
    return _form(requested, KINDS[kind], None)


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    component = requested.to_edit(key)
    return _form(requested, component.definition, component)


def _form(requested: VersionPage, kind: Kind, component: Component | None) -> HttpResponse:
    request, status = requested.request, 200
    form = ComponentForm(requested.graph, kind, component)
    if request.method == "POST":
        form.bind(Posted(request.POST, request.FILES, request.user.username))
    if request.method == "POST" and "more" not in request.POST:
        try:
            given = form.as_file()
            if not form.faults():
                saved = editing.save_component(
                    requested.version,
                    request.user,
                    given,
                    form.revision,
                    omitted=ANNOTATIONS if component else (),
                    typed_over=form.typed_over(),
                    graph=requested.graph,
                )
                return _save(requested, form, saved)
            check_component(given, requested.graph.links())
        except Refusal as refusal:
            form.refuse(refusal)
        except Conflict as conflict:
            form.errors.append(
                f"{conflict} Your entries are still here. Read the change log in another tab, "
                "then save again if yours should replace theirs."
            )
            form.revision, status = component and component.revision, 409
    return requested.render("edit", status, form=form, faults=form.faults())


def _save(requested: VersionPage, form: ComponentForm, component: Component) -> HttpResponse:
    request = requested.request
    messages.success(request, f"{component.title} is saved.")
    for warning in [*form.warnings, *component.notices]:
        messages.warning(request, warning)
    if "calculate" not in request.POST:
        return redirect(requested.version)
    scheduling.calculate(requested.version, request.user.username)
    return redirect(component)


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
