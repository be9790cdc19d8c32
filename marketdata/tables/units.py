"""The units that a table states for its numbers, in a heading, a title or a note."""

import re

import pyarrow as pa

from marketdata.errors import ReadError
from marketdata.spelling import is_accounting_zero, quoted
from marketdata.tables.table import Table

SCALE = re.compile(
    r"\$ ?(?:[mbk]|[mb]n|mil|(?:[mb]illion|thousand)s?)\b|(?<!\d)['’$]000s?\b|\(000s?\)"
    r"|\b(?:in|x) ?(?:(?:[mb]illion|thousand)s|1,?000)\b|(?:[mb]illions|thousands) of dollars",
    re.IGNORECASE,
)
_HEADING_SCALES = {
    3: r"\$ ?(?:k|['’]?000s?|thousands?)",
    6: r"\$ ?(?:m|mn|mil|millions?)",
    9: r"\$ ?(?:b|bn|billions?)",
}
# Each finds the units that could be mistaken for one another. After a number, one is an amount.
_FAMILIES = [
    re.compile(rf"(?<![\w/])(?<!\d )(?<!per ){units}(?![\w/])", re.IGNORECASE)
    for units in ("[kmg]wh", "[kmg]w", "[$c]/[km]wh")
]


def check_unit(table: Table, column: int, unit: str) -> None:
    """Refuses a column that is read in `unit`, if the table says or hints that it is in another."""
    heading = table.header[column]
    if "%" in heading and unit != "%":
        raise ReadError(f"{table.name} is headed {quoted(heading)}, and that is not a rate.")
    if unit.casefold() in heading.casefold():
        return
    family = next((family for family in _FAMILIES if family.fullmatch(unit)), None)
    for text in table.asides():
        named = {name.casefold() for name in family.findall(text)} if family else set()
        if (named and unit.casefold() not in named) or (unit == "$" and SCALE.search(text)):
            raise ReadError(
                f"{table.name} says {quoted(text)}, but {heading} is read in {unit}. Give it in "
                f"{unit}, under the heading “{heading} ({unit})”."
            )


def scale_of(heading: str) -> tuple[str, int]:
    """A heading without its `($m)` or `$'000`, and the power of ten that this stood for."""
    for power, scale in _HEADING_SCALES.items():
        if found := re.fullmatch(rf"(.+?)[ ,]*(?:\({scale}\)|{scale})", heading.strip(), re.I):
            return found[1], power
    return heading, 0


def rescale(table: Table, column: int) -> None:
    """Rewrites a column in dollars, if its heading gives thousands or millions of them."""
    heading, power = scale_of(table.header[column])
    if not power:
        return

    def scaled(cell: str) -> str:
        try:
            digits = f"{table.decimal(cell).scaleb(power):f}"
        except ReadError:
            return cell
        return cell if "%" in cell else digits.replace(".", "," if table.decimal_comma else ".")

    table.note(f"The amounts under {quoted(table.header[column])} are multiplied by {10**power:,}")
    _rewrite(table, column, [scaled(cell) for cell in table.cells(column).to_pylist()])
    table.header = [*table.header[:column], f"{heading} ($)", *table.header[column + 1 :]]


def read_dashes(table: Table, column: int) -> None:
    """Rewrites Excel's accounting zeros as 0."""
    cells = table.cells(column).to_pylist()
    if dashes := set(filter(is_accounting_zero, set(cells))):
        table.note(f"A dash under {quoted(table.header[column])} is read as zero")
        _rewrite(table, column, ["0" if cell in dashes else cell for cell in cells])


def _rewrite(table: Table, column: int, cells: list[str]) -> None:
    rewritten = pa.chunked_array([cells], table.columns[column].type)
    table.columns = [*table.columns[:column], rewritten, *table.columns[column + 1 :]]
