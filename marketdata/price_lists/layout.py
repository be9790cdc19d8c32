"""Where a sheet's headings are, and what each of its columns holds."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from marketdata.errors import ReadError
from marketdata.price_lists import words
from marketdata.price_lists.grids import Grid
from marketdata.price_lists.words import NAMING_ROLES, PRICE_ROLES, ROLES
from marketdata.spelling import quoted, tidy
from marketdata.tables.layout import HEAD_ROWS, Row, filled, is_value

MOST_HEADING_ROWS = 3
# A role by ("column" or "sheet", the heading or the sheet's name as `key_of` gives it).
ColumnMap = Mapping[tuple[str, str], str]


def key_of(name: str) -> str:
    return tidy(name).casefold()


def column_map(rows: Iterable[Mapping[str, str]]) -> ColumnMap:
    """From rows of `heading`, `holds` and, for a sheet, `of`."""
    found = {(row.get("of") or "column", key_of(row["heading"])): row["holds"] for row in rows}
    if unknown := set(found.values()) - set(ROLES):
        raise ReadError(f"{quoted(min(unknown))} is not one of: {', '.join(ROLES)}.")
    return found


@dataclass
class Column:
    position: int
    heading: str
    # The heading that spans this column and its neighbours.
    group: str
    # The heading, with its group if another column has the same one.
    name: str = ""
    # Blank where it has numbers, and nothing says what they are.
    role: str = ""
    mapped: bool = False

    @property
    def unit(self) -> str:
        return words.unit_in(self.heading) or words.unit_in(self.group)


@dataclass
class Layout:
    grid: Grid
    titles: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    header: list[list[str]] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The part that its plain prices are of, "price" if their columns say, or "ignore".
    role: str = ""
    mapped: bool = False
    # Why it is not used.
    reason: str = ""

    @property
    def label(self) -> str:
        """What a mapping calls it. A text file's name changes each year, and says nothing."""
        return self.grid.sheet or "The file"

    @property
    def prices(self) -> list[Column]:
        return [column for column in self.columns if column.role in PRICE_ROLES]

    def find(self, role: str) -> Column | None:
        return next((column for column in self.columns if column.role == role), None)

    def doubts(self) -> list[str]:
        """What a person must settle before the sheet can be read."""
        found = [f"It is unsure what {quoted(c.name)} holds." for c in self.columns if not c.role]
        counts = Counter(column.role for column in self.columns)
        long = counts["charge"] > 0
        single = [*NAMING_ROLES, *(r for r in PRICE_ROLES if long and r != "other")]
        found += [f"Two columns could be the {ROLES[r].lower()}." for r in single if counts[r] > 1]
        if not counts["tariff"] and not (long and any(filled(row) == 1 for _, row in self.body)):
            found.append("No column names the tariff.")
        if not self.prices:
            found.append("No column holds prices.")
        if not long and not counts["unit"]:
            found += [f"{quoted(c.name)} has no unit." for c in self.prices if not c.unit]
        if counts["price"] and not counts["part"] and self.role in ("", "price"):
            found.append("Nothing says which part of the network price this is.")
        return found


def lay_out(grid: Grid, mapping: ColumnMap) -> Layout:
    layout = Layout(grid)
    _split(layout, mapping)
    for column in layout.columns:
        cells = [cell_of(row, column) for _, row in layout.body]
        column.mapped = (key := ("column", key_of(column.name))) in mapping
        column.role = mapping[key] if column.mapped else _guess(column, cells)
    _choose_tariff(layout.columns)
    chosen = {column.role for column in layout.columns if column.mapped} & {*NAMING_ROLES}
    for column in layout.columns:
        column.role = "ignore" if column.role in chosen and not column.mapped else column.role
    layout.mapped = (key := ("sheet", key_of(layout.label))) in mapping
    layout.role, layout.reason = (mapping[key], "") if layout.mapped else _sheet_role(layout)
    return layout


def cell_of(row: Sequence[str], column: Column | None) -> str:
    return tidy(row[column.position]) if column and column.position < len(row) else ""


def is_number(cell: str) -> bool:
    return is_value(words.without_marks(cell))


def _split(layout: Layout, mapping: ColumnMap) -> None:
    rows = layout.grid.rows
    top = _heading_row([cells for _, cells in rows[:HEAD_ROWS]], mapping)
    if top is None:
        return
    first = next(n for n, cell in enumerate(rows[top][1]) if cell)
    end = top + 1
    while end < min(len(rows), top + MOST_HEADING_ROWS) and _continues(rows[end][1], rows[top][1]):
        end += 1
    if top and not any(rows[top - 1][1][: first + 1]):
        top -= 1
    layout.titles = [" ".join(filter(None, cells)) for _, cells in rows[:top]]
    layout.header = [cells for _, cells in rows[top:end]]
    last = max((n for n in range(end, len(rows)) if not _is_remark(rows[n][1])), default=end - 1)
    layout.body = rows[end : last + 1]
    layout.notes = [" ".join(filter(None, cells)) for _, cells in rows[last + 1 :]]
    layout.columns = _columns(layout.header, layout.body, bool(layout.grid.separator))


