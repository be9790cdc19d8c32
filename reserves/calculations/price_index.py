"""A city's consumer price index by quarter, carried on at a forecast rate past its last."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import pairwise

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Inputs, Row
from marketdata.dates import read_month
from marketdata.formats.cpi import ALL_GROUPS_AUSTRALIA, CITIES, CPI
from marketdata.spelling import parse_quarter
from marketdata.years import Year
from reserves.calculations.corrections import RESERVE_CAUTIONS, applies
from workings import Problem, Quantity, Refusal, Result, Unit, constant
from workings.scope import real
from workings.units import PERCENT

INDEX = Unit("", 1)
PLACES = {name.lower(): name for name in (*CITIES, "Australia")}
MONTHS = ("March", "June", "September", "December")
# A new reference base cuts the index by far more than prices have ever fallen.
LEAST_RATIO = Decimal("0.9")
# A typed index draws a warning if it rises by more than this a year, or falls over this many years.
MOST_RISE, LONGEST_FALL = Decimal("0.25"), 3


def read_quarter(text: str) -> str:
    """`2014-Q2`, from that or from its last month, such as Jun-2014."""
    month = str(read_month(text) or "")
    if month[5:7] in ("03", "06", "09", "12"):
        return f"{month[:4]}-Q{int(month[5:7]) // 3}"
    return parse_quarter(text)


def later(quarter: str, count: int) -> str:
    year, index = divmod(_number(quarter) + count, 4)
    return f"{year}-Q{index + 1}"


def _number(quarter: str) -> int:
    return 4 * int(quarter[:4]) + int(quarter[-1]) - 1


def _years_between(first: str, last: str) -> Decimal:
    return Decimal(_number(last) - _number(first)) / 4


def in_words(quarter: str) -> str:
    return f"{MONTHS[int(quarter[-1]) - 1]} {quarter[:4]}"


def dollars(quarter: str) -> str:
    """The basis of amounts in a quarter's dollars, which is that of its financial year."""
    return real(Year.financial(int(later(quarter, -2)[:4])))


class IndexNumber(Row):
    quarter: str = fields.text("Quarter", "Such as 2014-Q2 or Jun-2014.", read=read_quarter)
    index: Quantity = fields.number("Index", INDEX, "All groups.", gt=0, symbol="CPI")


class Indexed(Inputs):
    cpi: list[IndexNumber] | Data = fields.table(
        IndexNumber, "Consumer price index", "Type the quarters needed, or upload the ABS's table.",
        key=["quarter"], default=[], bulk=True, formats=("cpi",),
    )  # fmt: skip
    city: str | None = fields.choice(
        "City", "Whose index it is. Left blank, Perth's.", PLACES, default=None
    )
    forecast_inflation: Quantity | None = fields.number(
        "Forecast inflation", PERCENT, "A year, to carry the index past its last quarter.",
        default=None, symbol="f",
    )  # fmt: skip

    @property
    def place(self) -> str:
        return PLACES[self.city or "perth"]

    def index_steps(self) -> Iterator[tuple[int, IndexNumber, IndexNumber]]:
        """Each typed row's place, the row of the latest quarter before it, and the row itself."""
        typed = [] if isinstance(self.cpi, Data) else self.cpi
        ordered = sorted(enumerate(typed), key=lambda item: item[1].quarter)
        return ((index, before, row) for (_, before), (index, row) in pairwise(ordered))

    def index_problems(self) -> Iterator[Problem]:
        for index, before, row in self.index_steps():
            if row.index.value < LEAST_RATIO * before.index.value:
                yield Problem(
                    f"cpi/{index}/index",
                    f"This is far below {in_words(before.quarter)}'s {before.index}, so the two "
                    "seem to be on different reference bases. Take them from one release.",
                )


class PriceIndex:
    def __init__(self, result: Result, inputs: Indexed) -> None:
        self._result, self._inputs = result, inputs
        self._used: dict[str, Quantity] = {}
        cpi = inputs.cpi
        self._given: Mapping[str, Quantity | Decimal] = (
            self._read(cpi) if isinstance(cpi, Data) else {r.quarter: r.index for r in cpi}
        )
        if applies(RESERVE_CAUTIONS, inputs):
            self._warn_of_unlikely_steps()

    def _warn_of_unlikely_steps(self) -> None:
        for _, before, row in self._inputs.index_steps():
            years = _years_between(before.quarter, row.quarter)
            ratio = row.index.value / before.index.value
            if ratio > (1 + MOST_RISE) ** max(years, Decimal(1)) or (
                ratio < 1 and years > LONGEST_FALL
            ):
                self._result.warn(
                    f"The index goes from {before.index} in {in_words(before.quarter)} to "
                    f"{row.index} in {in_words(row.quarter)}. Check both numbers, and that they "
                    "have the same reference base."
                )

    def _read(self, data: Data) -> dict[str, Quantity | Decimal]:
        place = self._inputs.place
        series = [CITIES[place]] if place in CITIES else ALL_GROUPS_AUSTRALIA
        if data.options.get("series", series[0]) not in series:
            message = f"These files were read for the series {data.options['series']}"
            raise Refusal(f"{message}, and {place}'s is {series[0]}.", "city")
        frame = (data.read(CPI, series=series[0]) if place in CITIES else data.read(CPI)).frame
        rows = zip(frame["quarter"], frame["index"], strict=True)
        return {f"{month[:4]}-Q{int(month[5:]) // 3}": Decimal(index) for month, index in rows}

    def at(self, quarter: str) -> Quantity:
        if quarter not in self._used:
            self._used[quarter] = self._level(quarter)
        return self._used[quarter]

    def _level(self, quarter: str) -> Quantity:
        label, last = f"{self._inputs.place} CPI, {in_words(quarter)}", max(self._given, default="")
        if isinstance(given := self._given.get(quarter), Quantity):
            return given
        if given is not None:
            return self._result.found(label, given, INDEX, how="Read from the file.", symbol="CPI")
        if not last or quarter < last:
            raise Refusal(f"The index for the {in_words(quarter)} quarter is needed.", "cpi")
        if (rate := self._inputs.forecast_inflation) is None:
            message = f"The index ends at {in_words(last)}, so this is needed to reach"
            raise Refusal(f"{message} {in_words(quarter)}.", "forecast_inflation")
        years = constant(_years_between(last, quarter), "years on")
        forecast = self.at(last) * (1 + rate) ** years
        return self._result.step(f"{label}, forecast", forecast, INDEX, symbol="CPI")

    def tabulate(self) -> None:
        rows = [
            [in_words(quarter), "Published" if quarter in self._given else "Forecast", index]
            for quarter, index in sorted(self._used.items())
        ]
        if rows:
            self._result.table(f"{self._inputs.place} CPI", ["Quarter", "Standing", "Index"], rows)
