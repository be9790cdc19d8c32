"""A determination file on disk, calculated with no server or database."""

import glob
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from determinations.core.checking import check, under
from determinations.core.data import Shelf
from determinations.core.edition import SNAPSHOT_FORMAT, ComponentEdition, Edition
from determinations.core.exact_json import read_json
from determinations.core.file import ComponentFile, DeterminationFile, shaped
from determinations.core.kinds import Job, Kind, Progress, kind_named
from determinations.core.links import Arrays, Links, Raw, Upstream, nearest, options_of, references
from determinations.core.model import Inputs
from determinations.core.program import VERSION
from marketdata.errors import ReadError
from marketdata.files import File, check_size
from workings import Refusal, Result
from workings.record import Record


@dataclass
class LocalFile:
    """`{"files": …}` in the inputs has become `{"dataset": ID}`, which `shelves` holds."""

    file: DeterminationFile
    shelves: dict[str, Shelf] = field(default_factory=dict)

    def shelf(self, dataset: str) -> Shelf:
        if dataset not in self.shelves:
            raise Refusal('A dataset id means something only to a server. Give {"files": [paths]}.')
        return self.shelves[dataset]

    def calculate(self, progress: Progress = lambda fraction, message: None) -> dict[str, Result]:
        check(self.file, self.shelf)
        results: dict[str, Result] = {}
        for component in self.file.in_order():
            try:
                results[component.key] = self.calculate_one(component, results, progress)
            except Refusal as refusal:
                raise under(component.key, refusal) from None
        return {component.key: results[component.key] for component in self.file.components}

    def edition(self, records: Mapping[str, Record]) -> Edition:
        """The full edition, for a workbook."""
        components = [
            ComponentEdition(
                key=component.key,
                kind=component.kind,
                kind_title=kind_named(component.kind).title,
                title=component.display_title,
                simulated=kind_named(component.kind).simulate is not None,
                inputs=component.inputs,
                record=records[component.key],
                sources=component.sources,
                confidential=component.confidential_paths,
                released=component.released,
            )
            for component in self.file.components
        ]
        details = self.file.model_dump(exclude={"components"})
        return Edition(format=SNAPSHOT_FORMAT, program=VERSION, components=components, **details)

    def calculate_one(
        self, component: ComponentFile, results: dict[str, Result], progress: Progress
    ) -> Result:
        upstream = {
            c.key: _upstream(c, results[c.key]) for c in self.file.components if c.key in results
        }
        kind = kind_named(component.kind)
        inputs = kind.parse(component.inputs, Links(upstream, self.shelf))
        parts = _solve_parts(kind, inputs, progress)
        return kind.run(inputs, component.inputs, Job(progress, parts.__getitem__))


def _upstream(component: ComponentFile, result: Result) -> Upstream:
    return Upstream(
        component.key,
        component.kind,
        component.inputs,
        lambda: result.record,
        lambda: result.arrays,
    )


def _solve_parts(kind: Kind, inputs: Inputs, progress: Progress) -> dict[str, Arrays]:
    parts: dict[str, Arrays] = {}
    if kind.split and kind.solve_part:
        names = kind.split(inputs)
        for name in names:
            progress(len(parts) / len(names), f"Part {len(parts) + 1} of {len(names)}")
            parts[name] = kind.solve_part(inputs, name, Job())
    return parts


def load(path: Path) -> LocalFile:
    return open_file(read_json(_read(path), path.name), lambda pattern: _find(path.parent, pattern))


def open_file(content: object, find: Callable[[str], list[File]]) -> LocalFile:
    """`find` gives the files that one path or glob names."""
    local = LocalFile(shaped(DeterminationFile, content))
    for component in local.file.components:
        for path, reference in list(references(component.inputs, "files")):
            try:
                shelf = _shelve(reference, find)
            except Refusal as refusal:
                raise under(f"{component.key}/{path}", refusal) from None
            local.shelves.setdefault(shelf.id, shelf)
            reference.clear()
            reference["dataset"] = shelf.id
    return local


def patterns_of(reference: Raw) -> list[str]:
    """The paths and globs that a reference gives, or none if they are not all text."""
    given = reference["files"]
    patterns = given if isinstance(given, list) else [given]
    return patterns if all(isinstance(pattern, str) for pattern in patterns) else []


def _shelve(reference: Raw, find: Callable[[str], list[File]]) -> Shelf:
    if not (patterns := patterns_of(reference)):
        raise Refusal("Give the files as a list of paths.")
    return Shelf([file for pattern in patterns for file in find(pattern)], options_of(reference))


def _find(folder: Path, pattern: str) -> list[File]:
    portable = pattern.replace("\\", "/")
    # A name with brackets in it is a name before it is a pattern.
    names = (
        [portable]
        if os.path.isfile(folder / portable)
        else glob.glob(portable, root_dir=folder, recursive=True)
    )
    paths = [folder / name for name in names if (folder / name).is_file()]
    if not paths:
        raise Refusal(f"No file matches {pattern}, looking from {folder.resolve()}.")
    return [File(path.name, _read(path)) for path in paths]


def _read(path: Path) -> bytes:
    try:
        check_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except ReadError as error:
        raise Refusal(str(error)) from None
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {(error.strerror or str(error)).lower()}.") from None


def missed_expectations(component: ComponentFile, record: Record) -> Iterator[str]:
    figures, checks = record.figure_values(), record.check_values()
    for name, (expected, tolerance) in component.expect.items():
        if name not in figures:
            yield (
                f"{component.key}: {name} is expected, but is not a figure.{nearest(name, figures)}"
            )
        elif abs(Decimal(figures[name]) - Decimal(expected)) > Decimal(tolerance):
            yield f"{component.key}: {name} is {figures[name]}, not {expected} ± {tolerance}."
    for name, passes in component.expect_checks.items():
        if name not in checks:
            yield f"{component.key}: {name} is expected, but is not a check.{nearest(name, checks)}"
        elif checks[name] != passes:
            outcome = "passes, but should fail" if checks[name] else "fails, but should pass"
            yield f"{component.key}: the check {name} {outcome}."
