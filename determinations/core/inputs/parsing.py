"""From raw inputs to typed ones whose every number knows its path and its label."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import ValidationError

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.linked_numbers import as_linked
from determinations.core.inputs.links import Links, Raw, nearest
from determinations.core.inputs.model import Inputs, attributes_of, specs_of
from determinations.core.inputs.paths import InputPath, input_name
from determinations.core.inputs.table_spec import Rows
from marketdata.supplied import keeping
from workings import Problem, Quantity, Refusal
from workings.record import DEFAULT_NOTE
from workings.refusal import Pending

Model = TypeVar("Model", bound=Inputs)
MOST_PROBLEMS = 100
NEEDED = "This is needed."


def parse(model: type[Model], raw: Raw, links: Links) -> Model:
    """Typed inputs, or a `Refusal` that lists every fault found."""
    links.incomplete = False
    try:
        inputs = model.model_validate(_with_year(model, raw, links.year), context=links)
    except ValidationError as error:
        raise Refusal(_problem(model, item) for item in error.errors()[:MOST_PROBLEMS]) from None
    around = inputs.surroundings
    around.year, around.uncorrected = links.year, links.uncorrected
    around.supplied = dict(links.supplied)
    problems = list(_bind(inputs, "", ""))
    if not problems and not links.incomplete:
        with keeping(around.supplied):
            problems = _apply_rules(inputs, "")
    if problems:
        raise Refusal(problems[:MOST_PROBLEMS])
    return inputs


def _with_year(model: type[Inputs], raw: Raw, year: str) -> Raw:
    """A year that is needed, and not given, is the version's."""
    if not year or not isinstance(raw, dict):
        return raw
    specs = specs_of(model).items()
    return {name: year for name, spec in specs if spec.from_version and spec.required} | raw


def values_of(inputs: Inputs) -> Iterator[tuple[str, Spec, Any]]:
    attributes = attributes_of(type(inputs))
    for name, spec in specs_of(type(inputs)).items():
        yield name, spec, getattr(inputs, attributes[name])


def show_value(spec: Spec, value: Any) -> str:
    """A typed value that is not a number, for a reader."""
    return spec.show_parsed(value)


def _row_name(spec: Rows, row: Inputs) -> str:
    attributes = attributes_of(spec.row)
    parts = ((spec.columns[name], getattr(row, attributes[name])) for name in spec.key)
    return ", ".join(
        show_value(column, part) if not isinstance(part, Quantity) else ""
        for column, part in parts
        if part is not None
    )


def _bind(inputs: Inputs, prefix: str, row_name: str) -> Iterator[Problem]:
    given, attributes = inputs.model_fields_set, attributes_of(type(inputs))
    for name, spec, value in values_of(inputs):
        if isinstance(value, Quantity):
            value.label = f"{spec.label}, {row_name}" if row_name else spec.label
            if (given_as := as_linked(value)) is not value:
                value.id, given_as.label = f"converted/{prefix}{name}", f"{value.label}, as linked"
            given_as.id = f"input/{prefix}{name}"
            if attributes[name] not in given:
                value.note = DEFAULT_NOTE
        elif isinstance(value, Data):
            value.path = prefix + name
        elif isinstance(spec, Rows) and value:
            yield from _bind_rows(spec, value, name)


def _bind_rows(spec: Rows, rows: list[Inputs], name: str) -> Iterator[Problem]:
    seen: dict[str, int] = {}
    for index, row in enumerate(rows):
        row_name = _row_name(spec, row) or f"row {index + 1}"
        first = seen.setdefault(row_name.casefold(), index)
        if first != index and spec.unique:
            message = f"{row_name} is also in row {first + 1}. Keep one of them."
            yield Problem(f"{name}/{index}/{spec.key[-1]}", message)
        elif first != index:
            row_name += f" (row {index + 1})"
        yield from _bind(row, f"{name}/{index}/", row_name)


def _apply_rules(inputs: Inputs, prefix: str) -> list[Problem]:
    problems = []
    for name, spec, value in values_of(inputs):
        if spec.columns and isinstance(value, list):
            for index, row in enumerate(value):
                problems += _apply_rules(row, f"{name}/{index}/")
    if problems:
        return problems
    try:
        with suppress(Pending):
            for path, message in inputs.rules():
                problems.append(Problem((prefix + path).rstrip("/"), message))
    except Refusal as refusal:
        problems += refusal.problems
    return problems


def _problem(model: type[Inputs], error: Any) -> Problem:
    steps = [str(step) for step in error["loc"]]
    if error["type"] == "extra_forbidden":
        table = specs_of(model).get(steps[0])
        known = table.columns if table and table.columns and len(steps) > 1 else specs_of(model)
        message = f"There is no such input.{nearest(steps[-1], known)}"
    elif error["type"] == "missing":
        message = NEEDED
    elif error["type"] == "value_error":
        message = str(error["ctx"]["error"])
    else:
        message = "This must be an object of names and values."
    return Problem("/".join(steps), message)


def spec_at(model: type[Inputs], path: str) -> Spec | None:
    """The spec that a path names: a table's own for the table or one of its rows."""
    name, row, column = InputPath.parse(path)
    spec = specs_of(model).get(name)
    if row is None:
        return spec
    if spec is None or not spec.columns:
        return None
    return spec.columns.get(column) if column else spec


def locate(model: type[Inputs], path: str) -> str:
    """A path in the form's own words: "Futures prices, row 3, Cap price"."""
    _, row, column = InputPath.parse(path)
    spec, cell = specs_of(model).get(input_name(path)), spec_at(model, path)
    words = [spec.label if spec else input_name(path)]
    if row is not None:
        words.append(f"row {row + 1}")
    if column:
        words.append(cell.label if cell else column)
    return ", ".join(words)


def in_words(model: type[Inputs], problem: Problem) -> str:
    return f"{locate(model, problem.path)}: {problem.message}" if problem.path else problem.message
