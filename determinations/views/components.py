"""Adding, changing and removing components."""

from collections import defaultdict
from copy import deepcopy

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import editing
from determinations.core.checking import check_component
from determinations.core.kinds import KINDS, Kind
from determinations.core.paths import set_value
from determinations.forms.component import ComponentForm
from determinations.forms.controls import Posted
from determinations.models import Component
from determinations.runs import scheduling
from determinations.views.opening import Opened, open_version
from workings import Refusal


@access(get=Rule.STAFF)
def choose_kind(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    subjects = defaultdict(list)
    for kind in KINDS.values():
        subjects[kind.subject].append(kind)
    return opened.render("choose_kind", subjects=dict(subjects))


@access(get=Rule.STAFF, post=Rule.STAFF)
def add(request: HttpRequest, slug: str, number: int, kind: str) -> HttpResponse:
    opened = open_version(request, slug, number)
    opened.version.refuse_if_published()
    if kind not in KINDS:
        raise Http404
    return _form(opened, KINDS[kind], None)


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    opened = open_version(request, slug, number)
    component = opened.to_edit(key)
    return _form(opened, component.definition, component)


def _form(opened: Opened, kind: Kind, component: Component | None) -> HttpResponse:
    request, status = opened.request, 200
    form = ComponentForm(opened.graph, kind, component)
    if request.method == "POST":
        form.bind(Posted(request.POST, request.FILES, request.user.username))
    if request.method == "POST" and "more" not in request.POST:
        try:
            given = form.as_file()
            if not form.faults():
                return _save(
                    opened,
                    form,
                    editing.save_component(opened.version, request.user, given, form.revision),
                )
            check_component(given, opened.graph.links())
        except Refusal as refusal:
            form.refuse(refusal)
        except editing.Conflict as conflict:
            form.errors.append(
                f"{conflict} Your entries are still here. Read the change log in another tab, "
                "then save again if yours should replace theirs."
            )
            form.revision, status = component and component.revision, 409
    return opened.render("edit", status, form=form, faults=form.faults())


def _save(opened: Opened, form: ComponentForm, component: Component) -> HttpResponse:
    request = opened.request
    messages.success(request, f"{component.title} is saved.")
    for warning in form.warnings:
        messages.warning(request, warning)
    if "calculate" not in request.POST:
        return redirect(opened.version)
    scheduling.calculate(opened.version, request.user.username)
    return redirect(component)


def posted_revision(request: HttpRequest) -> int:
    return editing.read_revision(request.POST.get("revision", ""))


@access(get=Rule.STAFF, post=Rule.STAFF)
def remove(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    opened = open_version(request, slug, number)
    component = opened.to_edit(key)
    if request.method != "POST":
        return opened.render("remove", component=component)
    try:
        editing.delete_component(opened.version, request.user, key, posted_revision(request))
        messages.success(request, f"{component.title} is removed.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(opened.version)


@access(post=Rule.STAFF)
def take_suggestion(
    request: HttpRequest, slug: str, number: int, key: str, name: str
) -> HttpResponse:
    opened = open_version(request, slug, number)
    component = opened.to_edit(key)
    record = component.record()
    if record is None or name not in record.suggestions or not opened.graph.is_current(key):
        raise editing.Conflict
    given = editing.as_file(component)
    given.inputs = deepcopy(given.inputs)
    for path, value in record.suggestions[name].changes.items():
        set_value(given.inputs, path, value)
    try:
        editing.save_component(opened.version, request.user, given, posted_revision(request))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        scheduling.calculate(opened.version, request.user.username)
        messages.success(request, "The inputs are changed. The change log has the earlier values.")
    return redirect(component)
