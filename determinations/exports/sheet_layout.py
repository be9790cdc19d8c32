"""Where everything stands on a sheet. Each node has one home, and the rest refer to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import InputPath
from determinations.core.inputs.table_spec import tables_of
from determinations.exports.workbook_stamp import can_come_back
from workings.excel import Place
from workings.record import Block, Cell, Entry, Record, Ref, Table, used_nodes

FOUND_NOTE = "Held constant here."
UNUSED_NOTE = "No formula here uses this, so changing it moves nothing."


class Words(NamedTuple):
    text: str
    style: str = "text"


class Slot(NamedTuple):
    node: str
    # Its column mixes units, so the number format shows this one's.
    with_unit: bool = False


class Section(NamedTuple):
    """A title, a row of headings beneath it, and what follows up to the next title."""

    row: int
    # The inputs that it holds: one table, or every input that is not a table.
    entries: Sequence[Entry] = ()


@dataclass
class SheetLayout:
    name: str
    edition: Edition
    component: ComponentEdition
    cells: dict[tuple[int, int], Words | Slot] = field(default_factory=dict)
    homes: dict[str, Place] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    next_row: int = 0

    def __post_init__(self) -> None:
        stored = self.component.record or Record()
        # The writer adds nodes for the terms of long sums, and the stored record is shared.
        self.record = stored.model_copy(update={"nodes": dict(stored.nodes)})
        self._used = {
            name for node in self.record.nodes.values() for name in used_nodes(node.formula)
        }
        self.add([Words(self.component.title, "title")])
        self.add([Words(f"{self.edition.title}. {self.edition.standing}.", "note")])
        for line in [*self.record.readings, *self.record.warnings]:
            self.add([Words(line, "note")])
        if not self.record.nodes:
            self.add([Words("This has no current result.")])
        self._inputs()
        for table in self.record.tables:
            self._table(table)
        self._steps()
        for block in self.record.blocks:
            self._block(block)

    def add(self, row: list[Words | Slot]) -> None:
        for column, cell in enumerate(row):
            self.cells[self.next_row, column] = cell
            # A link has no home of its own: formulas point straight at the other sheet.
            if isinstance(cell, Slot) and (node := self.record.nodes[cell.node]).kind != "link":
                place = Place(
                    self.name, self.next_row, column, len(node.values or ()), node.kind == "check"
                )
                self.homes.setdefault(cell.node, place)
        self.next_row += 1

    def section(
        self, title: str, headings: list[str], numeric: set[int], entries: Sequence[Entry] = ()
    ) -> None:
        self.next_row += 1
        self.sections.append(Section(self.next_row, entries))
        self.add([Words(title, "section")])
        self.add(
            [
                Words(h, "number heading" if n in numeric else "heading")
                for n, h in enumerate(headings)
            ]
        )

    def _inputs(self) -> None:
        single = [entry for entry in self.record.inputs if entry.table is None]
        if single:
            self.section("Inputs", ["Input", "Value", "Unit", "Source or note"], {1}, single)
        for entry in single:
            unit, notes = "", [self._source(entry.name)]
            if isinstance(entry.cell, Ref):
                node = self.record.nodes[entry.cell.node]
                unit = node.unit.symbol
                notes += [
                    node.note,
                    "" if entry.cell.node in self._used or node.withheld else UNUSED_NOTE,
                ]
            self.add([Words(entry.label), self._input_value(entry), Words(unit), _note(notes)])
        for entry in self._with_empty_tables():
            if entry.table:
                self._table(entry.table, entry)
                for path, source in self.component.sources.items():
                    name, row, _ = InputPath.parse(path)
                    if name == entry.name:
                        whose = "" if row is None else f" of row {row + 1}"
                        self.add([Words(f"Source{whose}: {source}", "note")])

    def _with_empty_tables(self) -> list[Entry]:
        """The inputs in their order, with headings for any empty table that staff may fill in."""
        entries, kind = self.record.inputs, KINDS.get(self.component.kind)
        if not (entries and kind and can_come_back(self.edition)):
            return entries
        empty = {
            name: Entry(
                name=name,
                label=spec.label,
                columns=list(spec.columns),
                table=Table(
                    title=spec.label, headings=[c.heading for c in spec.columns.values()], rows=[]
                ),
            )
            for name, spec in tables_of(kind.inputs).items()
            if spec.always_in_workbook and not self.component.inputs.get(name)
        }
        every = {entry.name: entry for entry in entries} | empty
        return (
            [every[name] for name in specs_of(kind.inputs) if name in every] if empty else entries
        )

    def _input_value(self, entry: Entry) -> Words | Slot:
        linked = self.edition.component(entry.component)
        return (
            Words(f"From {linked.title}") if linked else _cell(entry.cell, self._text_style(entry))
        )

    def _text_style(self, entry: Entry | None) -> str:
        typed = entry and not (entry.dataset or entry.component)
        return "typed text" if typed and can_come_back(self.edition) else "text"

    def _source(self, path: str) -> str:
        source = self.component.source_of(path)
        return str(source) if source else ""

    def _table(self, table: Table, entry: Entry | None = None) -> None:
        units = self.record.column_units(table)
        numeric = {n for row in table.rows for n, cell in enumerate(row) if isinstance(cell, Ref)}
        title, style = f"Inputs: {table.title}" if entry else table.title, self._text_style(entry)
        self.section(title, self.record.headings(table), numeric, [entry] if entry else ())
        for row in table.rows:
            self.add(
                [_cell(cell, style, unit is None) for cell, unit in zip(row, units, strict=True)]
            )
        if table.note:
            self.add([Words(table.note, "note")])

    def _steps(self) -> None:
        columns = {name for block in self.record.blocks for name in block.columns}
        rest = [
            n
            for n, node in self.record.nodes.items()
            if n not in self.homes and n not in columns and node.kind != "link"
        ]
        if rest:
            self.section("Workings", ["Quantity", "Value", "Unit", "Note"], {1})
        for name in rest:
            node = self.record.nodes[name]
            notes = [
                node.note,
                node.citation,
                FOUND_NOTE if node.kind == "found" and not node.withheld else "",
            ]
            self.add([Words(node.label), Slot(name), Words(node.unit.symbol), _note(notes)])

    def _block(self, block: Block) -> None:
        headings = [
            self.record.nodes[c].unit.heading(self.record.nodes[c].label) for c in block.columns
        ]
        self.section(block.title, [block.heading, *headings], set(range(1, len(headings) + 1)))
        for index, name in enumerate(block.rows):
            self.add([Words(name), *([] if index else map(Slot, block.columns))])


def _cell(cell: Cell, style: str, with_unit: bool = False) -> Words | Slot:
    return (
        Slot(cell.node, with_unit)
        if isinstance(cell, Ref)
        else Words(cell, style if cell else "text")
    )


def _note(notes: list[str]) -> Words:
    return Words(" ".join(filter(None, notes)), "note")
