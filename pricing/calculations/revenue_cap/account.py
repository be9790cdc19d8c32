"""The unders and overs account, which is trued up only beyond a materiality band."""

from typing import Any

from pricing.calculations import period, terms
from pricing.calculations.corrections import REVENUE_CARRIED
from pricing.calculations.revenue_cap.inputs import TRUE_UP_LAG, RevenueCapInputs
from workings import Expr, Quantity, Result, Series, absolute, square_root, when
from workings.units import DOLLARS

HEADINGS = [
    "Year", "Opening balance", "Actual revenue", "Over-recovery", "Interest", "Closing balance",
    "Materiality band", "Carried forward",
]  # fmt: skip
CARRYING = "Rolling forward carries these into the next period's revenue cap."
CARRYING_BEFORE = "In the next period's revenue cap, enter a true-up as that year's adjustment."


class Account:
    def __init__(self, result: Result, inputs: RevenueCapInputs) -> None:
        self._result, self._inputs = result, inputs
        self._opening = inputs.opening_balance
        self._rows: list[list[str | Quantity]] = []
        self._bands: dict[str, Quantity] = {}
        self.closings: dict[str, Quantity] = {}
        # By the year in which each reaches prices, which may be after the period.
        self.true_ups: dict[str, Expr] = {}

    def close(self, position: int, allowed: Quantity) -> None:
        """Close a year, if it has actual revenue."""
        self._close(self._inputs.years, position, allowed)

    def close_open_years(self) -> None:
        for position, row in enumerate(self._inputs.open_years):
            self._close(self._inputs.open_years, position, row.allowed_revenue)

    def _close(self, years: list[Any], position: int, allowed: Quantity) -> None:
        result, opening = self._result, self._opening
        row, following = (years + years[-1:])[position : position + 2]
        if row.actual_revenue is None:
            return
        assert row.wacc is not None and following.wacc is not None
        year = row.year
        over = self._step(f"Over-recovery, {year}", row.actual_revenue - allowed, "V")
        closing = result.figure(
            f"closing_balance/{year}",
            f"Closing balance, {year}",
            over * square_root(1 + row.wacc) * (1 + following.wacc)
            + opening * (1 + following.wacc),
            DOLLARS,
            symbol="K",
            year=year,
        )
        interest = self._step(f"Interest, {year}", closing - over - opening)
        band = self._step(f"Materiality band, {year}", self._inputs.threshold * allowed, "M")
        material = absolute(closing).above(band)
        self.true_ups[period.later(year, TRUE_UP_LAG)] = when(material, -closing, 0)
        self._opening = self._step(f"Carried forward, {year}", when(material, 0, closing), "O")
        self.closings[year], self._bands[year] = closing, band
        self._rows.append(
            [year, opening, row.actual_revenue, over, interest, closing, band, self._opening]
        )

    def _step(self, label: str, formula: Expr, symbol: str = "") -> Quantity:
        return self._result.step(label, formula, DOLLARS, symbol=symbol)

    def show(self) -> None:
        if not self._rows:
            return
        self._result.table(
            "Unders and overs account, in nominal dollars",
            HEADINGS,
            self._rows,
            note="Over-recovery is positive. A balance beyond the band is trued up two years on.",
        )
        self._show_carried()
        self._chart()
        self._result.reading(
            "A year's over-recovery earns half a year's compound interest at that year's WACC, "
            "then a year's at the next year's. The period's final year uses its own for both."
        )
        self._result.reading("A balance exactly on the materiality band is carried forward.")

    def _show_carried(self) -> None:
        last = self._inputs.years[-1].year
        carried = [
            self._result.figure(
                f"carried_true_up/{year}",
                f"True-up carried into {year}",
                formula,
                DOLLARS,
                year=year,
            )
            for year, formula in self.true_ups.items()
            if year > last
        ]
        if last in self.closings:
            label = "Opening balance of the next period"
            carried.append(self._result.figure("carried_balance", label, self._opening, DOLLARS))
        if carried:
            before = REVENUE_CARRIED.name in self._inputs.surroundings.uncorrected
            self._result.table(
                "Carried into the next period, in nominal dollars",
                ["Item", "Amount"],
                ([figure.label, figure] for figure in carried),
                note=CARRYING_BEFORE if before else CARRYING,
            )

    def _chart(self) -> None:
        years = list(self.closings)
        lower = [self._step(f"Lower edge of the band, {y}", -self._bands[y]) for y in years]
        style = terms.limit_style(len(years))
        self._result.chart(
            "The account against its materiality band",
            "Year",
            "Balance (nominal dollars)",
            [
                Series("Closing balance", years, self.closings.values(), "bar"),
                Series("Returned above", years, self._bands.values(), style),
                Series("Recovered below", years, lower, style),
            ],
        )
