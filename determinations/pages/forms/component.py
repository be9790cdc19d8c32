"""The form for any kind of component."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.text import slugify

from determinations.core.calculating.file import ComponentFile, validated
from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import NEEDED, locate
from determinations.core.inputs.paths import input_name
from determinations.core.inputs.row_identity import TypedOver
from determinations.core.inputs.table_spec import tables_of
from determinations.core.inputs.typed_text import fraction_warning
from determinations.editing.link_names import LinkNames
from determinations.editing.versions import read_revision
from determinations.models import Component
from determinations.pages.forms.controls import BLANK, Control, Posted, control_for
from determinations.pages.forms.grid import Grid
from determinations.runs.graph import Graph
from workings import Refusal


class Fault(NamedTuple):
    """An error as the list at the top of the form shows it, with the control to jump to."""

    anchor: str
    message: str


class ComponentForm:
    def __init__(self, graph: Graph, kind: Kind, component: Component | None) -> None:
        self.kind, self.component = kind, component
        self._taken = set(graph.components)
        self.link_names = LinkNames(graph, component.key if component else "")
        self.title = component.title if component else kind.title
        self.revision = component.revision if component else None
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.controls = self._controls()
        self._load(self.controls)

    def _controls(self) -> dict[str, Control]:
        tables = tables_of(self.kind.inputs)
        return {
            name: Grid(tables[name], name, self.link_names)
            if name in tables
            else control_for(spec, name, self.link_names)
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
            if cell.spec.looks_like_a_fraction(cell.text) and (cell.spec, cell.text) not in saved
        ]  # fmt: skip
        for path, cell in doubtful[:3]:
            self.warnings.append(fraction_warning(self.kind.inputs, path, cell.text))
        if doubtful[3:]:
            self.warnings.append(f"{len(doubtful) - 3:,} more rates are also under 1%.")

    def inputs(self) -> Raw:
        """Raw inputs. Controls that do not read are left out, and hold their errors."""
        values = {name: control.value() for name, control in self.controls.items()}
        return {name: value for name, value in values.items() if value is not BLANK}

    def as_file(self) -> ComponentFile:
        """The component as entered. Saving it brings its sources and marks along."""
        key = self.component.key if self.component else self._new_key()
        return validated(
            ComponentFile,
            {"key": key, "kind": self.kind.name, "title": self.title, "inputs": self.inputs()},
        )

    def typed_over(self) -> TypedOver:
        return {name: c.typed_over for name, c in self.controls.items() if isinstance(c, Grid)}

    def _new_key(self) -> str:
        stem = slugify(self.title)[:70].strip("-_") or self.kind.name
        keys = (stem if n == 1 else f"{stem}-{n}" for n in range(1, len(self._taken) + 2))
        return next(key for key in keys if key not in self._taken)

    def refuse(self, refusal: Refusal) -> None:
        """Put each problem at its control."""
        cells = dict(self._cells())
        for path, message in refusal.problems:
            control = cells.get(path) or self.controls.get(input_name(path))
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
            table = self.controls[input_name(path)]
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