def _is_remark(cells: Sequence[str]) -> bool:
    """A remark with commas in it may have been split at them."""
    return not any(map(is_number, cells)) and (filled(cells) == 1 or len(cells[0]) > 40)


def _heading_row(rows: Sequence[list[str]], mapping: ColumnMap) -> int | None:
    """The first row that names a tariff column, or else the widest above the first number."""
    named = [n for n, cells in enumerate(rows) if filled(cells) > 1]
    for n in named:
        roles = {
            mapping.get(("column", key_of(c))) or words.naming_role(c)
            for c in rows[n]
            if len(c) < 40
        }
        if roles & {"tariff", "description"} and not any(map(is_number, rows[n][:2])):
            return n
    numbered = next((n for n in named if any(map(is_number, rows[n]))), 0)
    return max((n for n in named if n < numbered), key=lambda n: filled(rows[n]), default=None)


def _continues(cells: Sequence[str], above: Sequence[str]) -> bool:
    """Whether a row holds more headings: it has no numbers, and names no tariff."""
    names = [n for n, cell in enumerate(above) if words.naming_role(cell) not in ("", "price")]
    first = next(n for n, cell in enumerate(above) if cell)
    unnamed = not any(cells[n] for n in (first, *names) if n < len(cells))
    return unnamed and not any(map(is_number, cells))


def _columns(header: Sequence[list[str]], body: Sequence[Row], delimited: bool) -> list[Column]:
    # In text, a cell beyond the headings is a fault, and not a column without one.
    rows = [*header, *(() if delimited else (cells for _, cells in body))]
    width = max((n + 1 for cells in rows for n, cell in enumerate(cells) if cell), default=0)
    grid = [
        [tidy(cell) for cell in cells[:width]] + [""] * (width - len(cells)) for cells in header
    ]
    for upper, lower in reversed(list(pairwise(grid))):
        for n in range(1, width):
            if not upper[n] and lower[n] and lower[n - 1]:
                upper[n] = upper[n - 1]
    columns = []
    for position in range(width):
        stack = [cells[position] for cells in grid if cells[position]]
        if stack[1:] and words.is_unit(stack[-1]):
            stack[-2:] = [f"{stack[-2]} ({stack[-1].strip('()')})"]
        *groups, heading = stack or [f"Column {position + 1}"]
        column = Column(position, heading, " ".join(groups))
        if stack or any(cell_of(cells, column) for _, cells in body):
            columns.append(column)
    repeated, seen = Counter(key_of(column.heading) for column in columns), Counter[str]()
    for column in columns:
        apart = repeated[key_of(column.heading)] > 1 and column.group
        name = (f"{column.group}: {column.heading}" if apart else column.heading)[:180]
        seen[key_of(name)] += 1
        column.name = name if seen[key_of(name)] == 1 else f"{name} [{seen[key_of(name)]}]"
    return columns


def _guess(column: Column, cells: Sequence[str]) -> str:
    heading = f"{column.group} {column.heading}"
    naming = "" if column.unit else words.naming_role(column.heading)
    if naming not in ("", "price"):
        return naming
    if not any(map(is_number, cells)) or words.includes_gst(heading):
        return "ignore"
    if part := words.part_in(column.heading) or words.part_in(column.group):
        return part
    if column.unit or naming:
        return "price"
    return "ignore" if words.is_no_price(heading) else ""


def _choose_tariff(columns: Sequence[Column]) -> None:
    """A tariff goes by its code, and by its description where it has none."""
    described = [column for column in columns if column.role == "description"]
    if described and not any(column.role == "tariff" for column in columns):
        described[0].role = "tariff"


def _sheet_role(layout: Layout) -> tuple[str, str]:
    sheet, titles = layout.grid.sheet, " ".join(layout.titles)
    if not layout.prices and not any(column.role == "" for column in layout.columns):
        return "ignore", "it has no prices"
    stated = next((t for t in (sheet, titles, " ".join(layout.notes)) if "gst" in t.lower()), "")
    if words.includes_gst(stated) and not words.excludes_gst(stated):
        return "ignore", "its prices include GST"
    named = {
        words.part_in(sheet, title=True) or words.part_in(sheet),
        words.part_in(titles, title=True),
    }
    named -= {""}
    if all(column.role != "price" for column in layout.prices) and layout.prices:
        return "price", ""
    return (named.pop() if len(named) == 1 else ""), ""
