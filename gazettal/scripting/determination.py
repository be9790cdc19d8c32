"""A determination in Python: load it, change its inputs, and calculate it."""

import os
import warnings
import zipfile
from copy import deepcopy
from pathlib import Path
from typing import Any

from determinations.core import local
from determinations.core.calculating.checking import under
from determinations.core.calculating.file import ComponentFile, Description, validated
from determinations.core.calculating.kinds import Progress, kind_named
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import InputPath, input_name, set_value, value_at
from gazettal.scripting.results import Results
from gazettal.scripting.values import as_raw, as_row
from marketdata.options import Options
from workings import Refusal


def load(path: str | os.PathLike[str]) -> "Determination":
    """Open a determination file or a bundle. Raises `Refusal` if it cannot be read."""
    path = Path(path)
    if not zipfile.is_zipfile(path):
        return Determination(local.load(path))
    from determinations.exports.bundle_reader import open_bundle  # It loads cryptography.

    source = open_bundle(path)
    if source.left_out:
        warnings.warn(
            f"{path} leaves out what it cannot recalculate: {', '.join(source.left_out)}.",
            stacklevel=2,
        )
    return Determination(source)


class Determination:
    """It never changes: `with_input` and `with_year` each give a new one."""

    def __init__(self, source: local.LocalFile) -> None:
        self._source = source

    def __repr__(self) -> str:
        return f"<Determination {self.title!r}: {', '.join(self.kinds)}>"

    @property
    def title(self) -> str:
        return self._source.file.title

    @property
    def year(self) -> str:
        """The year being decided, or "" where each component decides for itself."""
        return self._source.file.year

    @property
    def kinds(self) -> dict[str, str]:
        """Each component's kind, by its key."""
        return {component.key: component.kind for component in self._source.file.components}

    def inputs(self, key: str) -> dict[str, Any]:
        """A copy of one component's inputs, as the determination file writes them."""
        return deepcopy(self._component(key).inputs)

    def with_input(
        self, key: str, path: str, value: Any, options: Options | None = None
    ) -> "Determination":
        """A copy with one input, row or cell changed. Rates are fractions.

        `value` is a number, text, a date, a link, a list of rows, a pandas DataFrame or Series, or
        `{"files": [paths]}`. None gives a null, which for most inputs is the same as leaving them
        out. `options` answers a reader's questions about a series, such as its unit.
        """
        copy = self._copy()
        component = copy._component(key)
        model = kind_named(component.kind).inputs
        try:
            if (spec := spec_at(model, path)) is None:
                table = specs_of(model).get(input_name(path))
                column = InputPath.parse(path).column
                hint = (
                    nearest(column, table.columns)
                    if table
                    else nearest(input_name(path), specs_of(model))
                )
                raise Refusal(f"There is no such input.{hint}")
            place = InputPath.parse(path)
            if place.row is not None and not isinstance(
                value_at(component.inputs, place.whole_row), dict
            ):
                raise Refusal("The table has no such typed row. Give the whole table instead.")
            is_row = place.row is not None and not place.column
            raw = (as_row if is_row else as_raw)(spec, value, copy._source.datasets, options or {})
        except Refusal as refusal:
            raise under(f"{key}/{path}", refusal) from None
        set_value(component.inputs, path, raw)
        local.read_files(component, copy._source.datasets)
        if raw is None and not spec.nullable and place.column:
            del value_at(component.inputs, place.whole_row)[place.column]
        elif raw is None and not spec.nullable and place.row is None:
            del component.inputs[path]
        if spec.columns and place.row is None:
            _reset_sources_and_marks(component, path)
        return copy

    def with_year(self, year: str | int) -> "Determination":
        """A copy that decides another year."""
        copy = self._copy()
        copy._source.file.year = validated(Description, {"year": str(year)}).year
        return copy

    def calculate(self, progress: Progress = lambda fraction, message: None) -> Results:
        """Calculate every component, simulations included, in this process.

        Raises `Refusal`, whose `problems` give the path of each fault.
        """
        return Results(self._source, self._source.calculate(progress))

    def _copy(self) -> "Determination":
        source = self._source
        file = source.file.model_copy(deep=True)
        return Determination(local.LocalFile(file, dict(source.datasets), source.supplied))

    def _component(self, key: str) -> ComponentFile:
        for component in self._source.file.components:
            if component.key == key:
                return component
        raise Refusal(f"There is no component “{key}”.{nearest(key, self.kinds)}")


def _reset_sources_and_marks(component: ComponentFile, table: str) -> None:
    """For a table that is replaced: drop its sources, and widen any mark to the whole table."""
    component.sources = {p: s for p, s in component.sources.items() if input_name(p) != table}
    marks = (table if input_name(path) == table else path for path in component.confidential_paths)
    component.confidential = list(dict.fromkeys(marks))
