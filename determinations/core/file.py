"""The determination file: its shape, and checking it before anything is stored or calculated."""

import json
import re
from collections.abc import Callable, Iterator
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from determinations.core.data import Data, Shelf
from determinations.core.kinds import kind_named
from determinations.core.links import Links, Raw, Upstream, in_order, nearest
from determinations.core.model import Inputs
from determinations.core.parsing import spec_at, values_of
from determinations.core.paths import value_at
from determinations.core.specs import CONTROL_CHARACTERS
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.spelling import parse_date, parse_decimal, parse_year, quoted
from marketdata.tables import decode
from workings import Problem, Refusal

MOST_COMPONENTS = 100
DEEPEST_NESTING = 12
KEY_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]*$"
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def _one_line(text: str) -> str:
    if CONTROL_CHARACTERS.search(text):
        raise ValueError("This must be one line of text.")
    return text.strip()


def _web_address(link: str) -> str:
    if link and not re.fullmatch(r"https?://[^\s]+", link, re.IGNORECASE):
        raise ValueError("A link must start with https:// or http://.")
    return link


def _number(text: str) -> str:
    return str(parse_decimal(text))


Line = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Title = Annotated[str, Field(max_length=200, pattern=r"\S"), AfterValidator(_one_line)]
Day = Annotated[date | None, BeforeValidator(lambda day: day and parse_date(str(day)))]
Expected = Annotated[str, AfterValidator(_number)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Citation(Strict):
    """Where an input came from. A bare string is its text."""

    text: str = Field("", max_length=1000)
    link: Annotated[str, Field(max_length=1000), AfterValidator(_web_address)] = ""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return {"text": value} if isinstance(value, str) else value


class ComponentFile(Strict):
    key: str = Field(pattern=KEY_PATTERN, max_length=80)
    kind: str
    title: Line = ""
    inputs: dict[str, Any]
    expect: dict[str, tuple[Expected, Expected]] = Field(default_factory=dict)
    expect_checks: dict[str, bool] = Field(default_factory=dict)
    sources: dict[str, Citation] = Field(default_factory=dict)
    confidential: list[str] | None = None
    released: list[str] = Field(default_factory=list)

    @property
    def display_title(self) -> str:
        words = re.sub("[-_]+", " ", self.key)
        kind = kind_named(self.kind)
        return self.title or (kind.title if self.key == self.kind else words[0].upper() + words[1:])

    @property
    def confidential_paths(self) -> list[str]:
        default = kind_named(self.kind).confidential
        return list(default) if self.confidential is None else self.confidential


class Description(Strict):
    note: str = Field("", max_length=5000)
    jurisdiction: Line = ""
    year: Annotated[str, AfterValidator(lambda year: year and parse_year(year))] = ""
    legal_basis: str = Field("", max_length=5000)
    reasons: str = Field("", max_length=200_000)


class Details(Description):
    """What can be changed about a version besides its components."""

    title: Title = ""
    stage: Literal["draft", "final", "amended"] = "draft"
    findings: str = Field("", max_length=20_000)
    effective_from: Day = None
    consultation_closes: Day = None


class DeterminationFile(Description):
    title: Title
    components: list[ComponentFile] = Field(max_length=MOST_COMPONENTS)

    def in_order(self) -> list[ComponentFile]:
        by_key = {component.key: component for component in self.components}
        return [by_key[key] for key in in_order({k: c.inputs for k, c in by_key.items()})]


def read_json(content: bytes, name: str = "The file") -> Any:
    """JSON with every number left as its text, so that no digit is lost to a float."""
    try:
        text = decode(File(name, content))
        value = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_once_each
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Refusal(f"{name} is not valid JSON at {where}: {error.msg.lower()}.") from None
    except ReadError as error:
        raise Refusal(str(error)) from None
    except RecursionError:
        raise Refusal(f"{name} is nested too deeply.") from None
    _check_storable(value, name, 0)
    return value


def _once_each(pairs: list[tuple[str, Any]]) -> Raw:
    values: Raw = {}
    for name, value in pairs:
        if name in values:
            raise ReadError(f"{name!a} is given twice in one object. Keep one.")
        values[name] = value
    return values


def _check_storable(value: Any, name: str, depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise Refusal(f"{name} is nested too deeply.")
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise Refusal(f"{name} holds a character that is not text, in {value[:40]!a}.")
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_storable(item, name, depth + 1)


def shaped(model: type[Any], value: Any) -> Any:
    """`value` as one of the models here, or a `Refusal` that says where it does not fit."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        raise Refusal(map(_shape_problem, error.errors()[:50])) from None


def _shape_problem(error: Any) -> Problem:
    path = "/".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        known = [
            *DeterminationFile.model_fields,
            *ComponentFile.model_fields,
            *Citation.model_fields,
        ]
        return Problem(path, f"There is no such entry.{nearest(str(error['loc'][-1]), known)}")
    if error["type"] == "value_error":
        return Problem(path, str(error["ctx"]["error"]))
    if error["type"] == "string_pattern_mismatch" and path.endswith("key"):
        return Problem(path, "A key is made of letters, digits, hyphens, underscores and dots.")
    messages = {
        "missing": "This is needed.",
        "string_pattern_mismatch": "This is needed.",
        "model_type": "This must be an object of names and values.",
    }
    return Problem(path, messages.get(error["type"], error["msg"] + "."))


def check(file: DeterminationFile, shelves: Callable[[str], Shelf]) -> None:
    """Refuse all that can be seen to be wrong without calculating. Paths start with the key."""
    keys = [component.key for component in file.components]
    for key in keys:
        if keys.count(key) > 1:
            raise Refusal("Two components have this key.", key)
    links = Links({c.key: Upstream(c.key, c.kind, c.inputs) for c in file.components}, shelves)
    problems = []
    for component in file.in_order():
        try:
            check_component(component, links)
        except Refusal as refusal:
            problems += under(component.key, refusal).problems
    if problems:
        raise Refusal(problems)


def check_component(component: ComponentFile, links: Links) -> None:
    kind = kind_named(component.kind)
    inputs = kind.parse(component.inputs, links)
    paths = [*component.sources, *(component.confidential or [])]
    if problems := list(_unknown_paths(inputs, component.inputs, paths)):
        raise Refusal(problems)


def _unknown_paths(inputs: Inputs, raw: Raw, paths: list[str]) -> Iterator[Problem]:
    # A misspelt path would publish the input that it was meant to withhold.
    values = {name: value for name, _, value in values_of(inputs)}
    for path in paths:
        name, *rest = path.split("/")
        rows, known = values.get(name), spec_at(type(inputs), path) is not None
        if known and rest and (isinstance(rows, Data) or value_at(raw, f"{name}/from")):
            yield Problem(name, "Its rows come from elsewhere, so mark or cite the whole table.")
        elif not known or (rest and int(rest[0]) >= len(rows or ())):
            hint = "" if name in values else nearest(name, values)
            yield Problem("", f"{quoted(path)} is marked or cited, but is not an input.{hint}")


def under(key: str, refusal: Refusal) -> Refusal:
    return Refusal(Problem(f"{key}/{path}".rstrip("/"), text) for path, text in refusal.problems)
