"""Inputs edited in the workbook and recalculated by LibreOffice give the product's own figures."""

from copy import deepcopy
from decimal import Decimal

import pytest

from determinations.core.inputs.paths import set_value
from determinations.exports.sheet_layout import SheetLayout
from determinations.exports.workbook import sheet_names, workbook
from tests.every_kind.examples import KIND_NAMES, example_of, typed_numbers
from tests.exports.libreoffice import opened_book, recalculated
from workings import Refusal
from workings.record import used_nodes


def live_values(edition, moved):
    """The new value of each node that rests on no solved or simulated number that moved too."""
    records = {c.key: (c.record, moved.get(c.key, c.record)) for c in edition.components}
    live = {}

    def is_live(key, name):
        if (key, name) not in live:
            old, new = (record.nodes.get(name) for record in records[key])
            same = old and new and (old.label, old.formula) == (new.label, new.formula)
            held = (
                same and new.kind == "found" and (old.value, old.values) != (new.value, new.values)
            )
            used = (
                [new.link]
                if same and new.link
                else [(key, n) for n in used_nodes(same and new.formula)]
            )
            live[key, name] = (
                new if same and not held and all(is_live(*term) for term in used) else None
            )
        return live[key, name]

    return {(k, n): node for k in records for n in records[k][0].nodes if (node := is_live(k, n))}


def moved_figures(component, values):
    names = component.record.figures.values()
    return sum(
        (component.key, n) in values
        and values[component.key, n].value != component.record.nodes[n].value
        for n in names
    )


def edits_for(example, component):
    """As many inputs as can be lowered together while the figures stay live."""
    raw, edits, values = component.inputs, {}, live_values(example.edition, {})
    for path, value in [] if component.simulated else typed_numbers(component):
        trial, lower = deepcopy(raw), value * Decimal("0.875")
        set_value(trial, path, str(lower))
        try:
            tried = live_values(example.edition, example.scenario.results({component.key: trial}))
        except Refusal:
            continue
        if moved_figures(component, tried) >= max(moved_figures(component, values), 1):
            raw, edits, values = trial, edits | {f"input/{path}": lower}, tried
    return edits, values


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_the_workbook_follows_edited_inputs(kind, tmp_path):
    example, component = example_of(kind)
    components = example.edition.components
    names = sheet_names([c.title for c in components])
    homes = {
        c.key: SheetLayout(name, example.edition, c).homes
        for c, name in zip(components, names, strict=True)
    }
    edits, expected = edits_for(example, component)
    steps = [node for node in component.record.nodes.values() if node.kind == "step"]
    used = {name for node in steps for name in used_nodes(node.formula)}
    feeds_formulas = any(name.startswith("input/") for name in used) and not component.simulated
    assert edits or not feeds_formulas, "no typed input moves a figure through live formulas"

    book = opened_book(workbook(example.edition))
    for name, value in edits.items():
        place = homes[component.key][name]
        book[place.sheet].cell(place.row + 1, place.column + 1, float(value))
    (found,) = recalculated(tmp_path, [book])
    for (key, name), node in expected.items():
        if place := homes[key].get(name):
            for offset, value in enumerate(node.values or [node.value]):
                cell = found[place.sheet].cell(place.row + 1 + offset, place.column + 1).value
                wanted = (
                    node.show()
                    if node.kind == "check"
                    else pytest.approx(float(value), rel=1e-9, abs=1e-5)
                )
                assert cell == wanted, f"{key}: {node.label}"
