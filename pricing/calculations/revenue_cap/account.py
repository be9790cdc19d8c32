"""The unders and overs account, which is trued up only beyond a materiality band."""

from collections.abc import Callable
from typing import Any

from pricing.calculations import ledger, period, terms
from pricing.calculations.corrections import FULLER_WORKINGS, REVENUE_CARRIED, in_force
from pricing.calculations.revenue_cap.inputs import TRUE_UP_LAG, CapYear, RevenueCapInputs
from workings import Expr, Quantity, Result, Series, absolute, square_root, when
from workings.units import DOLLARS

HEADINGS = [
    "Year", "Opening balance", "Actual revenue", "Over-recovery", "Interest", "Closing balance",
    "Materiality band", "Carried forward",
]  # fmt: skip
CARRYING = "Rolling forward carries these into the next period's revenue cap."
CARRYING_BEFORE = "In the next period's revenue cap, enter a true-up as that year's adjustment."
# The nominal WACC of a row of either table of years.
Waccs = Callable[[Any], Quantity]


class Account:
    """The banded account. The other two, in `cleared_accounts`, replace how a year closes."""

    def __init__(
        self, result: Result, inputs: RevenueCapInputs, wacc: Waccs = lambda row: row.wacc
    ) -> None:
        self._result, self._inputs, self._wacc = result, inputs, wacc
        self._interest: list[list[str | Quantity]] = []
        self._opening = inputs.opening_balance
        self._rows: list[list[str | Quantity]] = []
        self._bands: dict[str, Quantity] = {}
        self.closings: dict[str, Quantity] = {}
        # By the year in which each reaches prices, which may be after the period.
        self.true_ups: dict[str, Expr] = {}

    def true_up(self, row: CapYear, aar: Quantity) -> tuple[Expr | int, str]:
        """What a year's prices must return or recover, and a note on it."""
        owed = self.true_ups.get(row.year)
        if row.carried_true_up is not None:
            return terms.plus(row.carried_true_up, owed), ""
        if owed is None:
            source = period.later(row.year, -self._inputs.lag)
            return 0, f"The account has no balance for {source}."
        return owed, ""

    def close(self, position: int, allowed: Quantity) -> None:
        """Close a year, if it has actual revenue."""
        self._close(self._inputs.years, position, allowed)

    def close_open_years(self) -> None:
        for position, row in enumerate(self._inputs.open_years):
            self._close(self._inputs.open_years, position, row.allowed_revenue)

    def _close(self, years: list[Any], position: int, allowed: Quantity) -> None:
        result, opening = self._result, self._opening
        # A final year stands in for the one after it.
        row, following = years[position], years[min(position + 1, len(years) - 1)]
        if row.actual_revenue is None:
            return
        assert self._inputs.threshold is not None
        year, wacc, next_wacc = row.year, self._wacc(row), self._wacc(following)
        if in_force(FULLER_WORKINGS, self._inputs):
            over = ledger.row(result, "over_recovery", year, row.actual_revenue - allowed, "banded")
            earned = {
                "interest_on_opening": opening * next_wacc,
                "interest_on_recovery": over * (square_root(1 + wacc) * (1 + next_wacc) - 1),
            }
            rows = (ledger.row(result, name, year, each, "banded") for name, each in earned.items())
            self._interest.append([year, *rows])
        else:
            over = self._step(f"Over-recovery, {year}", row.actual_revenue - allowed, "V")
        closing = result.figure(
            f"closing_balance/{year}",
            f"Closing balance, {year}",
            over * square_root(1 + wacc) * (1 + next_wacc) + opening * (1 + next_wacc),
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

    def say(self) -> None:
        if self.closings:
            year, closing = list(self.closings.items())[-1]
            side = "over-recovered" if closing.value > 0 else "under-recovered"
            self._result.say(self._closed(year), closing, f" ({side})." if closing.value else ".")

    def _closed(self, year: str) -> str:
        return f"The account closed {year} at "

    def show(self) -> None:
        if not self._rows:
            return
        self._result.table(
            "Unders and overs account, in nominal dollars",
            HEADINGS,
            self._rows,
            note="Over-recovery is positive. A balance beyond the band is trued up two years on.",
        )
        if self._interest:
            headings = ["Year", "On the opening balance", "On the over-recovery"]
            self._result.table("Interest, in nominal dollars", headings, self._interest)
        self._show_carried(self._opening)
        self._chart()
        self._result.reading(
            "A year's over-recovery earns half a year's compound interest at that year's WACC, "
            "then a year's at the next year's. The period's final year uses its own for both."
        )
        self._result.reading("A balance exactly on the materiality band is carried forward.")

    def _show_carried(self, balance: Quantity | None) -> None:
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
        if last in self.closings and balance is not None:
            label = "Opening balance of the next period"
            carried.append(self._result.figure("carried_balance", label, balance, DOLLARS))
        if carried:
            self._result.table(
                "Carried into the next period, in nominal dollars",
                ["Item", "Amount"],
                ([figure.label, figure] for figure in carried),
                note=CARRYING if in_force(REVENUE_CARRIED, self._inputs) else CARRYING_BEFORE,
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
