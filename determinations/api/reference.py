"""The OpenAPI document, and the page that sets it out for a reader."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator

from accounts.access import Rule, access
from determinations.core.kinds import KINDS
from determinations.core.model import Inputs, specs_of
from determinations.core.specs import Choice, Number
from determinations.core.table_spec import Rows


@cache
def document() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(request=None, public=True))


@access(get=Rule.ANYONE)
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(document())


@access(get=Rule.ANYONE)
def reference(request: HttpRequest) -> HttpResponse:
    operations = [
        {
            "method": method.upper(),
            "path": path,
            "answers": [s for s in details["responses"] if s < "300"],
        }
        | details
        for path, methods in document()["paths"].items()
        for method, details in methods.items()
    ]
    kinds = [(kind, _inputs(kind.inputs)) for kind in KINDS.values()]
    return render(request, "determinations/api.html", {"operations": operations, "kinds": kinds})


def _inputs(model: type[Inputs], prefix: str = "") -> list[dict[str, str]]:
    rows = []
    for name, spec in specs_of(model).items():
        takes = ", ".join(spec.choices) if isinstance(spec, Choice) else ""
        if isinstance(spec, Number):
            takes = "a fraction" if spec.unit.is_percent else spec.unit.symbol
        default = (
            "required"
            if spec.required
            else ""
            if spec.default in (None, [])
            else str(spec.default).lower()
        )
        rows.append(
            {
                "name": prefix + name,
                "label": spec.label,
                "help": spec.help,
                "takes": takes,
                "default": default,
            }
        )
        if isinstance(spec, Rows):
            rows += _inputs(spec.row, f"{name}/N/")
    return rows
