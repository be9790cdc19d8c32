"""Naming what was changed among a sheet's formulas and results. None of it is ever taken."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from marketdata.spelling import quoted
from workbench.workbook.cells import BLANK, Row, Sheet, address
from workbench.workbook.sections import Findings, Remark, Section

REFERENCE = re.compile(
    r"(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[\w.]+))!)?(?:#REF!|"
    r"\$?(?P<column>[A-Z]{1,3})\$?(?P<row>\d+)(?::\$?[A-Z]{1,3}\$?(?P<last>\d+))?)|#REF!"
)
NUMBER = re.compile(r"(?<![\w$])\d*\.?\d+(?:[eE][-+]?\d+)?(?![\w'!])")


def compare_section(section: Section, findings: Findings, standing: str = "is calculated") -> None:
    """`standing` says why the section takes no edits."""
    ours, theirs, title = section.ours, section.theirs, quoted(section.title)
    if theirs is None or any(
        not cell.holds_the_same_as(theirs.headings.get(at, BLANK))
        for at, cell in ours.headings.items()
    ):
        findings.rearranged = True
        findings.left.append(Remark("", f"{title} has been rearranged, and was not compared."))
        return
    own, other = (_without_sources(side.rows) for side in (ours, theirs))
    pairs = _pairs(own, other)
    findings.moves |= pairs
    for row in sorted(other.keys() - pairs.values()):
        findings.leave(row, min(other[row]), f"This row was added to {title}, which {standing}.")
    if gone := len(own) - len(pairs):
        rows = "A row was" if gone == 1 else f"{gone:,} rows were"
        findings.left.append(Remark("", f"{rows} deleted from {title}, which {standing}."))
    for old, row in pairs.items():
        compare_row(own[old], other[row], row, ours.headings, findings, standing)


def compare_row(
    ours: Row, theirs: Row, row: int, headings: Row, findings: Findings, standing: str
) -> None:
    label = next((cell.text for cell in ours.values() if cell.text), "")
    for column in sorted(ours.keys() | theirs.keys()):
        before, cell = ours.get(column, BLANK), theirs.get(column, BLANK)
        heading = headings.get(column, BLANK).text
        what = label if heading in ("", "Value") or not column else f"{heading}, {label}"
        if before.formula and cell.formula:
            findings.formulas.append(
                (before.formula, cell.formula, address(row, column), f"The formula for {what}")
            )
        elif before.formula:
            findings.leave(
                row,
                column,
                f"The formula for {what} was {'deleted' if cell.is_blank else 'typed over'}.",
            )
        elif not cell.holds_the_same_as(before):
            findings.leave(
                row, column, f"{what} was changed, but this part of the sheet {standing}."
            )


def _without_sources(rows: Sheet) -> Sheet:
    """A source may have been cited since the workbook was downloaded."""
    return {row: cells for row, cells in rows.items() if not is_source(cells)}


def is_source(cells: Row) -> bool:
    return list(cells) == [0] and bool(re.match(r"Source( of row \d+)?: ", cells[0].text))


def _pairs(ours: Sheet, theirs: Sheet) -> dict[int, int]:
    """Match rows by position, or by their first cell if any were added or deleted."""
    if len(ours) == len(theirs):
        return dict(zip(ours, theirs, strict=True))
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for row, cells in theirs.items():
        waiting[cells.get(0, BLANK).text].append(row)
    queues = ((row, waiting[cells.get(0, BLANK).text]) for row, cells in ours.items())
    return {row: queue.popleft() for row, queue in queues if queue}


class Target(NamedTuple):
    """A sheet that formulas refer to: its name in theirs, and where its rows have gone."""

    name: str
    moves: Mapping[int, int]


def rewritten(findings: Findings, sheet: str, targets: Mapping[str, Target]) -> Iterator[Remark]:
    """`targets` has each sheet, by our name for it, whose references can be followed."""
    steady = {
        name for name, target in targets.items() if all(a == b for a, b in target.moves.items())
    }
    for ours, theirs, cell, what in findings.formulas:
        if ours == theirs:
            continue
        pairs = zip(REFERENCE.finditer(ours), REFERENCE.finditer(theirs), strict=False)
        if _shape(ours) != _shape(theirs) or any(
            _strays(*pair, sheet, targets, steady) for pair in pairs
        ):
            yield Remark(cell, f"{what} was rewritten as {quoted(theirs)}.")


def _shape(formula: str) -> str:
    """The same whichever cells it names, and however a program spaces it and spells its numbers."""
    bare = NUMBER.sub(lambda number: f"{float(number[0]):.14g}".lower(), formula)
    return "".join(REFERENCE.sub("@", bare).upper().split())


def _strays(
    ours: re.Match[str],
    theirs: re.Match[str],
    sheet: str,
    targets: Mapping[str, Target],
    steady: set[str],
) -> bool:
    """Whether a reference differs by more than inserting, deleting or sorting rows explains."""
    name, other = ((m["quoted"] or "").replace("''", "'") or m["bare"] for m in (ours, theirs))
    if (target := targets.get(name or sheet)) is None or not theirs["row"]:
        return False
    if other != target.name and (name or other):
        return True
    if ours["column"] != theirs["column"]:
        return True
    if ours["last"] or theirs["last"]:
        return (name or sheet) in steady and ours.group("row", "last") != theirs.group(
            "row", "last"
        )
    row, now = int(ours["row"]) - 1, int(theirs["row"]) - 1
    return now not in (row, target.moves.get(row, now))
