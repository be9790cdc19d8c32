"""A version as a determination file, which this installation can take back."""

import json
from typing import Any

from determinations.core.calculating.file import Description
from determinations.core.editions.edition import ComponentEdition, Edition

COMPONENT_ENTRIES = {"key", "kind", "title", "inputs", "sources", "confidential", "released"}


def component_entries(component: ComponentEdition) -> dict[str, Any]:
    return component.model_dump(include=COMPONENT_ENTRIES)


def determination_file(edition: Edition, components: list[dict[str, Any]] | None = None) -> bytes:
    """Datasets go by their ids, unless the caller gives `components` that name them otherwise."""
    if components is None:
        components = [component_entries(component) for component in edition.components]
    details = {name: getattr(edition, name) for name in ("title", *Description.model_fields)}
    return json.dumps(details | {"components": components}, indent=2, ensure_ascii=False).encode()
