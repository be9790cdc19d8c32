"""The form for any kind of component."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.text import slugify

from determinations.core.file import ComponentFile, shaped
from determinations.core.kinds import Kind
from determinations.core.links import Raw
from determinations.core.model import specs_of
from determinations.core.parsing import NEEDED, locate
from determinations.core.table_spec import Rows
from determinations.editing import read_revision
from determinations.forms.catalogue import Catalogue
from determinations.forms.controls import BLANK, Control, Posted, control_for
from determinations.forms.grid import Grid
from determinations.graph import Graph
from determinations.marks import carry_marks
from determinations.models import Component
from workings import Refusal


class Fault(NamedTuple):
    """An error as the list at the top of the form shows it, with the control to jump to."""

    anchor: str
    message: str


class ComponentForm:
    def __init__(self, graph: Graph, kind: Kind, component: Component | None) -> None:
        self.kind, self.component = kind, component
        self._taken = set(graph.components)
        self.catalogue = Catalogue(graph, component.key if component else "")
        self.title = component.title if component else kind.title
        self.revision = component.revision if component else None
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.controls = self._controls()
        self._load(self.controls)

    def _controls(self) -> dict[str, Control]:
        return {
            name: Grid(spec, name, self.catalogue)
            if isinstance(spec, Rows)
            else control_for(spec, name, self.catalogue)
            for name, spec in specs_of(self.kind.inputs).items()
        }

    def _load(self, controls: dict[str, Control]) -> None:
        for name, raw in self.component.inputs.items() if self.component else ():
            controls[name].load(raw)

    def bind(self, posted: Posted) -> None:
        saved = {(cell.spec, cell.text) for _, cell in self._cells()}
        self.title = posted.data.get("component-title", "").strip() or self.title
        if self.component:
            self.revision = read_revision(posted.data.get("component-revision", ""))
        self.controls = self._controls()
        for control in self.controls.values():
            control.bind(posted)
        self.warnings += posted.warnings
        doubtful = [
            (path, cell) for path, cell in self._cells()
            if cell.looks_like_a_fraction() and (cell.spec, cell.text) not in saved
        ]  # fmt: skip
        for path, cell in doubtful[:3]:
            self.warnings.append(
                f"{locate(self.kind.inputs, path)} was read as {cell.text}%, which looks like a "
                "fraction. Rates here are percentages: check that it is what you meant."
            )
        if doubtful[3:]:
            self.warnings.append(f"{len(doubtful) - 3:,} more rates are also under 1%.")

    def inputs(self) -> Raw:
        """Raw inputs. Controls that do not read are left out, and hold their errors."""
        values = {name: control.value() for name, control in self.controls.items()}
        return {name: value for name, value in values.items() if value is not BLANK}

    def as_file(self) -> ComponentFile:
        """The component as entered, with its sources and marks moved with their rows."""
        old = self.component
        key = old.key if old else self._new_key()
        given = shaped(
            ComponentFile,
            {"key": key, "kind": self.kind.name, "title": self.title, "inputs": self.inputs()},
        )
        if old and not carry_marks(old, given):
            self.warnings.append(
                "A row with a confidential value is gone, and its mark with it. "
                "If that value is now in another row, mark it again."
            )
        return given

    def _new_key(self) -> str:
        stem = slugify(self.title)[:70].strip("-_") or self.kind.name
        keys = (stem if n == 1 else f"{stem}-{n}" for n in range(1, len(self._taken) + 2))
        return next(key for key in keys if key not in self._taken)

    def refuse(self, refusal: Refusal) -> None:
        """Put each problem at its control."""
        cells = dict(self._cells())
        for path, message in refusal.problems:
            control = cells.get(path) or self.controls.get(path.split("/")[0])
            if control is None:
                self.errors.append(f"Name: {message}" if path == "title" else message)
            elif path in cells or "/" not in path:
                # A control that did not read was left out, so it is also reported as missing.
                if not (control.errors and message == NEEDED):
                    control.errors.append(message)
            else:
                control.errors.append(
                    f"{locate(self.kind.inputs, path).partition(', ')[2].capitalize()}: {message}"
                )

    def faults(self) -> list[Fault]:
        faults = [Fault("", message) for message in self.errors]
        for path, cell in self._cells():
            table = self.controls[path.split("/")[0]]
            anchor = table.name if isinstance(table, Grid) and table.is_long else cell.name
            faults += [
                Fault(anchor, f"{locate(self.kind.inputs, path)}: {text}") for text in cell.errors
            ]
        return faults

    def _cells(self) -> Iterator[tuple[str, Control]]:
        for name, control in self.controls.items():
            yield name, control
            for index, row in enumerate(control.rows) if isinstance(control, Grid) else ():
                for column, cell in row.items():
                    yield f"{name}/{index}/{column}", cell
