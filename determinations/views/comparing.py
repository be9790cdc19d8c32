"""A version against an earlier one, and against a stakeholder's own inputs."""

from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt

from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations import what_if
from determinations.core.attribution import Waterfall, attribute
from determinations.core.comparison import Compared, compare, moved_figures
from determinations.core.edition import Edition
from determinations.editions import published_edition
from determinations.forms.what_if import WhatIfForm
from determinations.models import Version
from determinations.pages.waterfall import waterfall_context
from determinations.views.opening import Opened, open_version
from workings import Refusal
from workings.record import Record


class Comparison(NamedTuple):
    earlier: Version
    compared: list[Compared]
    # Whether every result is current. Until then no headline is explained.
    ready: bool
    # Labels by KEY/NAME.
    headlines: dict[str, str]
    chosen: str = ""
    waterfall: Waterfall | None = None


def set_against(opened: Opened, against: str) -> Comparison:
    earlier = opened.version.earlier().get(against)
    if earlier is None:
        raise Http404
    before, after = published_edition(earlier, public=opened.public), opened.edition
    ready = all(component.status == "current" for component in after.components)
    headlines = _headlines(before, after) if ready else {}
    found = Comparison(earlier, compare(before, after), ready, headlines)
    if not headlines:
        return found
    chosen = opened.request.GET.get("figure", "")
    chosen = chosen if chosen in headlines else next(iter(headlines))
    throttle(opened.request, "comparison")
    waterfall = attribute(what_if.scenario(before), after, *chosen.split("/", 1))
    return found._replace(chosen=chosen, waterfall=waterfall)


@access(get=Rule.ANYONE)
def comparison(request: HttpRequest, slug: str, number: int, against: str) -> HttpResponse:
    opened = open_version(request, slug, number)
    found = set_against(opened, against)
    drawn = waterfall_context(found.waterfall) if found.waterfall else {}
    return opened.page("comparison", **found._asdict() | drawn)


def _headlines(before: Edition, after: Edition) -> dict[str, str]:
    """Those that moved come first, and of those the one furthest downstream."""
    found = []
    for component in reversed(after.components):
        old = before.component(component.key)
        was = {node.value for _, node in old.headlines()} if old else set()
        for name, node in component.headlines():
            if was and not node.withheld and not component.simulated:
                found.append(
                    (
                        node.value in was,
                        f"{component.key}/{name}",
                        f"{component.title}: {node.label}",
                    )
                )
    return {name: label for _, name, label in sorted(found, key=lambda item: item[0])}


# It changes nothing, so there is nothing to forge, and a reader needs no cookie.
@csrf_exempt
@access(get=Rule.ANYONE, post=Rule.ANYONE)
def what_if_page(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    opened = open_version(request, slug, number)
    edition = published_edition(opened.version) if opened.version.is_published else None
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
    return opened.render("what_if", **context)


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
