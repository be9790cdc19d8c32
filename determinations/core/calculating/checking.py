"""Checking a determination file before anything is stored or calculated."""

from collections.abc import Callable, Iterator

from determinations.core.calculating.file import ComponentFile, DeterminationFile
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.datasets import Data, DatasetFiles
from determinations.core.inputs.links import Links, Raw, Upstream, nearest
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.parsing import spec_at, values_of
from determinations.core.inputs.paths import InputPath, input_name, value_at
from determinations.core.inputs.table_spec import ParsedRows
from marketdata.spelling import quoted
from workings import Problem, Refusal


def check(file: DeterminationFile, open_dataset: Callable[[str], DatasetFiles]) -> None:
    """Refuse all that can be seen to be wrong without calculating. Paths start with the key."""
    keys = [component.key for component in file.components]
    for key in keys:
        if keys.count(key) > 1:
            raise Refusal("Two components have this key.", key)
    links = Links(
        {c.key: Upstream(c.key, c.kind, c.inputs) for c in file.components}, open_dataset, file.year
    )
    problems = []
    for component in file.in_order():
        try:
            check_component(component, links)
        except Refusal as refusal:
            problems += under(component.key, refusal).problems
    if problems:
        raise Refusal(problems)


def check_component(component: ComponentFile, links: Links) -> None:
    check_paths(component, kind_named(component.kind).parse(component.inputs, links))


def check_paths(component: ComponentFile, inputs: Inputs) -> None:
    """Refuse a mark or a source on something that is not one of these parsed inputs."""
    paths = [*component.sources, *(component.confidential or [])]
    if problems := list(dict.fromkeys(_unknown_paths(inputs, component.inputs, paths))):
        raise Refusal(problems)


def _unknown_paths(inputs: Inputs, raw: Raw, paths: list[str]) -> Iterator[Problem]:
    # A misspelt path would publish the input that it was meant to withhold.
    values = {name: value for name, _, value in values_of(inputs)}
    for path in paths:
        name, row = input_name(path), InputPath.parse(path).row
        rows, known = values.get(name), spec_at(type(inputs), path) is not None
        if known and row is not None and (isinstance(rows, Data) or value_at(raw, f"{name}/from")):
            yield Problem(name, "Its rows come from elsewhere, so mark or cite the whole table.")
        elif known and row is not None and isinstance(rows, ParsedRows) and rows.merged:
            yield Problem(
                name, "Its rows come from several files, so mark or cite the whole table."
            )
        elif not known or (row is not None and row >= len(rows or ())):
            hint = "" if name in values else nearest(name, values)
            yield Problem("", f"{quoted(path)} is marked or cited, but is not an input.{hint}")


def under(key: str, refusal: Refusal) -> Refusal:
    return Refusal(Problem(f"{key}/{path}".rstrip("/"), text) for path, text in refusal.problems)
