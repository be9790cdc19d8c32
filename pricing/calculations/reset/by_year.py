"""Figures that a reset has for every year, and tables with a column for each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from workings import Expr, Quantity, Result, Series
from workings.units import WHOLE_DOLLARS

RAB = {
    "opening_rab": "Opening RAB",
    "capex": "Net capex as entered",
    "indexation": "Inflation on the opening RAB",
    "depreciation": "Straight-line depreciation",
    "closing_rab": "Closing RAB",
}


class ByYear:
    """`labels` has each figure's label by its name. Years are added in order."""

    def __init__(self, result: Result, years: Sequence[str], labels: Mapping[str, str]) -> None:
        self.result, self.years, self._labels = result, years, labels
        self._figures: dict[str, list[Quantity]] = defaultdict(list)

    def __getitem__(self, name: str) -> list[Quantity]:
        return self._figures[name]

    def add(self, name: str, formula: Expr, note: str = "") -> Quantity:
        year = self.years[len(self[name])]
        label = f"{self._labels[name]}, {year}"
        self[name].append(
            self.result.figure(
                f"{name}/{year}", label, formula, WHOLE_DOLLARS, year=year, note=note
            )
        )
        return self[name][-1]

    def table(self, title: str, names: Sequence[str], note: str = "") -> None:
        rows = ([self._labels[name], *self[name]] for name in names if self[name])
        self.result.table(f"{title}, in nominal dollars", ["Item", *self.years], rows, note)

    def series(self, name: str) -> Series:
        return Series(self._labels[name], self.years, self[name], "bar")

    def show_rab(self) -> None:
        note = "Capex enters with half a year's return. Depreciation is taken off."
        self.table("The regulatory asset base", list(RAB), note)
        series = [self.series("opening_rab"), self.series("closing_rab")]
        self.result.chart(
            "The regulatory asset base", "Year", "RAB (nominal dollars)", series, places=0
        )
