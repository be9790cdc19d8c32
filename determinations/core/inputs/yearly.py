"""The yearly series: a table with a row for each year, in order."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from determinations.core.inputs.table_spec import ParsedRows
from marketdata.years import Year
from workings import Problem


class Dated(Protocol):
    @property
    def year(self) -> str: ...


YearRow = TypeVar("YearRow", bound=Dated)


class Yearly(ParsedRows, Generic[YearRow]):
    """Declare one with `fields.yearly`. Its rows have a `year`."""

    @property
    def years(self) -> list[Year]:
        return [Year(row.year) for row in self]

    def at(self, year: str, lag: int = 0) -> YearRow | None:
        """The row of the year `lag` before `year`, if there is one."""
        wanted = Year(year).later(-lag)
        return next((row for row in self if row.year == wanted), None)

    def problems(self, table: str) -> list[Problem]:
        """The first year that is missing or out of order, under the table's input name."""
        return list(sequence_problems(table, enumerate(self)))


def sequence_problems(table: str, rows: Iterable[tuple[int, Dated]]) -> Iterator[Problem]:
    """The first row whose year does not follow the one before it. `rows` have their indexes."""
    listed = list(rows)
    years = {row.year for _, row in listed}
    for (_, before), (index, row) in pairwise(listed):
        wanted = Year(before.year).later()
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
