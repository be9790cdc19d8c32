"""Finding each section of a sheet again, after rows have been inserted or deleted."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from determinations.exports.sheet_layout import SheetLayout
from workbench.workbook.cells import Row, Sheet, address, text_at
from workings.record import Entry


class Remark(NamedTuple):
    # A cell's address, or nothing.
    cell: str
    text: str


class Side(NamedTuple):
    """A section as it stands in one of the two workbooks."""

    title_row: int
    headings: Row
    rows: Sheet

    def column_headed(self, heading: str) -> int | None:
        return next((at for at, cell in self.headings.items() if cell.text == heading), None)


class Section(NamedTuple):
    title: str
    entries: Sequence[Entry]
    ours: Side
    # None if its title or the next has gone, since then nothing says where it starts and ends.
    theirs: Side | None


@dataclass
class Findings:
    """What was found on one sheet."""

    # What stops the workbook being accepted.
    problems: list[Remark] = field(default_factory=list)
    # What was changed in the workbook, and is not taken.
    left: list[Remark] = field(default_factory=list)
    # The address of each input, by its path.
    addresses: dict[str, str] = field(default_factory=dict)
    # Where each of our rows stands in theirs.
    moves: dict[int, int] = field(default_factory=dict)
    # Cells that hold a formula in both: ours, theirs, its address and what it is.
    formulas: list[tuple[str, str, str, str]] = field(default_factory=list)
    # Columns have moved, so references to this sheet cannot be compared.
    rearranged: bool = False

    def refuse(self, row: int, column: int, text: str) -> None:
        self.problems.append(Remark(address(row, column), text))

    def leave(self, row: int, column: int, text: str) -> None:
        self.left.append(Remark(address(row, column), text))


def sections_of(layout: SheetLayout, ours: Sheet, theirs: Sheet) -> list[Section]:
    """A section is recognised by its title and its first heading."""

    def mark(sheet: Sheet, row: int) -> tuple[str, str]:
        return text_at(sheet, row), text_at(sheet, row + 1)

    places = defaultdict(list)
    for row in theirs:
        places[mark(theirs, row)].append(row)
    starts = [section.row for section in layout.sections]
    found: list[int | None] = []
    after = 0
    for start in starts:
        found.append(next((row for row in places[mark(ours, start)] if row >= after), None))
        after = after if found[-1] is None else found[-1] + 2
    # An empty table may be deleted, and an earlier release's workbook never had it.
    kept = [
        (section, own, start)
        for section, own, start in zip(layout.sections, _sides(ours, starts), found, strict=True)
        if own and not (start is None and section.entries and not own.rows)
    ]
    others = _sides(theirs, [start for *_, start in kept])
    return [
        Section(text_at(ours, section.row), section.entries, own, other)
        for (section, own, _), other in zip(kept, others, strict=True)
    ]


def _sides(sheet: Sheet, starts: Sequence[int | None]) -> list[Side | None]:
    filled, sides = list(sheet), list[Side | None]()
    for start, end in zip(starts, [*starts[1:], max(sheet, default=0) + 1], strict=False):
        if start is None or end is None:
            sides.append(None)
            continue
        inside = filled[bisect_left(filled, start + 2) : bisect_left(filled, end)]
        sides.append(Side(start, sheet.get(start + 1, {}), {row: sheet[row] for row in inside}))
    return sides
