"""A version against an earlier one, and against a stakeholder's own inputs."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt

from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations.browsing import what_if
from determinations.browsing.comparing import set_against
from determinations.core.editions.comparison import moved_figures
from determinations.core.editions.edition import Edition
from determinations.pages.display.waterfall import waterfall_context
from determinations.pages.forms.what_if import WhatIfForm
from determinations.pages.views.opening import open_version
from determinations.publishing.snapshots import published_edition
from workings import Refusal
from workings.record import Record


@access(get=Rule.ANYONE)
def comparison(request: HttpRequest, slug: str, number: int, against: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    found = set_against(requested, against)
    drawn = waterfall_context(found.waterfall) if found.waterfall else {}
    return requested.page("comparison", **found._asdict() | drawn)


# It changes nothing, so there is nothing to forge, and a reader needs no cookie.
@csrf_exempt
@access(get=Rule.ANYONE, post=Rule.ANYONE)
def what_if_page(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    edition = published_edition(requested.version) if requested.version.is_published else None
    component = edition.component(key) if edition else None
    if edition is None or component is None or not what_if.changeable(component):
        raise Http404
    form = WhatIfForm(component, request.POST, request.GET.get("page"))
    context: dict[str, Any] = {"component": component, "form": form, "page": form.page}
    if request.method == "POST":
        throttle(request, "what-if")
        changes = form.changes()
        context["errors"] = [f"{box.label}: {box.error}" for box in form.boxes if box.error]
        try:
            if not context["errors"]:
                context |= _outcome(edition, what_if.try_out(edition, component, changes))
        except Refusal as refusal:
            context["errors"] = [problem.message for problem in refusal.problems]
    return requested.render("what_if", **context)


def _outcome(edition: Edition, moved: dict[str, Record]) -> dict[str, Any]:
    results = []
    for component in edition.components:
        if component.record and (record := moved.get(component.key)):
            leading = [node.label for _, node in component.headlines()]
            figures = sorted(
                moved_figures(component.record, record), key=lambda item: item.label not in leading
            )
            results += [(component.title, figures)] if figures else []
    return {"tried": True, "results": results, "held": what_if.held_still(edition, moved)}
