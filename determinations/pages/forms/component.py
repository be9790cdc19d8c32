"""The form for any kind of component."""

from collections.abc import Iterator
from typing import NamedTuple

from django.core import signing
from django.utils.text import slugify

from determinations.core.calculating.file import ComponentFile, validated
from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import NEEDED, locate
from determinations.core.inputs.paths import InputPath, input_name, value_at
from determinations.core.inputs.table_spec import tables_of
from determinations.core.inputs.typed_text import fraction_warning
from determinations.editing.link_names import LinkNames
from determinations.editing.marking import Mark
from determinations.editing.merging import merge, same_inputs
from determinations.editing.versions import read_revision
from determinations.models import Component
from determinations.pages.forms.controls import BLANK, Control, Posted, control_for
from determinations.pages.forms.grid import Grid
from determinations.runs.graph import Graph
from marketdata.spelling import is_accounting_zero, quoted
from workings import Refusal

SALT = "component form"
CLASH = "While you were editing, someone {}. Check it, then save again to keep what is here."
RELEASED = "saved this component, and you have taken the confidential mark off this"
LOST_MARK = "Someone changed the rows while you were editing. Set the source or mark of {} again."


class Fault(NamedTuple):
    """An error as the list at the top of the form shows it, with the control to jump to."""

    anchor: str
    message: str
    path: str = ""


class Opened(NamedTuple):
    title: str
    inputs: Raw


