"""Recalculating a bundle, and naming each file or figure that differs."""

import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from determinations.core import local
from determinations.core.data import digest
from determinations.core.edition import Edition
from determinations.core.exact_json import read_json
from determinations.core.links import linked_keys
from determinations.exports.bundle import (
    BUNDLE_FORMAT,
    FILE,
    MANIFEST,
    RESULTS,
    WORKINGS,
    not_recalculable,
    results_of,
)
from marketdata.files import File
from workings import Refusal, Result

MOST_UNPACKED_BYTES = 4 * 1024**3
# Floating-point work can differ in its last digits between machines. Decimal work cannot.
FLOAT_TOLERANCE = Decimal("1e-6")
DECIMAL_TOLERANCE = Decimal("1e-20")


class Manifest(BaseModel):
    format: int
    program: str
    title: str
    sha256: dict[str, str]


@dataclass
class Verdict:
    manifest: Manifest
    differences: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    compared: int = 0


def verify(path: Path, progress: local.Progress = lambda fraction, message: None) -> Verdict:
    files = _unzip(path)
    verdict = Verdict(_manifest(files.pop(MANIFEST, b""), path))
    verdict.differences += _file_differences(verdict.manifest.sha256, files)
    if not {FILE, RESULTS, WORKINGS} <= set(files):
        verdict.differences.append("The bundle lacks a file that recalculating needs.")
        return verdict
    try:
        edition = Edition.model_validate_json(files[WORKINGS])
        published = results_of(edition)
        verdict.skipped = not_recalculable(edition)
        listed = read_json(files[RESULTS], RESULTS)
        source = local.open_file(read_json(files[FILE], FILE), lambda name: _member(files, name))
        results = source.calculate(progress)
    except (Refusal, ValidationError, KeyError) as error:
        verdict.differences.append(f"The bundle cannot be recalculated: {error}")
        return verdict
    inexact = _inexact(source, results)
    for key, outputs in published.items():
        found = results[key].record.outputs() if key in results else {}
        tolerance = FLOAT_TOLERANCE if key in inexact else DECIMAL_TOLERANCE
        if key not in verdict.skipped:
            verdict.differences += _differences(key, outputs, found, tolerance, "recalculates as")
            verdict.compared += len(outputs["figures"]) + len(outputs["checks"])
        stated = listed.get(key) if isinstance(listed, dict) else None
        verdict.differences += _differences(
            key, outputs, stated, Decimal(0), f"stands in {RESULTS} as"
        )
    return verdict


def _unzip(path: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
                raise Refusal(f"{path} unpacks to more than the limit of 4 GB.")
            if len({member.filename for member in members}) < len(members):
                raise Refusal(f"{path} holds two files of one name.")
            return {member.filename: archive.read(member) for member in members}
    except (OSError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise Refusal(f"{path} cannot be read as a bundle: {error}") from None


def _manifest(content: bytes, path: Path) -> Manifest:
    try:
        manifest = Manifest.model_validate_json(content)
    except ValidationError:
        raise Refusal(f"{path} is not a Gazettal bundle: it has no readable {MANIFEST}.") from None
    if manifest.format > BUNDLE_FORMAT:
        raise Refusal(
            f"{path} has format {manifest.format}, which needs Gazettal {manifest.program} "
            f"or later."
        )
    return manifest


def _member(files: dict[str, bytes], name: str) -> list[File]:
    if name not in files:
        raise Refusal(f"{name} is not in the bundle.")
    return [File(name, files[name])]


def _file_differences(hashes: dict[str, str], files: dict[str, bytes]) -> Iterator[str]:
    for name in sorted({*hashes, *files}):
        if name not in files:
            yield f"The file {name} is missing."
        elif name not in hashes:
            yield f"The file {name} is not in the manifest."
        elif digest(files[name]) != hashes[name]:
            yield f"The file {name} has changed."


def _inexact(source: local.LocalFile, results: dict[str, Result]) -> set[str]:
    """Components whose figures passed through floats, here or upstream."""
    keys: set[str] = set()
    for component in source.file.in_order():
        found = any(node.kind == "found" for node in results[component.key].record.nodes.values())
        if found or keys.intersection(linked_keys(component.inputs)):
            keys.add(component.key)
    return keys


def _differences(
    key: str, published: Any, other: Any, tolerance: Decimal, verb: str
) -> Iterator[str]:
    for group, values in published.items():
        others = other.get(group) if isinstance(other, dict) else None
        for name, value in values.items():
            found = others.get(name, "nothing") if isinstance(others, dict) else "nothing"
            if not _agree(value, found, tolerance):
                yield f"{key}: {name} was published as {value}, but {verb} {found}."


def _agree(published: Any, found: Any, tolerance: Decimal) -> bool:
    if published == found or not (isinstance(published, str) and isinstance(found, str)):
        return bool(published == found)
    try:
        return abs(Decimal(published) - Decimal(found)) <= tolerance * max(
            abs(Decimal(published)), Decimal(1)
        )
    except InvalidOperation:
        return False
