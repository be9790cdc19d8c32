"""The bundle: a zip from which anyone can recalculate a determination.

`manifest.json` has the format number and a hash of every other file. `determination.json` is a
determination file whose paths point into `datasets/`. `results.json` is what
`gazettal calculate --json` prints. `workings.json` is the edition, with every formula.
A publication's `seal.json` signs that edition.
"""

import io
import json
import re
import zipfile
from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.seal import Seal
from determinations.core.inputs.datasets import digest
from determinations.core.inputs.links import in_order, references
from determinations.core.inputs.paths import set_value
from determinations.exports.determination_file import component_entries, determination_file

BUNDLE_FORMAT = 3
SEAL = "seal.json"
MANIFEST, FILE, RESULTS, WORKINGS = (
    "manifest.json",
    "determination.json",
    "results.json",
    "workings.json",
)


class Sealed(NamedTuple):
    """A published edition's exact text, with its seal. The full edition's also has its salt."""

    text: str
    seal: Seal
    salt: str | None


def bundle(
    edition: Edition, read_upload: Callable[[str], bytes], sealed: Sealed | None = None
) -> bytes:
    """`read_upload` gives an uploaded file's content from its SHA-256."""
    files = {
        path: read_upload(file.sha256)
        for dataset, paths in dataset_paths(edition).items()
        for path, file in zip(paths, edition.datasets[dataset].files, strict=True)
    }
    files |= derived_files(edition)
    files[WORKINGS] = (sealed.text if sealed else edition.to_json()).encode()
    if sealed:
        seal = sealed.seal
        files[SEAL] = _json({"digest": seal.digest, "seal": seal.model_dump(), "salt": sealed.salt})
    manifest = {
        "format": BUNDLE_FORMAT,
        **description(edition),
        "withdrawal": edition.withdrawal,
        "sha256": {name: digest(content) for name, content in files.items()},
    }
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, content in ({MANIFEST: _json(manifest)} | files).items():
            # ZipInfo's fixed date makes a published bundle the same file whenever it is built.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return zipped.getvalue()


def description(edition: Edition) -> dict[str, Any]:
    """What the manifest says of an edition."""
    return {
        "program": edition.program,
        "libraries": edition.libraries,
        "revisions": {c.kind: c.record.revision for c in edition.components if c.record},
        "title": edition.title,
        "standing": edition.standing,
        "edition": "public" if edition.public else "full",
        "not_recalculable": not_recalculable(edition),
    }


def dataset_paths(edition: Edition) -> dict[str, list[str]]:
    def safe(name: str) -> str:
        return re.sub(r"[^A-Za-z0-9#._-]", "_", name)[-120:]

    return {
        dataset: [
            f"datasets/{dataset[:16]}/{n:04}-{safe(f.name)}" for n, f in enumerate(info.files, 1)
        ]
        for dataset, info in edition.datasets.items()
    }


def derived_files(edition: Edition) -> dict[str, bytes]:
    """The files that follow from the edition alone."""
    blocked, paths = not_recalculable(edition), dataset_paths(edition)
    components = [
        _component(edition, c, paths, blocked) for c in edition.components if c.key not in blocked
    ]
    return {FILE: determination_file(edition, components), RESULTS: _json(results_of(edition))}


def results_of(edition: Edition) -> dict[str, Any]:
    return {
        c.key: c.record.outputs() for c in edition.components if c.record and c.status == "current"
    }


def not_recalculable(edition: Edition) -> dict[str, str]:
    """The components that the bundle cannot reproduce, and why."""
    by_key, blocked = {component.key: component for component in edition.components}, {}
    for key in in_order({key: component.inputs for key, component in by_key.items()}):
        component = by_key[key]
        tables = [r["from"] for _, r in references(component.inputs, "from") if "figure" not in r]
        if component.status != "current":
            blocked[key] = "It has no current result."
        elif component.restricted or any(linked in blocked for linked in tables):
            blocked[key] = "It rests on confidential inputs, which are not in this bundle."
    return blocked


def _component(
    edition: Edition,
    component: ComponentEdition,
    paths: dict[str, list[str]],
    blocked: dict[str, str],
) -> dict[str, Any]:
    inputs = deepcopy(component.inputs)
    for _, reference in list(references(inputs, "dataset")):
        dataset = reference.pop("dataset")
        reference["files"] = paths[dataset]
        if options := edition.datasets[dataset].options | reference.get("options", {}):
            reference["options"] = options
    assert component.record
    for path, reference in list(references(inputs, "from")):
        # A public figure of a component that is left out enters as the constant that was published.
        if reference["from"] in blocked:
            set_value(inputs, path, component.record.nodes[component.record.input_node(path)].value)
    return component_entries(component) | {"inputs": inputs}


def _json(value: Any) -> bytes:
    return json.dumps(value, indent=2, ensure_ascii=False).encode()
