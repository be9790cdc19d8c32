"""The workbook: inputs as marked constants, and every other figure as a live formula."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from decimal import DecimalException
from typing import Any

import xlsxwriter

from determinations.core.editions.edition import Edition
from determinations.exports.sheet_layout import SheetLayout, Slot, Words
from determinations.exports.workbook_stamp import can_come_back, stamp_of
from workings.excel import ExcelNotation, Place, number_format
from workings.record import CONFIDENTIAL, Formula, Node
from workings.reevaluation import value_of

NAVY = "#16324F"
HEADING = {"bold": True, "bg_color": "#E8ECF0", "bottom": 1, "text_wrap": True}
INPUT = {"font_color": "#0000C8", "bg_color": "#FFF7D6"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": NAVY},
    "section": {"bold": True, "font_size": 12, "font_color": NAVY},
    "heading": HEADING,
    "number heading": HEADING | {"align": "right"},
    "text": {},
    "note": {"font_color": "#55616E", "italic": True},
    "link": {"font_color": "#14559A", "underline": 1},
    "input": INPUT,
    "typed text": INPUT,
    "found": {"bg_color": "#E2EFDA"},
    "formula": {"align": "right"},
    "withheld": {"font_color": "#55616E", "italic": True, "align": "right"},
}
KEY = {
    "input": "An input. Change it, and the formulas follow.",
    "found": "Solved, simulated, summed over data, or released from confidential inputs. It "
    "stays as it is here.",
    "formula": "A live formula.",
}


COMING_BACK = (
    "To bring changes back, edit input cells, or insert or delete rows in a table of inputs. Then "
    "upload this workbook on the version's page. Text inputs move no formula until then."
)


def workbook(edition: Edition) -> bytes:
    return laid_out(edition)[0]


def laid_out(edition: Edition) -> tuple[bytes, dict[str, SheetLayout]]:
    """The workbook, and where everything stands on each component's sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # A fixed date makes a published workbook the same file whenever it is built.
        created = (edition.published_at or datetime.now()).replace(tzinfo=None)
        book.set_properties({"title": edition.title, "created": created})
        writer = _Writer(book, edition)
        writer.write()
        stamp = stamp_of(edition, [layout.name for layout in writer.layouts.values()])
        for name, value in stamp.properties().items():
            book.set_custom_property(name, value)
    return content.getvalue(), writer.layouts


