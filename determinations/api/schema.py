"""The OpenAPI document: each route's description, and each kind's inputs."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from determinations.api import shapes
from determinations.core.calculating.file import Citation, ComponentFile, DeterminationFile
from determinations.core.calculating.kinds import KINDS, Kind

MODELS: dict[type[BaseModel], None] = dict.fromkeys(
    [shapes.Error, DeterminationFile, ComponentFile, Citation]
)
ERRORS = (400, 401, 403, 404, 409, 412, 413, 415, 428, 429)


def reference(model: type[BaseModel]) -> dict[str, str]:
    MODELS[model] = None
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def documented(
    name: str,
    answers: dict[int, type[BaseModel] | str | None],
    body: Any = None,
    parameters: Any = None,
) -> Any:
    """An answer is a model, a download's media type, or None. The docstring is the description."""
    responses: dict[Any, Any] = {
        (status, "application/json"): reference(shapes.Error) for status in ERRORS
    }
    for status, answer in answers.items():
        if isinstance(answer, str):
            responses[status, answer] = OpenApiTypes.BINARY
        elif answer is None:
            responses[status] = None
        else:
            responses[status, "application/json"] = reference(answer)
    request = {"application/json": reference(body)} if isinstance(body, type) else body
    return extend_schema(
        operation_id=name, request=request, responses=responses, parameters=parameters
    )


def inputs_name(kind: Kind) -> str:
    return kind.name.title().replace("-", "") + "Inputs"


def add_components(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    template = "#/components/schemas/{model}"
    schemas = models_json_schema(
        [(model, "validation") for model in MODELS], ref_template=template
    )[1]["$defs"]
    schemas["Citation"] = {"anyOf": [{"type": "string"}, schemas["Citation"]]}
    component = schemas["ComponentFile"]
    component["properties"]["kind"]["enum"] = list(KINDS)
    component["properties"]["expect"]["additionalProperties"] = {
        "type": "array", "items": {"type": ["string", "number"]}, "minItems": 2, "maxItems": 2,
    }  # fmt: skip
    component["oneOf"] = []
    for kind in KINDS.values():
        name = inputs_name(kind)
        schemas[name] = kind.inputs.model_json_schema() | {
            "title": kind.title,
            "description": kind.description,
        }
        choice = {"kind": {"const": kind.name}, "inputs": {"$ref": template.format(model=name)}}
        component["oneOf"].append({"properties": choice})
    result.setdefault("components", {}).setdefault("schemas", {}).update(schemas)
    return result
