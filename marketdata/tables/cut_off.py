"""A file that stops, with no line break, in what may be the middle of its last cell."""

import re
from datetime import time

import numpy as np

from marketdata.errors import ReadError
from marketdata.spelling import parse_stamp, quoted
from marketdata.tables.table import Table

# A last value is doubted if fewer than this share of those above it are as short.
RARE, FEWEST_TO_JUDGE, MOST_JUDGED = 0.05, 8, 2_000
MANY, MOST_PLACES_DOUBTED = 40, 3
_NUMBER = re.compile(r"-?\$?(\d[\d,.]*)")
_CHOICES = {"leave-out": "Leave it out", "keep": "It is whole: keep it"}


def check_last_cell(table: Table) -> None:
    """Asks if the last cell looks cut short, and says so if it only could be."""
    *above, last = table.cells(len(table.header) - 1)[-MOST_JUDGED:].to_pylist()
    if "last_row" not in table.options and not _looks_cut(table, last, above):
        if _NUMBER.fullmatch(last):
            table.note(f"No line break follows the last value, {last}: check it is whole")
        return
    ending = f"stops at {quoted(last)}" if last else "has no last value"
    message = (
        f"the file looks cut off. Its last row, on line {table.lines[-1]}, {ending}, unlike "
        "those above it. If you cannot get the whole file, what should be done with that row?"
    )
    if table.choose("last_row", message, _CHOICES, near=len(table) - 1) == "leave-out" and above:
        table.drop(np.array([len(table) - 1]), "cut off at the end of the file")


def _looks_cut(table: Table, last: str, above: list[str]) -> bool:
    if re.fullmatch(r"-?\$?[\d,.]*\d[.,]", last):
        return True
    judged = len(above) >= FEWEST_TO_JUDGE
    if not _NUMBER.fullmatch(last):
        return judged and last not in above and any(cell.startswith(last) for cell in above)
    numbers = [cell for cell in above if _NUMBER.fullmatch(cell)]
    if _stops_within_a_day(table) and _has_room(last, numbers):
        return True
    if last in above:
        return False
    return _has_lost_whole_digits(last, numbers) or (judged and _is_rarely_short(last, numbers))


def _stops_within_a_day(table: Table) -> bool:
    """Downloads are whole days, so a long series that is not has probably been cut."""
    for cell in table.row(len(table) - 1) if len(table) > MANY else ():
        if re.search(r"\d:\d\d", cell):
            clock = re.sub(r".*?(?=\d\d?:\d\d)", "", cell, count=1)
            try:
                return time(0) < parse_stamp(f"2000-01-01 {clock}").time() < time(23)
            except ReadError:
                return False
    return False


def _has_room(last: str, numbers: list[str]) -> bool:
    """Whether one more digit would still leave it like a number above."""
    if (places := _length(last)[0]) or any(_length(number)[0] for number in numbers):
        return any(_length(number)[0] > places for number in numbers)
    return any(_digits(number) >= 10 * _digits(last) > 0 for number in numbers)


def _has_lost_whole_digits(last: str, numbers: list[str]) -> bool:
    """A whole number loses nine tenths of itself with each digit, which shows even among few."""
    if not re.fullmatch(r"-?\$?(\d+|\d{1,3}(,\d{3})+)", last):
        return False
    wholes = [_digits(re.sub(r"(\.\d*|,\d\d?)$", "", number)) for number in numbers]
    return len(wholes) > 1 and 0 < 5 * _digits(last) < min(wholes)


def _is_rarely_short(last: str, numbers: list[str]) -> bool:
    lengths, length = [_length(number) for number in numbers], _length(last)
    # Among a few numbers of uneven length, one is bound to be the shortest.
    if length[0] > MOST_PLACES_DOUBTED or (len(lengths) < MANY and len(set(lengths)) > 1):
        return False
    return sum(other <= length for other in lengths) < RARE * len(lengths)


def _digits(number: str) -> float:
    return float(re.sub(r"\D", "", number))


def _length(number: str) -> tuple[int, int]:
    """Digits after the last point or comma, or with neither, digits in all."""
    match = re.search(r"[.,](\d*)$", number)
    return (len(match[1]), 0) if match else (0, len(number.lstrip("-$")))
