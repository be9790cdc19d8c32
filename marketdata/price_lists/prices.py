"""The prices on one sheet, row by row."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from marketdata.errors import Question, ReadError
from marketdata.options import Options
from marketdata.price_lists import words
from marketdata.price_lists.layout import Column, Layout, cell_of, is_number
from marketdata.price_lists.words import PARTS, Footnotes
from marketdata.spelling import count_rows, quoted
from marketdata.tables import Table, delimited
from marketdata.tables.cut_off import check_last_cell
from marketdata.tables.layout import Row, filled
from marketdata.tables.strays import TOTAL as TOTAL_ROW
from marketdata.tables.strays import is_note

TOTAL = "Total"
LONGEST_HEADING = 80
_NOTHING = re.compile(r"(?i)\$? ?-*|n/?a|nil")
_NO_NUMBER = re.compile(r"(?i)#.*|.*\d.*|nan|-?inf")


class Listed(NamedTuple):
    part: str
    tariff_class: str
    tariff: str
    charge: str
    unit: str
    # None where words stand in its place, as they do for a confidential price.
    price: Decimal | None
    where: str
    # Whether its charge is a column, in which a 0 says that the tariff has no such charge.
    wide: bool


def read(layout: Layout, options: Options) -> tuple[list[Listed], list[str]]:
    """The prices, and what was decided in reading them."""
    rows = list(_named(layout))
    if not rows:
        return [], []
    table = _table(layout, [row for row, _ in rows], options)
    notes, found = Footnotes(layout.notes), []
    for index, ((_, cells), names) in enumerate(rows[: len(table)]):
        for column in layout.prices:
            if _NOTHING.fullmatch(cell := cell_of(cells, column)):
                continue
            try:
                part, charge, unit = _described(layout, column, cells)
                price = _price(table, cell)
                if not names[1]:
                    raise ReadError("This price has no tariff.")
            except Question:
                raise
            except ReadError as error:
                raise table.fault(index, column.position, str(error)) from None
            tariff_class, tariff, charge = map(notes.strip, (*names, charge))
            wide = layout.find("charge") is None
            found.append(
                Listed(part, tariff_class, tariff, charge, unit, price, table.where(index), wide)
            )
    if totals := sum(_is_total(cells) for _, cells in layout.body):
        table.left_out["of totals"] = totals
    gaps = [
        table.lines[n]
        for n, ((_, cells), _) in enumerate(rows[: len(table)])
        if _has_gap(layout, cells)
    ]
    if gaps:
        table.note(
            f"A blank part is taken as no charge in {count_rows(len(gaps))}, from row {gaps[0]}"
        )
    return found, table.remarks()


def _has_gap(layout: Layout, cells: Sequence[str]) -> bool:
    """In a long list, a blank beside the other parts' prices may be one that was left out."""
    prices = [cell_of(cells, column) for column in layout.prices]
    return layout.find("charge") is not None and "" in prices and any(map(is_number, prices))


def _table(layout: Layout, rows: Sequence[Row], options: Options) -> Table:
    """The table reader's own rules judge the row lengths and the decimal mark."""
    grid, named = layout.grid, {column.position: column.name for column in layout.columns}
    header = [named.get(position, "") for position in range(max(named) + 1)]
    copies = [(line, list(cells)) for line, cells in rows]
    columns, lines = delimited.gather(grid.name, copies, header, ragged=not grid.separator)
    table = Table(grid.name, header, columns, lines, options, separator=grid.separator)
    table.sheet, table.decimal_point = grid.sheet, not grid.separator
    if grid.ends_abruptly and rows[-1][0] == grid.rows[-1][0]:
        check_last_cell(table)
    return table


def _named(layout: Layout) -> Iterator[tuple[Row, tuple[str, str]]]:
    """Each row of prices, with the class and tariff that it or the rows above it give."""
    by_class, by_tariff, described = map(layout.find, ("tariff_class", "tariff", "description"))
    long = layout.find("charge") is not None
    tariff_class, tariff, headings = "", "", list[str]()
    for line, cells in layout.body:
        if cells in layout.header:
            continue
        if filled(cells) == 1 and not any(cell_of(cells, column) for column in layout.prices):
            headings += _heading(layout, line, cells)
            continue
        if is_note(cells) or _is_total(cells):
            continue
        own = cell_of(cells, by_tariff) or cell_of(cells, described)
        if headings and long and not own:
            own = headings.pop()
        stated = cell_of(cells, by_class) or (headings[-1] if headings else "")
        if not long or stated not in ("", tariff_class):
            tariff = ""
        tariff_class, tariff, headings = stated or tariff_class, own or tariff, []
        yield (line, cells), (tariff_class, tariff)


def _is_total(cells: Sequence[str]) -> bool:
    return bool(re.match(TOTAL_ROW, next(filter(None, cells))))


def _heading(layout: Layout, line: int, cells: Sequence[str]) -> list[str]:
    """A row of one cell heads the rows below it, unless it is a note or a charge with no price."""
    text = next(filter(None, cells))
    if words.includes_gst(text) or words.part_in(text, title=True):
        raise _second_table(layout, line)
    aside = is_note([text]) or len(text) > LONGEST_HEADING
    return [] if aside or (cell_of(cells, layout.find("charge")) and cells[0] != text) else [text]


def _second_table(layout: Layout, line: int) -> ReadError:
    return ReadError(
        f"{layout.grid.name} seems to start another table in row {line}. Give each table a sheet "
        "of its own."
    )


def _described(layout: Layout, column: Column, cells: Sequence[str]) -> tuple[str, str, str]:
    """A price's part, charge and unit."""
    role, own_name = column.role, words.charge_in(column.group or column.heading)
    if role == "price" and (named := cell_of(cells, layout.find("part"))):
        role, own_name = words.part_in(named) or "other", words.without_marks(named)
    elif role == "price":
        role, own_name = layout.role, layout.label
    if role in ("", "price"):
        raise ReadError("This price has no part.")
    part = TOTAL if role == "total" else PARTS.get(role, own_name)
    stated, written = cell_of(cells, layout.find("charge")), cell_of(cells, layout.find("unit"))
    unit = words.unit_in(written or stated) or ("" if written else column.unit)
    if not unit:
        given = f"{quoted(written)} is not a unit of price" if written else "This price has no unit"
        raise ReadError(f"{given}, such as $/day or c/kWh.")
    if layout.find("charge") is None:
        return part, _charge_of(layout, column) or unit, unit
    if not stated:
        raise ReadError("This price has no charge.")
    return part, words.charge_in(stated) or stated, unit


def _charge_of(layout: Layout, column: Column) -> str:
    """A heading such as Peak takes its group's name too, if it stands under several."""

    def group(of: Column) -> str:
        return "" if of.role == "other" else words.charge_in(of.group, of.role)

    def own(of: Column) -> str:
        return words.charge_in(of.heading, of.role)

    groups = {group(other) for other in layout.prices if own(other) == own(column)}
    return f"{group(column)} {own(column)}".strip() if len(groups) > 1 else own(column)


def _price(table: Table, cell: str) -> Decimal | None:
    if words.unit_in(cell) and not is_number(cell[:1]):
        raise ReadError("This looks like a second row of headings. Give each table its own sheet.")
    if "%" in cell:
        raise ReadError(f"{quoted(cell)} is a percentage, and not a price.")
    return table.decimal(words.without_marks(cell)) if _NO_NUMBER.fullmatch(cell) else None
