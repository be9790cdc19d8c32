"""The OpenAPI document, and the page that sets it out for a reader."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import format_html, format_html_join
from drf_spectacular.generators import SchemaGenerator

from accounts.access import Rule, access
from determinations.api.schema import inputs_name
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.table_spec import tables_of

Schema = dict[str, Any]


@cache
def document() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(request=None, public=True))


@access(get=Rule.ANYONE)
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(document())


@access(get=Rule.ANYONE)
def reference(request: HttpRequest) -> HttpResponse:
    operations = [
        _operation(method, path, details)
        for path, methods in document()["paths"].items()
        for method, details in methods.items()
    ]
    kinds = [(kind, _inputs(kind.inputs)) for kind in KINDS.values()]
    tabled = {inputs_name(kind) for kind in KINDS.values()}
    shapes = {
        name: _entries(shape)
        for name, shape in sorted(document()["components"]["schemas"].items())
        if name not in tabled
    }
    context = {"operations": operations, "shapes": shapes, "kinds": kinds}
    return render(request, "determinations/api.html", context)


def _operation(method: str, path: str, details: Schema) -> dict[str, Any]:
    answers = {status: _content(a) for status, a in details["responses"].items() if status < "300"}
    return {
        "method": method.upper(),
        "path": path,
        "description": details["description"],
        "parameters": [p for p in details.get("parameters", []) if p["in"] != "path"],
        "body": _content(details.get("requestBody", {})),
        "answers": answers,
    }


def _content(message: Schema) -> str:
    """What a request or an answer holds."""
    for media_type, content in message.get("content", {}).items():
        if parts := content["schema"].get("properties"):
            return format_html("{}, with the parts {}", media_type, ", ".join(parts))
        return _type(content["schema"]) if "$ref" in content["schema"] else "a file"
    return ""


def _entries(shape: Schema) -> list[dict[str, Any]]:
    shape = shape.get("anyOf", [shape])[-1]
    return [
        {
            "name": name,
            "type": _type(entry),
            "optional": name not in shape.get("required", ()),
            "description": entry.get("description", ""),
        }
        for name, entry in shape.get("properties", {}).items()
    ]


def _type(schema: Schema) -> str:
    if "$ref" in schema:
        return format_html('<a href="#{0}">{0}</a>', schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema:
        return format_html_join(" or ", "{}", ([_type(choice)] for choice in schema["anyOf"]))
    if isinstance(items := schema.get("items"), dict):
        return format_html("list of {}", _type(items))
    if isinstance(values := schema.get("additionalProperties"), dict):
        return format_html("{} by name", _type(values))
    named = schema.get("enum") or schema.get("format") or schema.get("type", "anything")
    return named if isinstance(named, str) else ", ".join(named)


def _inputs(model: type[Inputs], prefix: str = "") -> list[dict[str, str]]:
    rows = []
    for name, spec in specs_of(model).items():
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
                "takes": spec.accepted,
                "default": default,
            }
        )
        if table := tables_of(model).get(name):
            rows += _inputs(table.row, f"{name}/N/")
    return rows
