"""The form that gives a scenario its values for one component."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Links, Raw
from determinations.core.inputs.typed_text import BLANK, read_text
from determinations.pages.forms.component import CLASH
from marketdata.errors import ReadError
from workbench.options.levers import column_of
from workbench.options.new_rows import new_rows_for
from workbench.options.resolving import Overlay
from workings import Refusal

BOXES_ON_A_PAGE = 100


@dataclass
class Box:
    token: str
    label: str
    spec: Spec
    # The unit of a number, with its name if it is a formula's.
    meaning: str
    now: str
    # The scenario's value when the page was made, and what the box holds.
    was: str
    text: str
    error: str = ""

    @property
    def about(self) -> str:
        """Goes out with the form and comes back, so that a change to the row is noticed."""
        return f"{self.label}, as {self.meaning}" if self.meaning else self.label


class Boxes:
    """A blank box leaves its input as the version has it."""

    def __init__(self, overlay: Overlay, query: QueryDict) -> None:
        self._overlay, self._values = overlay, overlay.values
        self._places = places = overlay.places
        self._units = overlay.units_with(overlay.values)
        self.new_rows = new_rows_for(places.component)
        # Once the form is read: the cells that name each row to add, by table.
        self.adding: dict[str, Raw] = {}
        words = query.get("q", "").casefold().split()
        paths = [
            path
            for path in places.paths()
            if places.spec(path).widget == "text"
            and all(word in places.label(path).casefold() for word in words)
        ]
        # A column's cells stand together, as the years of one series should.
        columns = {path: column_of(places, path) for path in paths}
        order = {column: at for at, column in enumerate(dict.fromkeys(columns.values()))}
        paths.sort(key=lambda path: order[columns[path]])
        self.page = Paginator(paths, BOXES_ON_A_PAGE).get_page(query.get("page"))
        self.boxes = {path: self._box(path) for path in self.page}
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def _box(self, path: str) -> Box:
        places, spec, text = self._places, self._places.spec(path), ""
        if path in self._values:
            text = "None" if self._values[path] is None else spec.to_text(self._values[path])
        label, meaning = places.label(path), self._units.meaning(path)
        return Box(places.token(path), label, spec, meaning, places.shown(path), text, text)

    def changed(self, data: QueryDict, links: Links) -> dict[str, Any] | None:
        """What this person changed, by path, or None if any of it is at fault."""
        changes = {}
        for token in [name.removeprefix("value.") for name in data if name.startswith("value.")]:
            text, was = data[f"value.{token}"].strip(), data.get(f"was.{token}", "")
            path = self._places.from_token(token)
            if text == was:
                continue
            if path is None or self._places.spec(path).widget != "text":
                self.errors.append(f"The row that you gave {text} has been removed since.")
                continue
            box = self.boxes.setdefault(path, self._box(path))
            box.text, box.error = text, _changed_meanwhile(box, text, data)
            try:
                changes[path] = read_text(box.spec, text)
            except ReadError as error:
                box.error = f"{box.error} {error}".strip()
            if box.spec.looks_like_a_fraction(text):
                self.warnings.append(f"{box.label} was read as {text}%. Rates are percentages.")
        self._query(changes)
        self._check(changes, links)
        self.adding = {new.table: row for new in self.new_rows if (row := new.read(data, links))}
        return None if self.faulty else changes

    @property
    def faulty(self) -> bool:
        errors = [box.error for box in self.boxes.values()] + [new.error for new in self.new_rows]
        return any(self.errors + errors)

    def _with(self, changes: dict[str, Any]) -> dict[str, Any]:
        return {p: v for p, v in (self._values | changes).items() if v is not BLANK}

    def _query(self, changes: dict[str, Any]) -> None:
        """Judge each number that was typed, or whose unit was, by the unit that it will have."""
        units = self._overlay.units_with(self._with(changes))
        for item in units.typed_numbers() if changes else ():
            path, typed = item.path, changes.get(item.path, BLANK) is not BLANK
            if typed or units.unit(path) != self._units.unit(path):
                box = self.boxes.get(path) or self._box(path)
                text = box.text if typed else item.spec.to_text(item.raw)
                if query := item.spec.query(text, units.beside(path)):
                    self.boxes[path], box.error = box, query

    def _check(self, changes: dict[str, Any], links: Links) -> None:
        """Faults elsewhere may be mended on another page, and show beside the results till then."""
        kind = self._places.component.definition
        try:
            kind.parse(self._overlay.inputs_with(self._with(changes)), links)
        except Refusal as refusal:
            for path, message in refusal.problems:
                if changes.get(path, BLANK) is not BLANK:
                    self.boxes[path].error = self.boxes[path].error or message


def _changed_meanwhile(box: Box, text: str, data: QueryDict) -> str:
    """What has become of a box's input or value since its page was made, if anything."""
    if (about := data.get(f"for.{box.token}", box.about)) != box.about:
        return CLASH.format("changed this row") + f" You typed this for {about}."
    if box.was not in (text, data.get(f"was.{box.token}", box.was)):
        return CLASH.format(f"changed this to {box.was}" if box.was else "cleared this")
    return ""
