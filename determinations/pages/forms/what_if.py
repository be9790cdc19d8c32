"""The what-if form: a box for each public number of a published component."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict

from determinations.browsing.what_if import changeable
from determinations.core.editions.edition import ComponentEdition
from determinations.core.editions.located import united
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.paths import value_at
from determinations.core.inputs.typed_text import read_text
from marketdata.errors import ReadError
from workings.record import Record

BOXES_ON_A_PAGE = 120


@dataclass
class Box:
    path: str
    label: str
    spec: Spec
    published: str
    text: str
    error: str = ""

    @property
    def choices(self) -> dict[str, str]:
        return self.spec.options

    @property
    def shown(self) -> str:
        return self.choices.get(self.published, self.published)


class WhatIfForm:
    def __init__(self, component: ComponentEdition, data: QueryDict, page: str | None) -> None:
        self.page = Paginator(list(changeable(component).items()), BOXES_ON_A_PAGE).get_page(page)
        self.boxes = []
        for path, spec in self.page:
            label, published = _published(component, path, spec)
            self.boxes.append(
                Box(path, label, spec, published, data.get(path, "").strip() or published)
            )

    def changes(self) -> dict[str, Any]:
        changes = {}
        for box in self.changed():
            try:
                changes[box.path] = read_text(box.spec, box.text)
            except ReadError as error:
                box.error = str(error)
        return changes

    def changed(self) -> list[Box]:
        return [box for box in self.boxes if box.text != box.published]


def _published(component: ComponentEdition, path: str, spec: Spec) -> tuple[str, str]:
    record = component.record or Record()
    node = record.nodes.get(record.input_node(path))
    if node:
        return united(node).unit.heading(node.label), node.show(with_unit=False)
    raw = value_at(component.inputs, path, spec.default)
    return spec.heading, "None" if raw is None else spec.from_text(str(raw))
