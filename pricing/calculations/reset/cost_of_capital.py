"""The allowed rate of return: equity by the CAPM, and debt by a ten-year trailing average."""

from collections.abc import Iterator
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata.years import Year
from pricing.calculations import carried, period
from pricing.calculations.terms import RATE
from workings import Expr, Problem, Quantity, Result, Series, Unit, constant, total
from workings.units import PERCENT

TRAILING_YEARS = 10
MOST_HELD = 15
HEADINGS = ["Year", "Status", "Prevailing rate", "Return on debt", "WACC", "Real WACC"]


class DebtYear(Row):
    year: Year = fields.year("Year", "A regulatory year, such as 2025-26.")
    rate: Quantity = fields.number(
        "Prevailing rate",
        RATE,
        "The benchmark yield over that year's averaging period.",
        symbol="d",
    )


def gearing() -> Any:
    return fields.number("Gearing", PERCENT, "Debt as a share of the RAB.", ge=0, le=1, symbol="G")


def inflation() -> Any:
    return fields.number("Inflation", RATE, "Expected, for each year of the period.", symbol="π")


class CostOfCapitalInputs(Inputs):
    risk_free: Quantity = fields.number(
        "Risk-free rate", RATE, "Nominal, and fixed for the period.", symbol="rf"
    )
    equity_beta: Quantity = fields.number(
        "Equity beta", Unit("", 2), "From the rate of return instrument.", ge=0, le=5, symbol="β"
    )
    market_risk_premium: Quantity = fields.number(
        "Market risk premium", RATE, "From the rate of return instrument.", ge=0, symbol="MRP"
    )
    gearing: Quantity = gearing()
    inflation: Quantity = inflation()
    debt: Yearly[DebtYear] = fields.yearly(
        DebtYear, "Cost of debt", "A row for each year. The first stands in for all earlier years."
    )
    last_year: Year | None = fields.year(
        "Last year of the period",
        "Years after the table hold its latest return on debt, until their own rates are known.",
        default=None,
    )
    decision_year: Year | None = period.decision_year("the last year with a rate")
    carried_over: list[carried.Carried] = carried.field()

    @property
    def years(self) -> list[Year]:
        latest = self.debt[-1].year
        held = (self.last_year or latest).start - latest.start
        return [*self.debt.years, *(latest.later(count) for count in range(1, held + 1))]

    @property
    def decided(self) -> str:
        version = self.surroundings.year
        return self.decision_year or (version if version in self.years else self.debt[-1].year)

    def rules(self) -> Iterator[Problem]:
        if faults := self.debt.problems("debt"):
            yield from faults
            return
        latest = self.debt[-1].year
        if self.last_year and self.last_year not in map(latest.later, range(MOST_HELD + 1)):
            message = f"This must be a year from {latest} to {latest.later(MOST_HELD)}."
            yield Problem("last_year", message)
        elif self.decided not in self.debt.years:
            yield Problem("debt", f"This needs a rate for {self.decided}, the year being decided.")


def calculate(inputs: CostOfCapitalInputs) -> Result:
    result = Result()
    result.applies_to(year=inputs.decided)
    result.record.last_year = inputs.years[-1]
    capm = inputs.risk_free + inputs.equity_beta * inputs.market_risk_premium
    equity = result.figure("return_on_equity", "Return on equity", capm, RATE, symbol="Re")
    rates = [row.rate for row in inputs.debt]
    debts: list[Quantity] = []
    waccs: list[Quantity] = []
    rows = []
    for position, year in enumerate(inputs.years):

        def figure(name: str, label: str, formula: Expr, symbol: str, y: str = year) -> Quantity:
            return result.figure(
                f"{name}/{y}", f"{label}, {y}", formula, RATE, symbol=symbol, year=y
            )

        known = position < len(rates)
        average = _trailing_average(rates[: position + 1]) if known else debts[-1]
        debts.append(figure("return_on_debt", "Return on debt", average, "Rd"))
        weighted = inputs.gearing * debts[-1] + (1 - inputs.gearing) * equity
        waccs.append(figure("wacc", "WACC", weighted, "w"))
        real = figure("real_wacc", "Real WACC", (1 + waccs[-1]) / (1 + inputs.inflation) - 1, "r")
        rate = rates[position] if known else None
        rows.append([year, period.status(year, inputs.decided), rate, debts[-1], waccs[-1], real])
    now = inputs.years.index(Year(inputs.decided))
    result.headline(waccs[now], equity)
    result.say(
        f"The nominal WACC for {inputs.decided} is ", waccs[now], ", from a return on equity of ",
        equity, " and on debt of ", debts[now], ".",
    )  # fmt: skip
    result.table("Rates of return", HEADINGS, rows, note="All are nominal but the last.")
    fixed = [
        equity,
        result.figure("gearing", "Gearing for the period", inputs.gearing, PERCENT, symbol="G"),
        result.figure("inflation", "Expected inflation", inputs.inflation, RATE, symbol="π"),
    ]
    result.table("Fixed for the period", ["Figure", "Value"], ([f.label, f] for f in fixed))
    _chart(result, inputs, debts, waccs)
    result.reading(
        "The return on debt is the mean of the ten prevailing rates up to each year. The first "
        "rate stands in for earlier years, and the latest mean for later ones."
    )
    carried.doubt_unchanged(result, inputs, inputs.carried_over)
    offered = zip(inputs.years, waccs, debts, strict=True)
    result.offer("rates", ({"year": y, "wacc": w, "return_on_debt": d} for y, w, d in offered))
    return result


def _trailing_average(rates: list[Quantity]) -> Expr:
    window: list[Expr] = [*rates[-TRAILING_YEARS:]]
    if (short := TRAILING_YEARS - len(window)) > 0:
        window[0] = window[0] * constant(short + 1, "years at the first rate")
    return total(window) / constant(TRAILING_YEARS, "years")


def _chart(
    result: Result, inputs: CostOfCapitalInputs, debts: list[Quantity], waccs: list[Quantity]
) -> None:
    names = [period.chart_label(year, inputs.decided) for year in inputs.years]
    prevailing = [row.rate for row in inputs.debt] + [None] * (len(names) - len(inputs.debt))
    series = [
        Series("WACC", names, waccs),
        Series("Return on debt", names, debts),
        Series("Prevailing rate", names, prevailing, "points"),
    ]
    result.chart("The WACC and the cost of debt", "Year", "Nominal rate (%)", series)