def sheet_names(titles: Sequence[str]) -> list[str]:
    names, taken = [], {"contents", "history"}
    for title in titles:
        stem = " ".join(re.sub(r"[\[\]:*?/\\'\"]|[^\x20-\uffff]", " ", title).split()) or "Sheet"
        name, number = stem[:31].strip(), 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem[:27].strip()} {number}"
        taken.add(name.casefold())
        names.append(name)
    return names


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, edition: Edition) -> None:
        self.book, self.edition = book, edition
        self._formats: dict[tuple[str, str], Any] = {}
        # A stale result is left out, since it would disagree with the inputs upstream of it.
        components = [
            c if c.status == "current" else c.model_copy(update={"record": None})
            for c in edition.components
        ]
        names = sheet_names([component.title for component in components])
        self.layouts = {
            c.key: SheetLayout(name, edition, c) for c, name in zip(components, names, strict=True)
        }

    def write(self) -> None:
        self._contents(self._sheet("Contents"))
        for layout in self.layouts.values():
            self._component(self._sheet(layout.name), layout)

    def _sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 0, 52)
        sheet.set_column(1, 40, 21)
        return sheet

    def _format(self, style: str, digits: str = "General") -> Any:
        if (style, digits) not in self._formats:
            self._formats[style, digits] = self.book.add_format(
                STYLES[style] | {"num_format": digits}
            )
        return self._formats[style, digits]

    def _words(self, sheet: Any, row: int, column: int, words: Words) -> None:
        if words.text or words.style.endswith("heading"):
            # Excel would otherwise turn a retyped 2011-12 into a date.
            digits = "@" if words.style == "typed text" else "General"
            sheet.write_string(row, column, words.text, self._format(words.style, digits))

    def _contents(self, sheet: Any) -> None:
        edition = self.edition
        sheet.set_column(1, 1, 52)
        scope = "Public edition" if edition.public else "Full edition"
        if edition.holds_secrets:
            scope += ", with confidential inputs: not for release"
        lines = [
            Words(edition.title, "title"),
            Words(f"{edition.standing}. {scope}. {edition.withdrawal}".strip()),
            Words(edition.note, "note"),
        ]
        for row, words in enumerate(lines):
            self._words(sheet, row, 0, words)
        for column, heading in enumerate(["Sheet", "Headline figure", "Value"]):
            self._words(
                sheet, 4, column, Words(heading, "number heading" if column == 2 else "heading")
            )
        row = 5
        for layout in self.layouts.values():
            sheet.write_url(
                row, 0, f"internal:'{layout.name}'!A1", self._format("link"), layout.component.title
            )
            headlines = layout.component.headlines()
            for offset, (name, node) in enumerate(headlines):
                self._words(sheet, row + offset, 1, Words(layout.component.headline_label(node)))
                slot = Slot(layout.record.figures[name], with_unit=True)
                self._slot(sheet, Place("Contents", row + offset, 2), layout, slot)
            row += max(len(headlines), 1)
        self._words(sheet, row + 1, 0, Words("How cells are marked", "section"))
        for offset, (style, meaning) in enumerate(KEY.items(), row + 2):
            self._words(sheet, offset, 0, Words(meaning, "text" if style == "formula" else style))
        if can_come_back(edition):
            self._words(sheet, row + 3 + len(KEY), 0, Words(COMING_BACK, "note"))

    def _component(self, sheet: Any, layout: SheetLayout) -> None:
        written: set[tuple[int, int]] = set()
        # Writing a long formula can add the rows of its terms to the layout.
        while pending := [(at, cell) for at, cell in layout.cells.items() if at not in written]:
            for (row, column), cell in pending:
                written.add((row, column))
                if isinstance(cell, Words):
                    self._words(sheet, row, column, cell)
                else:
                    self._slot(sheet, Place(layout.name, row, column), layout, cell)

    def _find(self, layout: SheetLayout, name: str) -> Place:
        link = layout.record.nodes[name].link
        return (
            layout.homes[name]
            if name in layout.homes or not link
            else self._find(self.layouts[link[0]], link[1])
        )

    def _slot(self, sheet: Any, at: Place, layout: SheetLayout, slot: Slot) -> None:
        node = layout.record.nodes[slot.node]
        if node.withheld:
            self._words(sheet, at.row, at.column, Words(CONFIDENTIAL, "withheld"))
            return
        digits = number_format(node.shown_unit, with_unit=slot.with_unit)
        notation = ExcelNotation(
            at.sheet,
            lambda name: self._find(layout, name),
            lambda terms: self._spill(layout, node, terms),
        )
        for offset, value in enumerate(node.values or [node.value]):
            notation.offset = offset
            stored = node.show() if node.kind == "check" else float(value or 0)
            if formula := self._formula(notation, at, layout, slot.node):
                sheet.write_formula(
                    at.row + offset,
                    at.column,
                    f"={formula}",
                    self._format("formula", digits),
                    stored,
                )
            else:
                style = "input" if node.kind == "input" else "found"
                sheet.write(at.row + offset, at.column, stored, self._format(style, digits))

    def _formula(self, notation: ExcelNotation, at: Place, layout: SheetLayout, name: str) -> str:
        node, home = layout.record.nodes[name], self._find(layout, name)
        if home[:3] != at[:3]:
            return notation.cell(home)
        if node.link:
            return notation.cell(self._find(self.layouts[node.link[0]], node.link[1]))
        if node.formula is None:
            return ""
        written = notation.write(node.formula)
        return f'IF({written},"Pass","Fail")' if node.kind == "check" else written

    def _spill(self, layout: SheetLayout, of: Node, terms: Sequence[Formula]) -> Place:
        layout.section(f"Terms of: {of.label}", ["Term", "Value"], {1})
        first = layout.next_row
        for number, term in enumerate(terms, 1):
            value: Any = 0
            # A term in a branch that is not taken may have no value.
            with suppress(DecimalException):
                value = value_of(term, layout.record.nodes)
            name = f"term/{layout.next_row}"
            layout.record.nodes[name] = Node(
                kind="step", label="", unit=of.unit, value=str(value), formula=term
            )
            layout.add([Words(f"Term {number}"), Slot(name)])
        return Place(layout.name, first, 1, len(terms))
