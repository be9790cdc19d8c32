"""Turning what a person typed into raw inputs and problems. Every form comes through here.

Typed text has rates as percentages, "None" for a null, and links that start with "=".
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Links, Raw, nearest
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.parsing import NEEDED, locate, parse
from determinations.core.inputs.paths import enclosing
from marketdata.errors import ReadError
from workings import Problem, Refusal

# What a box left blank reads as, so that the input's default applies.
BLANK: Any = object()
# Turns "=Component: Figure" into a link, or raises `ReadError`.
LinkReader = Callable[[str], Raw]


def read_text(
    spec: Spec, text: str, read_link: LinkReader | None = None, row: Mapping[str, str] | None = None
) -> Any:
    """One raw value, or `BLANK`. `row` is the text that stands beside it. Raises `ReadError`."""
    if not (text := text.strip()):
        return BLANK
    if query := spec.query(text, row or {}):
        raise ReadError(query)
    if spec.nullable and text.lower() == "none":
        return None
    if spec.numeric and read_link and text.startswith("="):
        return read_link(text)
    return spec.from_text(text)


def fraction_warning(model: type[Inputs], path: str, text: str) -> str:
    return (
        f"{locate(model, path)} was read as {text}%, which looks like a fraction. Rates here are "
        "percentages: check that it is what you meant."
    )


class Typed(NamedTuple):
    """Values that do not read are left out of `inputs`, and named in `problems`."""

    inputs: Raw
    problems: list[Problem]
    warnings: list[str]


def read_inputs(
    model: type[Inputs], texts: Mapping[str, Any], links: Links, read_link: LinkReader | None = None
) -> Typed:
    """Read a whole form: text by name, with each table as a list of rows of text.

    Anything that is not text, such as a dataset or a link to a table, is taken as raw already.
    """
    typed = Typed({}, [], [])

    def read(specs: Mapping[str, Spec], given: Mapping[str, Any], prefix: str) -> Raw:
        raw, row = {}, {name: text for name, text in given.items() if isinstance(text, str)}
        for name, text in given.items():
            path, spec = prefix + name, specs.get(name)
            try:
                if spec is None:
                    raise ReadError(f"There is no such input.{nearest(name, specs)}")
                if (
                    value := read_one(spec, text, path, spec.beside(texts, row, name))
                ) is not BLANK:
                    raw[name] = value
            except ReadError as error:
                typed.problems.append(Problem(path, str(error)))
        return raw

    def read_one(spec: Spec, text: Any, path: str, beside: Mapping[str, str]) -> Any:
        if spec.columns and isinstance(text, list):
            return [
                read(spec.columns, row, f"{path}/{index}/") if isinstance(row, dict) else row
                for index, row in enumerate(text)
            ]
        if not isinstance(text, str):
            return text
        if spec.looks_like_a_fraction(text):
            typed.warnings.append(fraction_warning(model, path, text))
        return read_text(spec, text, read_link, beside)

    typed.inputs.update(read(specs_of(model), texts, ""))
    unread = {problem.path for problem in typed.problems}
    try:
        parse(model, typed.inputs, links)
    except Refusal as refusal:
        typed.problems.extend(
            problem
            for problem in refusal.problems
            if problem.message != NEEDED or unread.isdisjoint(enclosing(problem.path))
        )
    return typed
