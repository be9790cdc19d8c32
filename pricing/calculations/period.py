"""Regulatory years, written `2019-20` or `2019`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Protocol

from determinations.core import fields
from workings import Problem


class Dated(Protocol):
    year: str


def start_of(year: str) -> int:
    return int(year[:4])


def later(year: str, count: int = 1) -> str:
    start = start_of(year) + count
    return f"{start}-{(start + 1) % 100:02}" if "-" in year else str(start)


def status(year: str, decided: str) -> str:
    """What stands beside a year in a table."""
    if year == decided:
        return "This decision"
    return "Indicative" if year > decided else "Earlier year"


def marked(year: str, decided: str) -> str:
    """A year as a chart names it."""
    return f"{year} (indicative)" if year > decided else year


def decision_year(left_blank: str) -> Any:
    help = f"Later years are marked as indicative. Left blank, {left_blank}."
    return fields.year("Year being decided", help, default=None)


def sequence_problems(table: str, rows: Iterable[tuple[int, Dated]]) -> Iterator[Problem]:
    """The first row whose year does not follow the one before it. `rows` have their indexes."""
    listed = list(rows)
    years = {row.year for _, row in listed}
    for (_, before), (index, row) in pairwise(listed):
        wanted = later(before.year)
        if row.year == wanted:
            continue
        if len(row.year) != len(wanted):
            fault = "Financial and calendar years cannot be mixed"
        elif row.year < wanted or wanted in years:
            fault = "The years are out of order"
        else:
            fault = f"{wanted} is missing"
        yield Problem(f"{table}/{index}/year", f"{fault}: {row.year} follows {before.year}.")
        return


def decision_problems(decided: str | None, rows: Sequence[Dated]) -> Iterator[Problem]:
    years = [row.year for row in rows]
    if decided and decided not in years:
        yield Problem("decision_year", f"This must be a year from {min(years)} to {max(years)}.")
