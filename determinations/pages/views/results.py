"""A component's result, and the workings of any number in it."""

from collections.abc import Iterator
from decimal import Decimal
from html import escape
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse

from accounts.access import Rule, access
from determinations.browsing.what_if import changeable
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.decision import Decided
from determinations.core.editions.doubts import doubts_of
from determinations.core.editions.located import Located
from determinations.pages.display.links import price_url
from determinations.pages.display.progress import progress_context
from determinations.pages.display.result import Shown, table_html
from determinations.pages.display.trail import LONGEST, Trail, sources_context
from determinations.pages.views.opening import VersionPage, open_version
from determinations.publishing.snapshots import published_edition
from marketdata.calendar import REGIONS
from workings.explanation import explain, scope_shown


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
    places = [(key, request.GET.get("of", ""))]
    places += [step.partition("/")[::2] for step in request.GET.getlist("then")[: LONGEST - 1]]
    steps = [at for place in places if (at := Located.find(requested.edition, *place))]
    if len(steps) < len(places):
        raise Http404
    trail = Trail(steps, requested.query)
    # A number that only repeats another is explained by that one.
    chain = steps[-1].chain()
    asked, root = chain[0], chain[-1]
    explanation = explain(root.record, root.id)
    page = Paginator(explanation.terms, 200).get_page(request.GET.get("page"))
    terms = [(term, root.beside(term.id)) for term in page]
    context: dict[str, Any] = {
        "shown": requested.shown(asked.component.key),
        "home": requested.shown(root.component.key),
        "asked": asked,
        "root": root,
        "via": [at for at in chain[1:-1] if at.node.kind == "input"],
        "crossed": root.component is not asked.component,
        "node": root.shown,
        "trail": trail.earlier(),
        "terms": [(term, trail.link(at), at.root().node.kind == "input") for term, at in terms],
        "scope": _scope(scope_shown(asked.record, asked.id)),
        "citations": dict.fromkeys(at.node.citation for at in chain if at.node.citation),
        "notes": dict.fromkeys(at.node.note for at in chain if at.node.note),
        "price": next((price_url(e, requested.query) for e in _prices_at(requested, asked)), ""),
    }
    context["column"] = _column(context["home"], root.id)
    if root.node.kind == "input":
        path = root.id.removeprefix("input/")
        context |= {"path": path, "source": root.component.source_of(path)}
        context["confidential"] = root.component.is_confidential(path)
    else:
        context |= sources_context(trail)
    if asked is not root and asked.node.kind == "input":
        context["own_path"] = own = asked.id.removeprefix("input/")
        context["own_source"] = asked.component.source_of(own)
    return requested.page("workings", explanation=explanation, page=page, **context)


def _prices_at(requested: VersionPage, at: Located) -> Iterator[Decided]:
    decided = [] if requested.editable else requested.decided
    return (each for each in decided if each.at.place == at.place)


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
