"""An edited workbook, set beside the one that the version gives today. Nothing here is stored."""

from dataclasses import dataclass, field
from typing import Literal

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.links import Raw
from determinations.exports.sheet_layout import SheetLayout
from determinations.exports.workbook import laid_out
from determinations.exports.workbook_stamp import SheetStamp, Stamp
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.spelling import quoted
from workbench.workbook.cells import Book, Sheet, read_book, text_at
from workbench.workbook.inputs import InputReader
from workbench.workbook.sections import Findings, Remark, sections_of
from workbench.workbook.workings import Target, compare_row, compare_section, rewritten

CONTENTS = "Contents"
# "older": its inputs have changed here since the download. "stale": it has no current result to
# compare with. "removed" and "missing": the component, or its sheet, has gone.
Standing = Literal["read", "older", "stale", "removed", "missing"]


@dataclass
class Returned:
    """One sheet. `inputs` are the component's as the sheet would leave them."""

    key: str
    title: str
    standing: Standing
    inputs: Raw = field(default_factory=dict)
    changed: bool = False
    findings: Findings = field(default_factory=Findings)


def returned(edition: Edition, file: File) -> list[Returned]:
    """`edition` is the full one of an unpublished version. Raises `ReadError`."""
    theirs = read_book(file)
    stamp = _checked(theirs.stamp, edition, file.name)
    content, layouts = laid_out(edition)
    ours = read_book(File("workbook.xlsx", content))
    assert ours.stamp
    sheets, targets, read = [], dict[str, Target](), set()
    places = {component.key: place for place, component in enumerate(edition.components)}
    for key, was in sorted(stamp.sheets.items(), key=lambda item: places.get(item[0], len(places))):
        component, now = edition.component(key), ours.stamp.sheets.get(key)
        name = _sheet_of(theirs, stamp, was, component)
        read.add(name)
        if component is None:
            sheets.append(Returned(key, was.sheet, "removed"))
        elif now is None or name is None:
            sheets.append(Returned(key, component.title, "missing" if now else "stale"))
        else:
            sheets.append(
                sheet := _read(layouts[key], ours.sheets[now.sheet], theirs.sheets[name], was, now)
            )
            if was[1:] == now[1:] and not sheet.findings.rearranged:
                targets[now.sheet] = Target(name, sheet.findings.moves)
    for sheet in sheets:
        if sheet.standing == "read":
            sheet.findings.left += rewritten(sheet.findings, layouts[sheet.key].name, targets)
    if stamp == ours.stamp and CONTENTS in theirs.sheets:
        sheets.append(_contents(ours.sheets[CONTENTS], theirs.sheets[CONTENTS], targets))
    others = [name for name in theirs.sheets if name not in ours.sheets and name not in read]
    if others:
        left = [
            Remark("", f"{quoted(name)} is no component's sheet, and was not read.")
            for name in others
        ]
        sheets.append(Returned("", "Other sheets", "read", findings=Findings(left=left)))
    return sheets


def _checked(stamp: Stamp | None, edition: Edition, name: str) -> Stamp:
    again = "Download this version's workbook, and make the changes in that."
    if stamp is None or not stamp.slug:
        raise ReadError(
            f"{name} was not downloaded from a version, or was saved by a program that drops the "
            f"record of which. {again}"
        )
    if stamp.slug != edition.slug:
        raise ReadError(f"{name} is from another determination, {quoted(stamp.slug)}. {again}")
    if stamp.number != str(edition.number):
        raise ReadError(
            f"{name} is from version {stamp.number[:9]}, and this is version {edition.number}. "
            f"{again}"
        )
    if stamp.edition != "working":
        raise ReadError(
            f"{name} is the {stamp.edition[:9]} edition, which cannot come back. {again}"
        )
    if not stamp.sheets:
        raise ReadError(
            f"{name} was downloaded before anything was calculated, so it has no inputs."
        )
    return stamp


def _sheet_of(
    book: Book, stamp: Stamp, was: SheetStamp, component: ComponentEdition | None
) -> str | None:
    """By its name, or by the title at its top if it is the only renamed sheet to have that."""
    if was.sheet in book.sheets:
        return was.sheet
    others = book.sheets.keys() - {sheet.sheet for sheet in stamp.sheets.values()}
    titled = [n for n in others if component and text_at(book.sheets[n], 0) == component.title]
    return titled[0] if len(titled) == 1 else None


def _read(
    layout: SheetLayout, ours: Sheet, theirs: Sheet, was: SheetStamp, now: SheetStamp
) -> Returned:
    component, findings = layout.component, Findings()
    reader = InputReader(kind_named(component.kind).inputs, component.inputs, findings)
    alike = was.workings == now.workings
    for section in sections_of(layout, ours, theirs):
        entry = section.entries[0] if section.entries else None
        if entry and (alike or not (entry.table and entry.component)):
            reader.read(section)
        elif alike:
            compare_section(section, findings)
    if not alike:
        findings.formulas = []
        findings.left.append(
            Remark(
                "",
                "Its workings have changed since the download, so its formulas were not compared.",
            )
        )
    changed = reader.raw != component.inputs
    if was.inputs != now.inputs:
        return Returned(component.key, component.title, "older", reader.raw, changed)
    return Returned(component.key, component.title, "read", reader.raw, changed, findings)


def _contents(ours: Sheet, theirs: Sheet, targets: dict[str, Target]) -> Returned:
    findings = Findings()
    for row, cells in ours.items():
        if 2 in cells and cells[2].formula and text_at(theirs, row, 1) == cells[1].text:
            own, other = (
                {n: c for n, c in side.items() if n in (1, 2)} for side in (cells, theirs[row])
            )
            compare_row(own, other, row, {}, findings, "is calculated")
    findings.left += rewritten(findings, CONTENTS, targets)
    return Returned("", CONTENTS, "read", findings=findings)
