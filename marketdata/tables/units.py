"""Units that a table states away from its headings, in a title or a note."""

import re

from marketdata.errors import ReadError
from marketdata.spelling import quoted
from marketdata.tables.table import Table

SCALE = re.compile(
    r"\$ ?(?:[mbk]|[mb]n|mil|(?:[mb]illion|thousand)s?)\b|(?<!\d)['’$]000s?\b|\(000s?\)"
    r"|\b(?:in|x) ?(?:(?:[mb]illion|thousand)s|1,?000)\b|(?:[mb]illions|thousands) of dollars",
    re.IGNORECASE,
)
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
