"""Checking a bundle: everything in it is rebuilt from its inputs, and all of it is compared."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from determinations.core.calculating.corrections import Correction
from determinations.core.calculating.kinds import Progress, kind_named
from determinations.core.editions.edition import Edition
from determinations.core.editions.seal import Seal
from determinations.core.inputs.datasets import DatasetFiles, digest
from determinations.exports import bundle
from determinations.exports.bundle import FILE, MANIFEST, RESULTS, SEAL, WORKINGS
from determinations.exports.bundle_reader import Manifest, read_manifest, unzip
from determinations.exports.rebuilding import Rebuilding
from determinations.exports.record_checks import inconsistencies
from marketdata.files import File
from workings import Refusal

# What content that is not as a bundle should be can raise, on its way through the checks.
MALFORMED = (
    Refusal,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    AssertionError,
)


class SealFile(BaseModel):
    digest: str
    seal: Seal
    salt: str | None


@dataclass
class Verdict:
    manifest: Manifest
    differences: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    compared: int = 0
    # Later corrections that move its figures, and how they move them.
    corrections: list[Correction] = field(default_factory=list)
    explained: list[str] = field(default_factory=list)
    seal: Seal | None = None


def verify(
    path: Path, progress: Progress = lambda fraction, message: None, keys: Collection[str] = ()
) -> Verdict:
    """With `keys`, in hexadecimal, the bundle must also be signed by one of them."""
    files = unzip(path)
    verdict = Verdict(read_manifest(files.pop(MANIFEST, b""), path))
    verdict.differences += _file_differences(verdict.manifest.sha256, files)
    if not {FILE, RESULTS, WORKINGS} <= set(files):
        verdict.differences.append("The bundle lacks a file that recalculating needs.")
        return verdict
    try:
        edition = Edition.model_validate_json(files[WORKINGS])
        verdict.differences += _seal_differences(verdict, edition, files, keys)
        verdict.skipped = bundle.not_recalculable(edition)
        verdict.differences += _component_differences(edition)
        _rebuild(verdict, edition, files, progress)
        verdict.differences += _derived_differences(verdict.manifest, edition, files)
    except MALFORMED as error:
        verdict.differences.append(f"The bundle cannot be recalculated: {error}")
    return verdict


def _file_differences(hashes: dict[str, str], files: dict[str, bytes]) -> Iterator[str]:
    for name in sorted({*hashes, *files}):
        if name not in files:
            yield f"The file {name} is missing."
        elif name not in hashes:
            yield f"The file {name} is not in the manifest."
        elif digest(files[name]) != hashes[name]:
            yield f"The file {name} has changed."


def _seal_differences(
    verdict: Verdict, edition: Edition, files: dict[str, bytes], keys: Collection[str]
) -> Iterator[str]:
    if SEAL not in files:
        if keys:
            yield "The bundle is not signed. If it is of a publication, download it again."
        return
    given = SealFile.model_validate_json(files[SEAL])
    seal = verdict.seal = given.seal
    salt = None if edition.public else given.salt or ""
    if given.digest != seal.digest or not seal.covers(files[WORKINGS], salt=salt):
        yield f"{WORKINGS} is not the edition that was sealed."
    if keys and not any(map(seal.is_signed_by, keys)):
        yield "The seal is not signed with this key."


def _component_differences(edition: Edition) -> Iterator[str]:
    for component in edition.components:
        kind, record = kind_named(component.kind), component.record
        if record is None or component.status != "current":
            if edition.published_at:
                yield f"{component.key}: it is published with no result."
            continue
        if record.revision > kind.revision:
            raise Refusal(f"its {kind.name} needs Gazettal {edition.program} or later.")
        year = record.scope.year or edition.year
        if component.year not in ("", year) or component.simulated != bool(kind.simulate):
            yield f"{component.key}: it is not described as it was calculated."
        yield from (f"{component.key}: {text}" for text in inconsistencies(edition, component))


def _rebuild(
    verdict: Verdict, edition: Edition, files: dict[str, bytes], progress: Progress
) -> None:
    datasets = {}
    for dataset, paths in bundle.dataset_paths(edition).items():
        info = edition.datasets[dataset]
        listed = list(zip(info.files, paths, strict=True))
        found = datasets[dataset] = DatasetFiles(
            [File(f.name, files[p]) for f, p in listed], info.options
        )
        if found.id != dataset or any(digest(files[p]) != f.sha256 for f, p in listed):
            verdict.differences.append(
                f"The files in {paths[0].rpartition('/')[0]} are not those published."
            )
    rebuilding = Rebuilding(edition, datasets.__getitem__, verdict.skipped, progress)
    rebuilding.run()
    verdict.differences += rebuilding.differences
    verdict.corrections, verdict.explained = rebuilding.corrections, rebuilding.explained
    verdict.compared = sum(
        len(c.record.figures) + len(c.record.checks)
        for c in edition.components
        if c.record and c.key not in verdict.skipped
    )


def _derived_differences(
    manifest: Manifest, edition: Edition, files: dict[str, bytes]
) -> Iterator[str]:
    """The manifest, the results and the determination file only repeat the edition."""
    stated = manifest.model_dump()
    described = bundle.description(edition.model_copy(update={"withdrawal": manifest.withdrawal}))
    for name, value in described.items():
        if stated.get(name, value if manifest.format == 1 else None) != value:
            yield f"The manifest's “{name}” is not that of {WORKINGS}."
    expected = {name: json.loads(text) for name, text in bundle.derived_files(edition).items()}
    if json.loads(files[FILE]) != expected[FILE]:
        yield f"{FILE} does not have the inputs that {WORKINGS} has."
    was, now = _flat(expected[RESULTS]), _flat(json.loads(files[RESULTS]))
    for key, group, name in was | now:
        values = [side.get((key, group, name), "nothing") for side in (was, now)]
        if values[0] != values[1]:
            yield f"{key}: {name} was published as {values[0]}, but {RESULTS} has {values[1]}."
    known = {FILE, RESULTS, WORKINGS, SEAL}.union(*bundle.dataset_paths(edition).values())
    for name in sorted(files.keys() & manifest.sha256.keys() - known):
        yield f"The file {name} is no part of the publication."


def _flat(results: dict[str, Any]) -> dict[tuple[str, str, str], Any]:
    return {
        (key, group, name): value
        for key, outputs in results.items()
        for group, values in outputs.items()
        for name, value in values.items()
    }
