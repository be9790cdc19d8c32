"""Every price of a version, and one price: why it moved, its history and its sources."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse

from accounts.access import Rule, access
from accounts.throttle import throttle
from determinations.browsing.comparing import why
from determinations.browsing.price_history import Publication, history
from determinations.browsing.search import given
from determinations.core.editions.decision import PART, Decided, measured_against
from determinations.core.editions.passages import indexed, words
from determinations.models import Version
from determinations.pages.display.decision import bearing_on, price_row, price_table
from determinations.pages.display.links import figure, price_url
from determinations.pages.display.result import chart_context
from determinations.pages.display.trail import Trail, sources_context
from determinations.pages.display.waterfall import waterfall_context
from determinations.pages.views.opening import VersionPage, open_version
from workings import Result, Series

PAGE_SIZE = 200


@access(get=Rule.ANYONE)
def prices(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    wanted = words(given(request.GET, "q"))
    listed = [each for each in requested.decided if not wanted or _fits(each, wanted)]
    listed.sort(key=lambda each: (each.role == PART, each.rank))
    page = Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page"))
    return requested.page(
        "prices",
        page=page,
        prices=price_table([each for each in page if each.role != PART], requested.query),
        parts=price_table([each for each in page if each.role == PART], requested.query),
        when=requested.when(),
        against=measured_against(list(page)),
    )


def _fits(each: Decided, wanted: list[str]) -> bool:
    own = f" {indexed(each.title)}"
    return all(f" {word}" in own for word in wanted)


@access(get=Rule.ANYONE)
def price(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested = open_version(request, slug, number)
    each = next((e for e in requested.decided if e.id == request.GET.get("of")), None)
    if each is None:
        raise Http404
    query = requested.query
    context = price_row(each, query) | sources_context(Trail([each.at], query))
    context |= {"when": requested.when("This figure", each.year)} | _history(requested, each)
    causes = [each.at.root()]
    if each.before and each.difference:
        throttle(request, "comparison")
        if movement := why(requested, each.before, each.at):
            context |= waterfall_context(movement, query)
            causes = [cause.after for cause, _ in movement.effects if cause.after]
    context["related"] = [price_row(e, query) for e in bearing_on(each, causes, requested.decided)]
    return requested.page("price", **context)


def _history(requested: VersionPage, each: Decided) -> dict[str, Any]:
    found = history(requested.version, each.id) if requested.version.is_published else []
    rows = [
        {"of": of, "year": at.year, "url": price_url(at), "value": figure(at.at)}
        for of, at in found
    ]
    unit = each.at.shown.unit
    points = {
        _point_name(of, at): unit.scale(at.at.value)
        for of, at in found
        if at.at.value is not None
        and at.at.shown.unit.symbol == unit.symbol
        and not of.version.determination.withdrawn_at
    }
    if len(points) < 2:
        return {"history": rows}
    result = Result()
    series = [Series(each.price.label, points, points.values(), "bar")]
    result.chart(
        f"{each.title}, by year", "Year", unit.heading("Amount"), series, places=unit.places
    )
    chart = chart_context(result.record.charts[0], "history")
    return {"history": rows, "chart": chart, "has_charts": True}


def _point_name(of: Publication, each: Decided) -> str:
    name = each.year or f"{of.version.published_at:%b %Y}"
    if of.version.stage == Version.Stage.AMENDED:
        return f"{name}, amended (version {of.version.number})"
    return f"{name}, draft" if of.version.stage == Version.Stage.DRAFT else name
