"""A component's result, and the workings of any number in it."""

from decimal import Decimal
from html import escape
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse

from accounts.access import Rule, access
from determinations.browsing.what_if import changeable
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.doubts import doubts_of
from determinations.pages.display.progress import progress_context
from determinations.pages.display.result import Shown, table_html
from determinations.pages.views.opening import open_version
from determinations.publishing.snapshots import published_edition
from marketdata.calendar import REGIONS
from workings.explanation import explain, scope_shown
from workings.record import Ref


@access(get=Rule.ANYONE)
def component(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    shown = requested.shown(key)
    context: dict[str, Any] = {"shown": shown, "has_charts": bool(shown.record.charts)}
    if shown.component.arrays and shown.component.kind in KINDS:
        context["downloads"] = KINDS[shown.component.kind].downloads
    if requested.version.is_published:
        public = published_edition(requested.version).component(key)
        context["can_try"] = public and bool(changeable(public))
    if requested.editable:
        own = doubts_of(requested.edition, shown.component)
        context["doubts"] = [message for name, message in own if name in requested.doubts]
        context |= progress_context(requested.graph, key) | {
            "revision": requested.graph.components[key].revision
        }
    return requested.page("component", **context)


@access(get=Rule.ANYONE)
def workings(request: HttpRequest, slug: str, number: int, key: str) -> HttpResponse:
    requested = open_version(request, slug, number)
    shown, node_id = requested.shown(key), request.GET.get("of", "")
    node = shown.record.nodes.get(node_id)
    if node is None:
        raise Http404
    explanation = explain(shown.record, node_id)
    page = Paginator(explanation.terms, 200).get_page(request.GET.get("page"))
    context: dict[str, Any] = {
        "terms": [(term, shown.cell(Ref(term.id))) for term in page],
        "column": _column(shown, node_id),
        "scope": _scope(scope_shown(shown.record, node_id)),
    }
    if isinstance(node.formula, str):
        context["same_as"] = shown.record.nodes[node.formula]
    if node.kind == "input":
        path = node_id.removeprefix("input/")
        context |= {"path": path, "source": shown.component.source_of(path)}
        context["confidential"] = shown.component.is_confidential(path)
    if node.link and (origin := shown.other(node.link[0])) and node.link[1] in origin.record.nodes:
        label = origin.record.nodes[node.link[1]].label
        context["origin"] = {
            "title": origin.component.title,
            "label": label,
            "url": origin.workings_url(node.link[1]),
        }
    return requested.page(
        "workings", shown=shown, node=node, explanation=explanation, page=page, **context
    )


def _scope(scope: dict[str, str]) -> str:
    words = {
        "unit": lambda unit: f"in {unit.removesuffix('/*')}",
        "dollars": lambda dollars: f"in {dollars} dollars",
        "year": lambda year: f"for {year}",
        "region": lambda region: f"in {REGIONS.get(region, region)}",
    }
    return ", ".join(say(scope[part]) for part, say in words.items() if part in scope)


def _column(shown: Shown, node_id: str) -> dict[str, Any] | None:
    node = shown.record.nodes[node_id]
    block = next((block for block in shown.record.blocks if node_id in block.columns), None)
    if block is None or node.values is None:
        return None
    rows = (
        [escape(name), node.unit.number(Decimal(v))]
        for name, v in zip(block.rows, node.values, strict=True)
    )
    html = table_html([block.heading, node.unit.heading(node.label)], rows, [False, True])
    return {"title": block.title, "html": html, "rows": len(block.rows)}
