"""The route that follows any number down to its formula, its inputs and their sources."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.browsing.requested import RequestedVersion, open_version
from determinations.core.calculating.file import Citation
from determinations.core.editions.located import Located
from determinations.core.inputs.links import nearest
from determinations.errors import WrongState
from determinations.publishing.page_cache import cacheable
from marketdata.spelling import quoted
from workings import Refusal
from workings.explanation import explain, scope_shown
from workings.record import CONFIDENTIAL, Node, Record

OF = OpenApiParameter("of", str, required=True, description="The name of a figure or a check.")


class Named(BaseModel):
    label: str
    kind: str = Field(
        description="input, link, step, check, released, or found: solved, simulated or summed."
    )
    value: str | None = Field(
        description="“Confidential” if withheld, and null for a column. A check is 1 if it passes."
    )
    unit: str = Field(description="A value in % is a fraction.")
    url: str = Field(description="Its own workings.")


class Term(Named):
    symbol: str


class WorkingsOut(Named):
    values: list[str] | None = Field(description="A column, such as a value for each simulation.")
    note: str
    citation: str = Field(description="The document and clause of its formula, or nothing.")
    scope: dict[str, str] = Field(description="Its dollars, year and region, where they apply.")
    words: str = Field(description="The formula, or nothing where there is none.")
    symbols: str
    numbers: str
    terms: list[Term] = Field(
        description="What it rests on. A found value with none rests on every input."
    )
    source: Citation | None = Field(description="Where an input came from.")
    linked_to: str | None = Field(description="The workings of the figure that this repeats.")


class Workings(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("read_workings", {200: WorkingsOut}, parameters=[OF])
    def get(self, request: Request, slug: str, number: int, key: str) -> Response:
        """How a figure was calculated. Follow each term's url down to the inputs."""
        requested = open_version(request, slug, number)
        component = requested.component(key)
        if component.status != "current":
            raise WrongState("This has no current result. Calculate it first.")
        if (record := component.record) is None:
            raise Http404
        name = _find(record, request.GET.get("of", ""))
        node, explanation = record.nodes[name], explain(record, name)
        path = name.removeprefix("input/")
        out = WorkingsOut(
            **_named(requested, key, name, node),
            values=node.values,
            note=node.note,
            citation=node.citation,
            scope=scope_shown(record, name),
            words=explanation.words,
            symbols=explanation.symbols,
            numbers=explanation.numbers,
            terms=[
                Term(**_named(requested, key, term.id, term.node), symbol=term.symbol)
                for term in explanation.terms
            ],
            source=component.source_of(path) if node.kind == "input" else None,
            linked_to=_url(requested, *node.link) if node.link else None,
        )
        return cacheable(Response(out.model_dump(mode="json")))


def _find(record: Record, given: str) -> str:
    """The node that a figure's name, a check's name or a node's own id gives."""
    names = record.checks | record.figures
    if given not in names and given not in record.nodes:
        raise Refusal(f"There is no figure {quoted(given)}.{nearest(given, names)}", "of")
    return names.get(given, given)


def _named(requested: RequestedVersion, key: str, name: str, node: Node) -> dict[str, Any]:
    return {
        "label": node.label,
        "kind": node.kind,
        "value": CONFIDENTIAL if node.withheld else node.value,
        "unit": Located(requested.edition, requested.component(key), name).shown.unit.symbol,
        "url": _url(requested, key, name),
    }


def _url(requested: RequestedVersion, key: str, name: str) -> str:
    query = {"of": name} | ({"edition": "public"} if requested.query else {})
    return f"{requested.version.url('api-workings', key)}?{urlencode(query)}"
