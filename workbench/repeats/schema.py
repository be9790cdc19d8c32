"""`Idempotency-Key` in the OpenAPI document."""

from typing import Any

from workbench.repeats.identity import HEADER, LONGEST_KEY

PARAMETER = {
    "in": "header",
    "name": HEADER,
    "description": "Any text that is unique to this action. A repeat within a day gets the first "
    "answer, and does nothing.",
    "schema": {"type": "string", "maxLength": LONGEST_KEY},
}
REUSED = {
    "description": "The key was used for a different request.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
}


def add_idempotency(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    for methods in result["paths"].values():
        for method in methods.keys() - {"get"}:
            methods[method].setdefault("parameters", []).append(PARAMETER)
            methods[method]["responses"]["422"] = REUSED
    return result
