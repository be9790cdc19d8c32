"""A component's form, with the checks of a number against a unit that stands in another table."""

from copy import copy

from determinations.core.calculating.kinds import Kind
from determinations.core.inputs.links import Raw
from determinations.core.inputs.paths import InputPath
from determinations.models import Component
from determinations.pages.forms.component import ComponentForm
from determinations.runs.graph import Graph
from formulas.calculations.inputs import FormulaInputs
from workbench.saving import with_values
from workbench.units import Units, reinterpreted

REDEFINED = (
    "One of you changed what this number stands for while the other typed it: {} Check it, then "
    "save again to keep what is here."
)


class EditorForm(ComponentForm):
    def __init__(self, graph: Graph, kind: Kind, component: Component | None) -> None:
        self._has_formulas = kind.inputs is FormulaInputs
        if component and self._has_formulas:
            component = _with_rates_signed(component)
        super().__init__(graph, kind, component)

    def inputs(self) -> Raw:
        raw = super().inputs()
        if self._has_formulas:
            units, cells = Units(self.kind.inputs, raw), dict(self.cells())
            for item in list(units.typed_numbers()):
                if query := item.spec.query(cells[item.path].text, units.beside(item.path)):
                    cells[item.path].errors.append(query)
                    table, row, column = InputPath.parse(item.path)
                    del raw[table][row][column]
        return raw

    def catch_up(self, inputs: Raw) -> list[str]:
        """A number that the merge would put under another unit or column is a clash too."""
        assert self.component
        taken = super().catch_up(inputs)
        merged, cells = super().inputs(), dict(self.cells())
        for item, words in reinterpreted(self.kind.inputs, merged, inputs, self.component.inputs):
            cells[item.path].errors.append(REDEFINED.format(words))
        return taken


def _with_rates_signed(component: Component) -> Component:
    """A file may give 6% as 0.06, which the form would refuse as ambiguous."""
    units, signed = Units(FormulaInputs, component.inputs), copy(component)
    numbers = {item.path: units.signed(item.path, item.raw) for item in units.typed_numbers()}
    signed.inputs = with_values(component.inputs, numbers)
    return signed
