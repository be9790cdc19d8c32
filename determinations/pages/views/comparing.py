"""A version against an earlier one, and against a stakeholder's own inputs."""

from itertools import accumulate, pairwise
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt

from accounts import turns
from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations.browsing import what_if
from determinations.browsing.comparing import Comparison, set_against
from determinations.core.editions.comparison import Difference, moved_numbers
from determinations.core.editions.edition import Edition
from determinations.core.editions.located import Located
from determinations.pages.display.links import figure
from determinations.pages.display.waterfall import waterfall_context
from determinations.pages.forms.what_if import WhatIfForm
from determinations.pages.views.opening import VersionPage, open_version
from determinations.publishing.snapshots import published_edition
from workings import Refusal
from workings.record import Record

MOST_OFFERED, MOST_MOVES, ROWS_ON_A_PAGE = 400, 200, 400


@access(get=Rule.ANYONE)
def comparison(request: HttpRequest, slug: str, number: int, against: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    found = set_against(requested, against, by_price=True)
    context = found._asdict() | _paged(found, requested)
    if found.movement:
        context |= waterfall_context(found.movement, requested.query)
    offered = [*list(found.headlines)[:MOST_OFFERED], found.chosen]
    context["headlines"] = {name: found.headlines[name] for name in offered if name}
    return requested.page("comparison", **context)


def _paged(found: Comparison, requested: VersionPage) -> dict[str, Any]:
    """One page of the differences, each number a link to its workings in its own version."""
    lengths = (len(item.inputs) + len(item.figures) or 1 for item in found.compared)
    ends = list(accumulate(lengths, initial=0))
    page = Paginator(range(ends[-1]), ROWS_ON_A_PAGE).get_page(requested.request.GET.get("page"))
    rows, shown = page.object_list, []

    def linked(key: str, row: Difference) -> Difference:
        was = Located.find(found.before, key, row.before_id)
        now = Located.find(requested.edition, key, row.after_id)
        return row._replace(
            before=figure(was, requested.query) or row.before,
            after=figure(now, requested.query) or row.after,
        )

    for item, (start, end) in zip(found.compared, pairwise(ends), strict=True):
        if start < rows.stop and end > rows.start:
            inputs, figures = (
                [linked(item.key, row) for n, row in enumerate(listed, first) if n in rows]
                for listed, first in (
                    (item.inputs, start),
                    (item.figures, start + len(item.inputs)),
                )
            )
            shown.append(item._replace(inputs=inputs, figures=figures))
    return {"compared": shown, "page": page}


# It changes nothing, so there is nothing to forge, and a reader needs no cookie.
@csrf_exempt
@access(get=Rule.ANYONE, post=Rule.ANYONE)
def what_if_page(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    if request.method == "POST":
        throttle(request, "what-if")
        turns.wait_for(request, "calculations")
    requested = open_version(request, slug, number)
    edition = published_edition(requested.version) if requested.version.is_published else None
    component = edition.component(key) if edition else None
    if edition is None or component is None or not what_if.changeable(component):
        raise Http404
    form = WhatIfForm(component, request.POST, request.GET.get("page"))
    context: dict[str, Any] = {"component": component, "form": form, "page": form.page}
    if request.method == "POST":
        changes = form.changes()
        context["errors"] = [f"{box.label}: {box.error}" for box in form.boxes if box.error]
        try:
            if not context["errors"]:
                context |= _outcome(edition, what_if.try_out(edition, component, changes, request))
        except Refusal as refusal:
            context["errors"] = [problem.message for problem in refusal.problems[:12]]
    return requested.render("what_if", **context)


def _outcome(edition: Edition, moved: dict[str, Record]) -> dict[str, Any]:
    results = []
    for component in edition.components:
        if component.record and (record := moved.get(component.key)):
            rows = moved_numbers(edition, component, record)
            if rows:
                results.append((component.title, rows[:MOST_MOVES], len(rows[MOST_MOVES:])))
    return {"tried": True, "results": results, "held": what_if.held_still(edition, moved)}
