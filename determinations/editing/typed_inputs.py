"""Reading a component's typed inputs without saving them, for editors that check as one types."""

from typing import Any

from pydantic import BaseModel, Field

from determinations.core.calculating.file import Strict, validated
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.typed_text import read_inputs
from determinations.editing.link_names import LinkNames
from determinations.runs.graph import Graph


class TypedInputs(Strict):
    kind: str
    key: str = Field("", description="The component being edited, if it is not a new one.")
    inputs: dict[str, Any] = Field(
        description="Text as it would be typed: rates as percentages, links as =Component: Figure."
    )


class TypingFault(BaseModel):
    path: str
    message: str


class ReadInputs(BaseModel):
    inputs: dict[str, Any] = Field(description="What could be read, as the file writes it.")
    problems: list[TypingFault]
    warnings: list[str]


def read_typed(graph: Graph, body: Any) -> ReadInputs:
    given = validated(TypedInputs, body)
    model, names = kind_named(given.kind).inputs, LinkNames(graph, given.key)
    typed = read_inputs(model, given.inputs, graph.links(), names.link)
    problems = [TypingFault(**problem._asdict()) for problem in typed.problems]
    return ReadInputs(inputs=typed.inputs, problems=problems, warnings=typed.warnings)
