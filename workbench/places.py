"""Naming an input, a row or a cell in a way that outlasts the moving of rows."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from determinations.core.inputs.flat import Item, row_names, typed_tables
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import InputPath, value_at
from determinations.editing.change_log import show_item
from determinations.models import Component
from workbench.units import Units

ABSENT = object()


class Place(NamedTuple):
    name: str
    # The row's identity, and what it was called.
    row: int | None = None
    called: str = ""
    column: str = ""


class Places:
    """The places of one component, as its rows now stand."""

    def __init__(self, component: Component) -> None:
        self.component = component
        self._model = component.definition.inputs
        self._tables = typed_tables(self._model, component.inputs)
        self.units = Units(self._model, component.inputs)

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        return {n: row_names(spec, self.component.inputs[n]) for n, spec in self._tables.items()}

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], int]:
        return {(n, row): at for n, rows in self._names.items() for at, row in enumerate(rows)}

    @cached_property
    def _by_identity(self) -> dict[tuple[str, int], int]:
        tables = self.component.row_ids.items()
        return {(name, row): at for name, rows in tables for at, row in enumerate(rows)}

    @cached_property
    def _titles(self) -> dict[str, str]:
        return dict(self.component.version.components.values_list("key", "title"))

    def paths(self) -> Iterator[str]:
        """Each input, with each typed row and its cells after it. Key columns only name rows."""
        for name in specs_of(self._model):
            yield name
            for index in range(len(self._names.get(name, ()))):
                table = self._tables[name]
                yield f"{name}/{index}"
                yield from (f"{name}/{index}/{c}" for c in table.columns if c not in table.key)

    def spec(self, path: str) -> Spec:
        spec = spec_at(self._model, path)
        assert spec
        return spec

    def has(self, path: str) -> bool:
        name, row, _ = InputPath.parse(path)
        typed = row is None or row < len(self._names.get(name, ()))
        return typed and spec_at(self._model, path) is not None

    def place(self, path: str) -> Place:
        name, row, column = InputPath.parse(path)
        if row is None:
            return Place(name)
        return Place(name, self.component.row_ids[name][row], self._names[name][row], column)

    def find(self, place: Place, *, renamed: bool = False) -> str | None:
        """The place's path. A row that has another name is found only with `renamed`.

        A row that was replaced by another also counts as renamed, so never use that for a number.
        """
        row = None
        if place.row is not None:
            row = self._by_name.get((place.name, place.called))
            same = self._by_identity.get((place.name, place.row))
            # Rows that share a key are numbered by position, so their names alone prove nothing.
            if row is not None and row != same and not self._tables[place.name].unique:
                row = None
            if row is None and (row := same if renamed else None) is None:
                return None
        path = str(InputPath(place.name, row, place.column))
        return path if self.has(path) else None

    def token(self, path: str) -> str:
        """A path that gives its row's identity, so that a form still finds it after rows move."""
        place = self.place(path)
        return str(InputPath(place.name, place.row, place.column))

    def from_token(self, token: str) -> str | None:
        name, identity, column = InputPath.parse(token)
        row = None if identity is None else self._by_identity.get((name, identity), -1)
        path = str(InputPath(name, row, column))
        return path if self.has(path) else None

    def label(self, path: str) -> str:
        name, row, column = InputPath.parse(path)
        whole = specs_of(self._model)[name].label
        if row is None:
            return whole
        called = self._names[name][row]
        return f"{whole}: {self.spec(path).label}, {called}" if column else f"{whole}: {called}"

    def raw(self, path: str) -> object:
        """The value given, or else its default, or else None."""
        spec, raw = self.spec(path), value_at(self.component.inputs, path, ABSENT)
        if raw is ABSENT:
            return None if spec.required else spec.default
        return self.units.signed(path, raw)

    def shown(self, path: str) -> str:
        """A single value in words. A table or a row has none."""
        spec, raw = self.spec(path), self.raw(path)
        if spec.columns:
            return ""
        if raw is None and not spec.nullable:
            return "Not set"
        return show_item(Item(path, "", spec, raw), self._titles if isinstance(raw, dict) else {})
