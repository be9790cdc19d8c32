"""The shape of the determination file."""

import re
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

from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.links import in_order, nearest
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from marketdata.spelling import parse_date, parse_decimal, parse_year
from workings import Problem, Refusal

MOST_COMPONENTS = 100
OUTDATED = "(cited for an earlier value, which has since changed)"
KEY_PATTERN = r"^\w[\w .-]*$"


def _one_line(text: str) -> str:
    if CONTROL_CHARACTERS.search(text):
        raise ValueError("This must be one line of text.")
    return text.strip()


def _web_address(link: str) -> str:
    if link and not re.fullmatch(r"https?://[^\s]+", link, re.IGNORECASE):
        raise ValueError("A link must start with https:// or http://.")
    return link


def _day(given: Any) -> date | None:
    return None if given in (None, "") else parse_date(str(given))


def _number(text: str) -> str:
    return str(parse_decimal(text))


Line = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Title = Annotated[str, Field(max_length=200, pattern=r"\S"), AfterValidator(_one_line)]
Day = Annotated[date | None, BeforeValidator(_day)]
Expected = Annotated[str, AfterValidator(_number)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Citation(Strict):
    """Where an input came from. A bare string is its text, and `url` is taken for `link`."""

    text: str = Field("", max_length=1000)
    link: Annotated[str, Field(max_length=1000), AfterValidator(_web_address)] = ""
    outdated: bool = Field(
        default=False,
        description="The value has changed since this was cited for it.",
        exclude_if=lambda outdated: not outdated,
    )

    def __str__(self) -> str:
        return " ".join(filter(None, [self.text, self.link, OUTDATED if self.outdated else ""]))

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        if isinstance(value, dict) and "link" not in value:
            return {"link" if name == "url" else name: text for name, text in value.items()}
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


def validated(model: type[Any], value: Any) -> Any:
    """`value` as one of the models here, or a `Refusal` that says where it does not fit."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        raise Refusal(_shape_problem(model, item) for item in error.errors()[:50]) from None


def _shape_problem(model: type[BaseModel], error: Any) -> Problem:
    steps = [str(step) for step in error["loc"]]
    path = "/".join(steps)
    if error["type"] == "extra_forbidden":
        return Problem(path, f"There is no such entry.{_entry_hint(model, steps)}")
    if "expect" in steps[:-1] and error["type"] in ("tuple_type", "too_long", "missing"):
        return Problem(path, "Write an expectation as [value, tolerance].")
    if error["type"] == "value_error":
        return Problem(path, str(error["ctx"]["error"]))
    if error["type"] == "string_pattern_mismatch" and path.endswith("key"):
        return Problem(
            path, "A key is made of letters, digits, spaces, hyphens, underscores and dots."
        )
    messages = {
        "missing": "This is needed.",
        "string_pattern_mismatch": "This is needed.",
        "model_type": "This must be an object of names and values.",
        "dict_type": "This must be an object of names and values.",
        "list_type": "This must be a list.",
        "string_type": "This must be text.",
    }
    return Problem(path, messages.get(error["type"], error["msg"] + "."))


def _entry_hint(model: type[BaseModel], steps: list[str]) -> str:
    """From the entries that can stand at this place, and not those of the whole file."""
    inner: dict[str, type[BaseModel]] = {"components": ComponentFile, "sources": Citation}
    holder = inner.get(steps[-3]) if steps[2:] else model
    if holder is None:
        return ""
    known = list(holder.model_fields)
    return nearest(steps[-1], known) or f" The entries here are: {', '.join(known)}."
