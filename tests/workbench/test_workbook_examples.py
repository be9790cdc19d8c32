"""Every example goes out as a workbook, is edited and saved in LibreOffice, and comes back."""

from copy import deepcopy
from decimal import Decimal

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.flat import inputs_digest
from determinations.core.inputs.paths import set_value, value_at
from determinations.editing.examples import all_examples
from determinations.exports.workbook import laid_out
from marketdata.files import File
from tests.every_kind.examples import calculated, typed_numbers
from tests.workbench.spreadsheets import in_libreoffice
from workbench.workbook.returning import returned
from workings.record import Ref


def edits_for(sheet, layout):
    """Change the first typed number, and copy the last row of a table into a new row."""
    component, record, edits = layout.component, layout.record, []
    expected = deepcopy(component.inputs)
    for path, value in typed_numbers(component):
        if isinstance(value_at(expected, path), str):
            place, lower = layout.homes[f"input/{path}"], Decimal(f"{value * Decimal('0.875'):.8g}")
            edits.append((sheet, place.row, place.column, lower))
            set_value(expected, path, f"{lower:f}")
            break
    for section in layout.sections:
        entry = section.entries[0] if section.entries else None
        rows = expected.get(entry.name) if entry and entry.table else None
        if not (isinstance(rows, list) and rows and rows[-1] == component.inputs[entry.name][-1]):
            continue
        if all(isinstance(value, str) for value in rows[-1].values()):
            below = section.row + 2 + len(rows)
            edits.append((sheet, below, None, None))
            for column, (name, cell) in enumerate(
                zip(entry.columns, entry.table.rows[-1], strict=True)
            ):
                value = Decimal(record.nodes[cell.node].value) if isinstance(cell, Ref) else cell
                edits += [(sheet, below, column, value)] if name in rows[-1] else []
            rows.append(rows[-1])
            break
    return edits, expected


def test_every_example_comes_back_with_its_edits_and_nothing_else(tmp_path):
    editions = [
        calculated(e.name).edition.model_copy(update={"slug": e.name}) for e in all_examples()
    ]
    books, wanted = [], []
    for edition in editions:
        content, layouts = laid_out(edition)
        planned = {key: edits_for(n, layout) for n, (key, layout) in enumerate(layouts.items(), 1)}
        books.append((content, [edit for edits, _ in planned.values() for edit in edits]))
        wanted.append({key: inputs for key, (_, inputs) in planned.items()})
        assert books[-1][1]
    for edition, content, inputs in zip(
        editions, in_libreoffice(tmp_path, books), wanted, strict=True
    ):
        *sheets, contents = returned(edition, File("edited.xlsx", content))
        assert [sheet.key for sheet in sheets] == list(inputs)
        assert contents.findings.left == []
        for sheet in sheets:
            model = KINDS[edition.component(sheet.key).kind].inputs
            assert (sheet.standing, sheet.findings.problems, sheet.findings.left) == (
                "read",
                [],
                [],
            )
            assert inputs_digest(model, sheet.inputs) == inputs_digest(model, inputs[sheet.key]), (
                sheet.key
            )
