"""Each year's CPI change, as every cap takes it: its own, the index's, or a forecast."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from determinations.core.inputs import fields
from pricing.calculations import cpi, terms
from workings import Expr, Problem, Quantity, Result


def index_field() -> Any:
    return fields.table(
        cpi.IndexNumber,
        "Consumer price index",
        "Quarterly index numbers: typed, or the ABS workbook or RBA table G1 as published.",
        key=["quarter"],
        default=[],
        reader=cpi.read_files,
        formats=("cpi",),
    )


def method_field(default: str | None = cpi.USUAL_METHOD) -> Any:
    help = "December on December, June on June, or a calendar year's quarters on the last's."
    blank = "" if default else " Left blank, December."
    return fields.choice("CPI method", help + blank, cpi.METHODS, default=default)


def forecast_field() -> Any:
    help = "Stands in for indicative years until their index is added."
    return terms.cpi_change(help, None, "Forecast CPI change")


class Indexation(NamedTuple):
    numbers: cpi.Index
    forecast: Quantity | None = None
    decided: str = ""

    def takes_forecast(self, year: str) -> bool:
        indicative = year > self.decided
        return self.forecast is not None and indicative and self.numbers.is_unpublished(year)

    def problems(self, path: str, year: str) -> Iterator[Problem]:
        """For a year that has no CPI change of its own."""
        if (missing := self.numbers.missing(year)) and not self.takes_forecast(year):
            yield Problem(
                path,
                f"{year} needs the index for {terms.listed([cpi.named(q) for q in missing], 8)}. "
                "Add to the consumer price index, or give a forecast CPI change.",
            )

    def change(self, result: Result, year: str, own: Quantity | None = None) -> Quantity | None:
        """The year's figure, or None if nothing gives one."""
        formula: Expr
        if own is not None:
            formula, note = own, "The year's own figure overrides the index."
        elif not self.numbers.missing(year):
            formula, note = self.numbers.change(year), self.numbers.reading
        elif self.forecast is not None and self.takes_forecast(year):
            formula, note = self.forecast, "A forecast, until the index reaches this year."
        else:
            return None
        name, label = f"cpi_change/{year}", f"CPI change, {year}"
        return result.figure(name, label, formula, terms.RATE, symbol="ΔCPI", note=note, year=year)

    def warn_if_overridden(self, result: Result, year: str, own: Quantity | None) -> None:
        if own is not None and not self.numbers.missing(year):
            result.warn(f"{year} uses its own CPI change, although the index covers it.")

    def warn_if_a_forecast(self, result: Result, typed: Mapping[Any, Quantity | None]) -> None:
        """A forecast typed for the whole period is still there when its year is decided."""
        others = [change for year, change in typed.items() if year != self.decided]
        own = typed.get(self.decided)
        if (
            own is not None
            and not own.link
            and own.value
            in [change.value for change in (*others, self.forecast) if change is not None]
        ):
            result.warn(
                f"The CPI change typed for {self.decided} is the same as another year's or the "
                "forecast. Check that it is the actual one."
            )
