"""The consumer price index: its quarters, its reference base and its change over a year."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Row
from determinations.core.inputs.table_spec import Rows
from marketdata import spelling
from marketdata.errors import ReadError
from pricing.calculations.period import start_of
from workings import Expr, Problem, Quantity, Refusal, Unit, total

USUAL_METHOD = "december-quarter"
METHODS = {
    "december-quarter": "December quarter",
    "four-quarter": "Four quarters",
    "june-quarter": "June quarter",
}
READINGS = {
    "december-quarter": "The CPI change is the December quarter before the year over the December "
    "quarter before that.",
    "four-quarter": "The CPI change is the four quarters of the calendar year before the year "
    "over the four before those.",
    "june-quarter": "The CPI change is the June quarter of the calendar year before the one in "
    "which the year starts, over the June quarter before that.",
}
MONTHS = {3: "March", 6: "June", 9: "September", 12: "December"}
# A new reference base has cut the index by 30% or more. Prices have not fallen by 10% in a year
# since the 1930s, nor risen by 20% since the 1950s.
LOWEST_RATIO, HIGHEST_RATIO = Decimal("0.9"), Decimal("1.2")


def parse_quarter(text: str) -> str:
    """A quarter by its last month, from `2019-12`, `Dec-19`, `2019-Q4` or a date in that month."""
    year, month = _year_and_month(spelling.tidy(text))
    if month not in MONTHS or not spelling.FIRST_YEAR <= year <= spelling.LAST_YEAR:
        raise ReadError(
            f"{spelling.quoted(text)} is not a quarter. Name one by its last month: the December "
            "quarter of 2019 is 2019-12. A monthly index cannot be used."
        )
    return f"{year}-{month:02}"


def _year_and_month(text: str) -> tuple[int, int]:
    if match := re.fullmatch(r"(\d{4})[-/](\d\d?)", text, re.ASCII):
        return int(match[1]), int(match[2])
    for pattern in ("%b %Y", "%B %Y", "%b %y"):
        with suppress(ValueError):
            day = datetime.strptime(text.replace("-", " "), pattern)
            return day.year, day.month
    with suppress(ReadError):
        year, quarter = spelling.parse_quarter(text).split("-Q")
        return int(year), 3 * int(quarter)
    with suppress(ReadError):
        day = spelling.parse_stamp(text)
        return day.year, day.month
    return 0, 0


class IndexNumber(Row):
    quarter: str = fields.text(
        "Quarter", "By its last month: 2019-12 or Dec-2019.", read=parse_quarter
    )
    index: Quantity = fields.number(
        "Index", Unit("", 1), "All groups, weighted average of eight capital cities.",
        gt=0, symbol="CPI",
    )  # fmt: skip
    base: str | None = fields.text(
        "Reference base", "The period in which the index is 100, such as 2011-12.", default=None
    )


def read_files(data: Data) -> list[Raw]:
    """Rows from the ABS's or the RBA's files, or from a plain table with this input's columns."""
    from marketdata.formats.cpi import CPI  # It loads pandas, which typed rows do not need.

    try:
        frame = data.read(CPI).frame
    except Refusal:
        tables = data.tables()
        if any(map(CPI.recognises, tables)):
            raise
        return Rows(row=IndexNumber, label="", help="", key=[]).from_tables(tables)
    return [{name: cell for name, cell in row.items() if cell} for row in frame.to_dict("records")]


def named(quarter: str) -> str:
    return f"the {MONTHS[int(quarter[5:])]} quarter of {quarter[:4]} ({quarter})"


class Index:
    def __init__(self, rows: Sequence[IndexNumber], method: str) -> None:
        self._numbers = {row.quarter: row.index for row in rows}
        self._months = {"four-quarter": list(MONTHS), "june-quarter": [6]}.get(method, [12])
        self.reading = READINGS[method]

    def _quarters(self, year: str, back: int) -> list[str]:
        return [f"{start_of(year) - back}-{month:02}" for month in self._months]

    def missing(self, year: str) -> list[str]:
        needed = self._quarters(year, 2) + self._quarters(year, 1)
        return [quarter for quarter in needed if quarter not in self._numbers]

    def is_unpublished(self, year: str) -> bool:
        """Whether the index stops short of this year's quarters, as opposed to having a gap."""
        missing = self.missing(year)
        return bool(missing) and missing[-1] > max(self._numbers, default="")

    def change(self, year: str) -> Expr:
        return self._level(year, 1) / self._level(year, 2) - 1

    def growth(self, base: str, year: str) -> Expr | None:
        """From one year's dollars to another's, or None if the index lacks either year."""
        needed = self._quarters(base, 1) + self._quarters(year, 1)
        if all(quarter in self._numbers for quarter in needed):
            return self._level(year, 1) / self._level(base, 1)
        return None

    def _level(self, year: str, back: int) -> Expr:
        numbers = [self._numbers[quarter] for quarter in self._quarters(year, back)]
        return total(numbers) if numbers[1:] else numbers[0]


def base_problems(rows: Sequence[IndexNumber]) -> Iterator[Problem]:
    """Two reference bases, whether they are stated or show only as a leap in the index."""
    ordered = sorted(enumerate(rows), key=lambda item: item[1].quarter)
    stated = [(index, row) for index, row in ordered if row.base]
    for (_, before), (index, row) in pairwise(stated):
        if _base_key(before) != _base_key(row):
            yield Problem(
                f"cpi/{index}/base",
                f"{row.quarter} has the reference base {row.base} and {before.quarter} has "
                f"{before.base}. Index numbers on two bases cannot be divided: take them all from "
                "one release.",
            )
            return
    for (_, before), (index, row) in pairwise(ordered):
        within_a_year = row.quarter <= f"{start_of(before.quarter) + 1}{before.quarter[4:]}"
        plausible = LOWEST_RATIO <= row.index.value / before.index.value <= HIGHEST_RATIO
        if within_a_year and not plausible:
            yield Problem(
                f"cpi/{index}/index",
                f"The index goes from {before.index} in {before.quarter} to {row.index} in "
                f"{row.quarter}, so these seem to be on two reference bases. Take them all from "
                "one release.",
            )


def _base_key(row: IndexNumber) -> str:
    return re.sub(r"\W", "", (row.base or "").partition("=")[0]).casefold()
