"""A determination file on disk, calculated with no server or database."""

import glob
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from determinations.core.calculating.checking import check, under
from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.file import ComponentFile, DeterminationFile, validated
from determinations.core.calculating.kinds import Job, Kind, Progress, kind_named
from determinations.core.calculating.program import VERSION
from determinations.core.editions.edition import (
    SNAPSHOT_FORMAT,
    ComponentEdition,
    DatasetInfo,
    Edition,
    FileInfo,
)
from determinations.core.inputs.datasets import DatasetFiles, digest, packed_digests
from determinations.core.inputs.links import (
    Arrays,
    Links,
    Raw,
    Upstream,
    nearest,
    options_of,
    references,
)
from determinations.core.inputs.model import Inputs
from marketdata.errors import ReadError
from marketdata.files import File, check_size
from marketdata.supplied import Facts
from workings import Refusal, Result
from workings.record import Record

GENERATED = (
    " An example's data is generated: run `gazettal examples --write FOLDER` first, and use the "
    "copy of this file in that folder."
)


@dataclass
class LocalFile:
    """`{"files": …}` in the inputs has become `{"dataset": ID}`, which `datasets` holds."""

    file: DeterminationFile
    datasets: dict[str, DatasetFiles] = field(default_factory=dict)
    # By key: what libraries supplied when a bundle's components were calculated.
    supplied: dict[str, Facts] = field(default_factory=dict)
    # The keys of a bundle's components that are not here, because they cannot be recalculated.
    left_out: list[str] = field(default_factory=list)

    def open_dataset(self, dataset: str) -> DatasetFiles:
        if dataset not in self.datasets:
            raise Refusal('A dataset id means something only to a server. Give {"files": [paths]}.')
        return self.datasets[dataset]

    def calculate(self, progress: Progress = lambda fraction, message: None) -> dict[str, Result]:
        check(self.file, self.open_dataset)
        results: dict[str, Result] = {}
        for component in self.file.in_order():
            try:
                results[component.key] = self.calculate_one(component, results, progress)
            except Refusal as refusal:
                raise under(component.key, refusal) from None
        return {component.key: results[component.key] for component in self.file.components}

    def edition(self, records: Mapping[str, Record]) -> Edition:
        """The full edition, as it would be published."""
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
                year=records[component.key].scope.year or self.file.year,
            )
            for component in self.file.components
        ]
        datasets = {name: _info(files) for name, files in self.datasets.items()}
        details = self.file.model_dump(exclude={"components"})
        return Edition(
            format=SNAPSHOT_FORMAT,
            program=VERSION,
            components=components,
            datasets=datasets,
            **details,
        )

    def calculate_one(
        self, component: ComponentFile, results: dict[str, Result], progress: Progress
    ) -> Result:
        upstream = {
            c.key: _upstream(c, results[c.key]) for c in self.file.components if c.key in results
        }
        kind = kind_named(component.kind)
        supplied = self.supplied.get(component.key, {})
        links = Links(upstream, self.open_dataset, self.file.year, supplied)
        return run_here(kind, component.inputs, links, progress)


def run_here(kind: Kind, raw: Raw, links: Links, progress: Progress) -> Result:
    """Calculate one component in this process, solving any parts one after another."""
    inputs = kind.parse(raw, links)
    parts = _solve_parts(kind, inputs, progress)
    return kind.run(inputs, raw, Job(progress, parts.__getitem__))


def _info(dataset: DatasetFiles) -> DatasetInfo:
    files = [
        FileInfo(name=f.name, sha256=digest(f.content), size=len(f.content))
        for f in dataset.files()
    ]
    return DatasetInfo(
        title="Files", files=files, options=dataset.options, packed=packed_digests(dataset.files())
    )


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
        seconds = kind.weigh_parts(inputs) if kind.weigh_parts else dict.fromkeys(names, 1.0)
        whole, done = sum(seconds.values()), 0.0

        def within(fraction: float, message: str) -> None:
            now = done + fraction * seconds[names[len(parts)]]
            progress(now / whole, f"Part {len(parts) + 1} of {len(names)}")

        for name in names:
            within(0, "")
            parts[name] = kind.solve_part(inputs, name, Job(within))
            done += seconds[name]
    return parts


def load(path: Path) -> LocalFile:
    return open_file(read_json(_read(path), path.name), lambda pattern: _find(path.parent, pattern))


def open_file(content: object, find: Callable[[str], list[File]]) -> LocalFile:
    """`find` gives the files that one path or glob names."""
    local = LocalFile(validated(DeterminationFile, content))
    for component in local.file.components:
        read_files(component, local.datasets, find)
    return local


def read_files(
    component: ComponentFile,
    datasets: dict[str, DatasetFiles],
    find: Callable[[str], list[File]] = lambda pattern: _find(Path(), pattern),
) -> None:
    """Add the files that a component names to `datasets`, and name those in their place."""
    for path, reference in list(references(component.inputs, "files")):
        try:
            files = _gather(reference, find)
        except Refusal as refusal:
            raise under(f"{component.key}/{path}", refusal) from None
        datasets.setdefault(files.id, files)
        reference.clear()
        reference["dataset"] = files.id


def patterns_of(reference: Raw) -> list[str]:
    """The paths and globs that a reference gives, or none if they are not all text."""
    given = reference["files"]
    patterns = given if isinstance(given, list) else [given]
    return patterns if all(isinstance(pattern, str) for pattern in patterns) else []


def _gather(reference: Raw, find: Callable[[str], list[File]]) -> DatasetFiles:
    if not (patterns := patterns_of(reference)):
        raise Refusal("Give the files as a list of paths.")
    return DatasetFiles(
        [file for pattern in patterns for file in find(pattern)], options_of(reference)
    )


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
        hint = GENERATED if pattern.startswith("generated-") else ""
        raise Refusal(f"No file matches {pattern}, looking from {folder.resolve()}.{hint}")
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
