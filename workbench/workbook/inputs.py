"""Reading a sheet's inputs. "Theirs" is the upload, and "ours" the workbook as it is today.

Only a cell that differs from ours changes anything. So a value keeps digits that Excel cannot
hold, a default stays a default, and a link stays a link.
"""

from collections.abc import Mapping
from copy import deepcopy
from decimal import Decimal
from typing import Any, NamedTuple

from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.row_identity import match_rows
from determinations.core.inputs.table_spec import MOST_ROWS, Rows
from determinations.core.inputs.typed_text import BLANK as NOTHING
from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables import heading_key
from workbench.workbook.cells import BLANK, Cell, Row, Sheet, address
from workbench.workbook.sections import Findings, Remark, Section, Side
from workbench.workbook.values import raw_of, readable, respelt
from workbench.workbook.workings import compare_section, is_source


class Spot(NamedTuple):
    """Where an input stands in their sheet, and what it is called."""

    row: int
    column: int
    label: str
    # In a table, the words that say what its number is, such as its unit.
    beside: Mapping[str, str] | None = None


class InputReader:
    def __init__(self, model: type[Inputs], raw: Raw, findings: Findings) -> None:
        self.raw, self._specs, self._findings = deepcopy(raw), specs_of(model), findings

    def read(self, section: Section) -> None:
        entry, theirs = section.entries[0], section.theirs
        spec = self._specs[entry.name]
        if theirs is None:
            message = (
                f"{quoted(section.title)} cannot be read, since its title or its headings, or the "
                "next section's, have been moved or changed."
            )
            self._findings.problems.append(Remark("", message))
        elif entry.table is None:
            self._single_inputs(section, theirs)
        elif isinstance(spec, Rows) and not (entry.dataset or entry.component):
            self._table(entry.name, spec, section, theirs)
        else:
            whose = "files" if entry.dataset else "another component"
            compare_section(section, self._findings, f"comes from {whose}")

    def _single_inputs(self, section: Section, theirs: Side) -> None:
        findings, column = self._findings, theirs.column_headed("Value")
        if column is None:
            findings.refuse(theirs.title_row + 1, 1, "The heading “Value” has gone.")
            return
        findings.rearranged |= column != 1
        waiting = dict(zip(section.ours.rows, section.entries, strict=True))
        listed = {entry.name for entry in section.entries} | self.raw.keys()
        unlisted = {
            heading_key(heading): name
            for name, spec in self._specs.items()
            for heading in (spec.label, spec.heading)
            if name not in listed and not spec.columns
        }
        for row, cells in theirs.rows.items():
            label, cell, before = cells.get(0, BLANK).text, cells.get(column, BLANK), BLANK
            old = next((n for n, entry in waiting.items() if entry.label == label), None)
            if old is not None:
                name, before = waiting.pop(old).name, section.ours.rows[old].get(1, BLANK)
                findings.moves[old] = row
                unit, at = section.ours.rows[old].get(2, BLANK).text, theirs.column_headed("Unit")
                if unit and at is not None and cells.get(at, BLANK).text != unit:
                    findings.refuse(row, at, f"{label} is always in {unit}. Put that unit back.")
            elif not (name := unlisted.pop(heading_key(label), "")):
                findings.leave(row, 0, f"The row {quoted(label)} is not an input, or repeats one.")
                continue
            findings.addresses[name] = address(row, column)
            self._take(self.raw, name, self._specs[name], before, cell, Spot(row, column, label))
        for entry in waiting.values():
            findings.left.append(
                Remark("", f"The row for {entry.label} has gone. It keeps its value.")
            )

    def _take(self, holder: Raw, name: str, spec: Spec, before: Cell, cell: Cell, at: Spot) -> None:
        findings = self._findings
        if before.formula and cell.formula:
            what = f"The link in {at.label}"
            findings.formulas.append(
                (before.formula, cell.formula, address(at.row, at.column), what)
            )
        elif cell.holds_the_same_as(before):
            # Its unit may have become %, which leaves an untouched number in doubt.
            bare = isinstance(cell.value, Decimal) and not cell.is_percentage
            if (
                bare
                and "%" not in str(holder.get(name))
                and (query := spec.query(cell.text, at.beside or {}))
            ):
                findings.refuse(at.row, at.column, f"{at.label}: {query}")
        elif isinstance(holder.get(name), dict):
            how = "is linked" if "from" in holder[name] else "comes from files"
            findings.leave(at.row, at.column, f"{at.label} {how}, and was typed over.")
        else:
            try:
                value = raw_of(spec, cell, at.beside)
            except ReadError as error:
                findings.refuse(at.row, at.column, f"{at.label}: {error}")
                return
            if value is NOTHING:
                holder.pop(name, None)
            elif not respelt(spec, before, value):
                holder[name] = value

    def _table(self, name: str, spec: Rows, section: Section, theirs: Side) -> None:
        findings = self._findings
        own_columns = {column: at for at, column in enumerate(section.entries[0].columns)}
        if (columns := self._columns(spec, section, theirs)) is None:
            return
        findings.rearranged |= any(columns[c] != at for c, at in own_columns.items())
        findings.addresses[name] = address(theirs.title_row, 0)
        stored: list[Raw] = self.raw.get(name, deepcopy(spec.default))
        first = section.ours.title_row + 2
        before = [
            _named(section.ours.rows.get(first + n, {}), own_columns) for n in range(len(stored))
        ]
        after = self._rows(theirs.rows, columns)
        if len(after) > MOST_ROWS:
            findings.refuse(theirs.title_row, 0, f"The limit is {MOST_ROWS:,} rows.")
            return
        origins, rows = _origins(spec, stored, before, list(after.values())), []
        for index, (row, cells) in enumerate(after.items()):
            raw, previous = dict[str, Any](), dict[str, Cell]()
            if (old := origins.get(index)) is not None:
                raw, previous, findings.moves[first + old] = dict(stored[old]), before[old], row
            called = ", ".join(filter(None, (cells.get(c, BLANK).text for c in spec.key)))
            findings.addresses[f"{name}/{index}"] = address(row, 0)
            beside = {column: cell.text for column, cell in cells.items()}
            for column, at in columns.items():
                findings.addresses[f"{name}/{index}/{column}"] = address(row, at)
                own = spec.columns[column]
                words = own.beside(self.raw, beside, column)
                spot = Spot(row, at, f"{own.label}, {called}" if called else own.label, words)
                self._take(
                    raw, column, own, previous.get(column, BLANK), cells.get(column, BLANK), spot
                )
            rows.append(raw)
        if rows != stored:
            self.raw[name] = rows

    def _columns(self, spec: Rows, section: Section, theirs: Side) -> dict[str, int] | None:
        """Where each column stands. One that ours lacks may be added under its heading."""
        listed, headings = section.entries[0].columns, section.ours.headings
        known = spec.headings() | {heading_key(headings[n].text): c for n, c in enumerate(listed)}
        columns: dict[str, int] = {}
        for at, heading in theirs.headings.items():
            name = known.get(heading_key(heading.text))
            if name in columns:
                self._findings.refuse(theirs.title_row + 1, at, "Two columns have this heading.")
                return None
            columns |= {name: at} if name else {}
        for at, name in enumerate(listed):
            if name not in columns:
                message = (
                    f"The heading {quoted(headings[at].text)} has gone. Put it back as it was."
                )
                self._findings.refuse(theirs.title_row + 1, at, message)
                return None
        return columns

    def _rows(self, rows: Sheet, columns: dict[str, int]) -> dict[int, dict[str, Cell]]:
        found, seen = {}, set(columns.values())
        for row, cells in rows.items():
            for column in cells.keys() - seen:
                seen.add(column)
                self._findings.leave(row, column, "This column is not one of the table's.")
            if (named := _named(cells, columns)) and not is_source(cells):
                found[row] = named
        return found


def _named(cells: Row, columns: dict[str, int]) -> dict[str, Cell]:
    return {name: cells[at] for name, at in columns.items() if at in cells}


def _origins(
    spec: Rows, stored: list[Raw], before: list[dict[str, Cell]], after: list[dict[str, Cell]]
) -> dict[int, int]:
    """For each of their rows that is not new, the index that it had."""
    was, now = ([_as_read(spec, row) for row in rows] for rows in (before, after))
    match = match_rows(spec, was, now, {n: n for n in range(len(now)) if len(was) == len(now)})

    def is_sure(old: int, new: int) -> bool:
        renamed = any(was[old].get(column) != now[new].get(column) for column in spec.key)
        return old not in match.candidates and not (renamed and was[old].keys() != now[new].keys())

    # Links and files stay only with a row that is surely the one that had them.
    return {
        new: old
        for old, new in match.moves.items()
        if is_sure(old, new) or not any(isinstance(value, dict) for value in stored[old].values())
    }


def _as_read(spec: Rows, cells: dict[str, Cell]) -> dict[str, Any]:
    read = {name: readable(spec.columns[name], cell) for name, cell in cells.items()}
    return {name: value for name, value in read.items() if value is not NOTHING}