class ComponentForm:
    def __init__(self, graph: Graph, kind: Kind, component: Component | None) -> None:
        self.kind, self.component = kind, component
        self._taken = set(graph.components)
        self.link_names = LinkNames(graph, component.key if component else "")
        self.title = component.title if component else kind.title
        self.revision = component.revision if component else None
        self.errors: list[str] = []
        self.warnings: list[str] = []
        # What reads, but may not be meant, by path.
        self.cautions: dict[str, str] = {}
        # The name and inputs that it started from, if they are known.
        self.opened: Opened | None = Opened(self.title, component.inputs if component else {})
        self.controls = self._controls()
        self._load(self.opened.inputs)

    def _controls(self) -> dict[str, Control]:
        tables = tables_of(self.kind.inputs)
        return {
            name: Grid(tables[name], name, self.link_names)
            if name in tables
            else control_for(spec, name, self.link_names)
            for name, spec in specs_of(self.kind.inputs).items()
        }

    def _load(self, inputs: Raw) -> None:
        for name, raw in inputs.items():
            self.controls[name].load(raw)

    def opened_text(self) -> str:
        """Goes out with the form and comes back, so that a colleague's changes can be merged."""
        if self.opened is None:
            return ""
        return signing.dumps([*self.opened, self.link_names.shown], salt=SALT, compress=True)

    def _read_opened(self, text: str) -> None:
        try:
            title, inputs, self.link_names.shown = signing.loads(text, salt=SALT)
            self.opened = Opened(title, inputs)
        except signing.BadSignature:
            self.opened = None if self.is_behind else self.opened

    @property
    def is_behind(self) -> bool:
        """Whether the component has been saved since this form was opened."""
        return bool(self.component and self.component.revision != self.revision)

    def bind(self, posted: Posted) -> None:
        saved = {(cell.spec, cell.text) for _, cell in self.cells()}
        self.title = posted.data.get("component-title", "").strip() or self.title
        if self.component:
            self.revision = read_revision(posted.data.get("component-revision", ""))
        self._read_opened(posted.data.get("component-opened", ""))
        self.controls = self._controls()
        for name, control in self.controls.items():
            if mark := posted.data.get(f"{name}.mark"):
                control.take_mark(mark)
            control.bind(posted)
        self.warnings += posted.warnings
        typed = [(p, c) for p, c in self.cells() if c.text and (c.spec, c.text) not in saved]
        fractions = [(path, c.text) for path, c in typed if c.spec.looks_like_a_fraction(c.text)]
        self.warnings += [fraction_warning(self.kind.inputs, *cell) for cell in fractions[:3]]
        if fractions[3:]:
            self.warnings.append(f"{len(fractions) - 3:,} more rates are also under 1%.")
        self.cautions = {
            path: f"This is read as {text}%. Rates here are percentages."
            for path, text in fractions
        }
        for path, cell in typed:
            if cell.numeric and is_accounting_zero(cell.text):
                self.cautions[path] = "This dash is read as zero. Clear it if there is no value."

    def inputs(self) -> Raw:
        """Raw inputs. Controls that do not read are left out, and hold their errors."""
        values = {name: control.value() for name, control in self.controls.items()}
        return {name: value for name, value in values.items() if value is not BLANK}

    def as_file(self) -> ComponentFile:
        """The component as entered. Saving it brings its sources and marks along."""
        given = {"key": self.key, "kind": self.kind.name, "title": self.title}
        return validated(ComponentFile, given | {"inputs": self.inputs()})

    def typed_over(self) -> dict[str, dict[int, int]]:
        return {name: c.typed_over for name, c in self.controls.items() if isinstance(c, Grid)}

    def marks(self) -> dict[str, Mark]:
        return {path: cell.mark for path, cell in self.cells() if cell.mark}

    def is_changed(self, inputs: Raw) -> bool:
        """Whether anything has been typed since it was opened. `inputs` are its own."""
        if self.opened is None or self.title != self.opened.title or self.marks():
            return True
        unread = any(cell.errors for _, cell in self.cells())
        return unread or not same_inputs(self.kind.inputs, inputs, self.opened.inputs)

    def catch_up(self, inputs: Raw) -> list[str]:
        """Take in what has been saved since this was opened, and name the inputs that it changed.

        A value that both people changed stays as typed here, with an error that gives theirs.
        """
        assert self.component and self.opened
        theirs, marks = self.component, self.marks()
        marked = {path: value_at(inputs, path) for path in marks}
        merged = merge(
            self.kind.inputs, self.opened.inputs, inputs, theirs.inputs, self.typed_over()
        )
        origins = self.typed_over() | merged.their_rows
        self.controls = self._controls()
        self._load(merged.inputs)
        for name, control in self.controls.items():
            if isinstance(control, Grid):
                control.origins = [origins[name].get(row) for row in range(len(control.rows))]
        cells = dict(self.cells())
        for path, mark in marks.items():
            place, value = InputPath.parse(path), marked[path]
            if place.row is not None and place.name in merged.my_rows:
                row = merged.my_rows[place.name].get(place.row)
                if row is None:
                    self.errors.append(LOST_MARK.format(locate(self.kind.inputs, path)))
                    continue
                path = str(place._replace(row=row))
            cells[path].mark = mark
            if mark.confidential is False:
                merged.clashes.setdefault(path, RELEASED)
            elif mark.source and value != value_at(merged.inputs, path):
                merged.clashes.setdefault(path, "changed the value whose source you gave")
        for path, what in merged.clashes.items():
            cells[path].errors.append(CLASH.format(what))
        if self.title == self.opened.title:
            self.title = theirs.title
        elif theirs.title not in (self.opened.title, self.title):
            self.errors.append(CLASH.format(f"renamed this to {quoted(theirs.title)}"))
        self.opened, self.revision = Opened(theirs.title, theirs.inputs), theirs.revision
        return merged.taken

    @property
    def key(self) -> str:
        if self.component:
            return self.component.key
        stem = slugify(self.title)[:70].strip("-_") or self.kind.name
        keys = (stem if n == 1 else f"{stem}-{n}" for n in range(1, len(self._taken) + 2))
        return next(key for key in keys if key not in self._taken)

    def refuse(self, refusal: Refusal) -> None:
        """Put each problem at its control."""
        cells = dict(self.cells())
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
        for path, cell in self.cells():
            for text in cell.errors:
                table = self.controls[input_name(path)]
                anchor = table.name if isinstance(table, Grid) and table.is_long else cell.name
                faults.append(Fault(anchor, f"{locate(self.kind.inputs, path)}: {text}", path))
        return faults

    def cells(self) -> Iterator[tuple[str, Control]]:
        """Every control, and every cell of a table, by path."""
        for name, control in self.controls.items():
            yield name, control
            for index, row in enumerate(control.rows) if isinstance(control, Grid) else ():
                for column, cell in row.items():
                    yield f"{name}/{index}/{column}", cell
