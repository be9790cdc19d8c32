"""A component's sources, its confidential inputs, and the figures released despite them."""

from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations import editing
from determinations.core.calculating.file import Citation, ComponentFile, validated
from determinations.core.editions.public import public_edition
from determinations.core.inputs.paths import covered
from determinations.editing.marking import Mark, with_marks
from determinations.errors import Conflict
from determinations.models import Component
from determinations.pages.forms.annotations import (
    ConfirmForm,
    MarkForm,
    ReleaseForm,
    input_labels,
    table_forms,
)
from determinations.pages.views.opening import VersionPage, open_version
from workings import Refusal


@access(get=Rule.STAFF, post=Rule.STAFF)
def marks(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    component = requested.to_edit(key)
    action = request.POST.get("action")
    chosen = request.POST.get("input", "") if action else request.GET.get("input", "")
    form = MarkForm(component, chosen, request.POST if action == "mark" else None)
    withheld = _withheld(requested, component)
    release = ReleaseForm(
        component, withheld, request.POST if action == "release" else None, auto_id="release_%s"
    )
    tables = table_forms(component, request.POST)
    confirm = ConfirmForm(
        request.POST if action == "confirm" else None,
        initial={"revision": component.revision},
        auto_id="confirm_%s",
    )
    changes: dict[Form, Any] = {form: _marked, release: _released, confirm: lambda given, _: given}
    changes |= dict.fromkeys(tables, _tabled)
    for posted, change in changes.items():
        if posted.is_valid():
            try:
                given = change(editing.as_file(component), posted)
                editing.save_component(
                    requested.version,
                    request.user,
                    given,
                    posted.cleaned_data["revision"],
                    confirmed=posted is confirm,
                    graph=requested.graph,
                )
            except (Refusal, Conflict) as error:
                posted.add_error(None, str(error))
            else:
                messages.success(request, "Saved.")
                return redirect(request.path)
    labels, secret = input_labels(component), set(component.confidential)
    listed = [
        (path, label, component.sources.get(path), covered(path, secret))
        for path, label in labels.items()
        if path in component.sources or path in secret
    ]
    return requested.render(
        "marks",
        component=component,
        listed=listed,
        form=form,
        tables=tables,
        confirm=confirm,
        unsure=[labels[name] for name in component.unsure],
        release=release if withheld else None,
    )


def _marked(given: ComponentFile, form: Form) -> ComponentFile:
    values = form.cleaned_data
    path = values["input"]
    citation = validated(Citation, {"text": values["text"], "link": values["link"]})
    old = given.sources.get(path)
    same = old and (old.text, old.link) == (citation.text, citation.link)
    source = None if same and not values.get("applies") else citation
    return with_marks(given, {path: Mark(confidential=values["confidential"], source=source)})


def _tabled(given: ComponentFile, form: Form) -> ComponentFile:
    paths = form.paths()
    if form.cleaned_data["confidential"]:
        given.confidential = list(dict.fromkeys([*given.confidential_paths, *paths]))
    else:
        cleared = set(paths)
        given.confidential = [m for m in given.confidential_paths if not covered(m, cleared)]
    return given


def _released(given: ComponentFile, form: Form) -> ComponentFile:
    given.released = form.cleaned_data["released"]
    return given


def _withheld(requested: VersionPage, component: Component) -> dict[str, str]:
    """What can be released: all that is withheld now, and all that is released already."""
    record = requested.component(component.key).record
    public = public_edition(requested.edition).component(component.key)
    choices = {name: name for name in component.released}
    if record and public and public.record:
        for name, node in (record.figures | record.checks).items():
            if (
                name in choices
                or node not in public.record.nodes
                or public.record.nodes[node].withheld
            ):
                choices[name] = f"{record.nodes[node].label}: {record.nodes[node].show()}"
    return choices
