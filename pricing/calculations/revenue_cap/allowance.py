"""Each year's allowed revenue, built on the year before."""

from collections.abc import Sequence
from typing import NamedTuple

from marketdata.years import Year
from pricing.calculations import cpi, period, terms
from pricing.calculations.corrections import INDEXED_REVENUE
from pricing.calculations.revenue_cap.account import Account
from pricing.calculations.revenue_cap.inputs import TRUE_UP_LAG, CapYear, RevenueCapInputs
from workings import Expr, Quantity, Result, Series
from workings.scope import NOMINAL
from workings.units import DOLLARS


class Allowance(NamedTuple):
    row: CapYear
    cpi_change: Quantity | None
    x: Quantity
    aar: Quantity
    true_up: Quantity
    tar: Quantity
    charge: Quantity | None


def calculate(inputs: RevenueCapInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    account = Account(result, inputs)
    account.close_open_years()
    allowances: list[Allowance] = []
    for position, row in enumerate(inputs.years):
        before = allowances[-1].aar if allowances else None
        allowances.append(_allowance(result, inputs, row, before, account))
        account.close(position, allowances[-1].tar)
    _show_decision(result, inputs, next(a for a in allowances if a.row.year == inputs.decided))
    if account.closings:
        year, closing = list(account.closings.items())[-1]
        side = "over-recovered" if closing.value > 0 else "under-recovered"
        result.say(
            f"The account closed {year} at ", closing, f" ({side})." if closing.value else "."
        )
    _show_years(result, inputs, allowances)
    result.reading(cpi.READINGS[inputs.cpi_method])
    account.show()
    _warn(result, inputs, allowances)
    result.offer(
        "cpi_changes", ({"year": a.row.year, "cpi_change": a.cpi_change} for a in allowances[1:])
    )
    return result


def _allowance(
    result: Result,
    inputs: RevenueCapInputs,
    row: CapYear,
    before: Quantity | None,
    account: Account,
) -> Allowance:
    def figure(name: str, label: str, formula: Expr | int, symbol: str, note: str = "") -> Quantity:
        name, label = f"{name}/{row.year}", f"{label}, {row.year}"
        return result.figure(name, label, formula, DOLLARS, symbol=symbol, note=note, year=row.year)

    change = _cpi_change(result, inputs, row)
    x = inputs.x if row.x is None else row.x
    if before is None:
        base = _first_revenue(result, inputs)
    else:
        assert change is not None
        base = before * (1 + change) * (1 - x)
    aar = figure("aar", "Adjusted annual revenue", base * (1 + row.s), "AAR")
    source = period.later(row.year, -TRUE_UP_LAG)
    note = "" if row.year in account.true_ups else f"The account has no balance for {source}."
    owed: Expr | int = account.true_ups.get(row.year, 0)
    if row.carried_true_up is not None:
        owed, note = (
            row.carried_true_up + owed if row.year in account.true_ups else row.carried_true_up,
            "",
        )
    true_up = figure("true_up", "True-up", owed, "T", note)
    allowed = aar + row.incentive + row.adjustment + true_up + row.pass_through
    tar = figure("tar", "Total allowable revenue", allowed, "TAR")
    charge = terms.charge(result, row.year, tar, row.volume_kwh)
    return Allowance(row, change, x, aar, true_up, tar, charge)


def _first_revenue(result: Result, inputs: RevenueCapInputs) -> Expr:
    """In the first year's own dollars, if it is linked in another's and the CPI allows."""
    revenue, first = inputs.first_year_revenue, inputs.years[0]
    if revenue.scope.year not in ("", first.year):
        result.record.doubts["year/first_year_revenue"] = (
            f"The first year's revenue is linked to a figure for {revenue.scope.year}, and the "
            f"period starts in {first.year}."
        )
    if not (base := Year(revenue.scope.base_year)):
        return revenue
    if base.start == first.year.start:
        result.rebased.add(revenue.id)
        return revenue
    growth = inputs.index.growth(base, first.year)
    if first.cpi_change is not None and base.start == first.year.start - 1:
        growth = 1 + first.cpi_change
    if growth is None or INDEXED_REVENUE.name in inputs.surroundings.uncorrected:
        return revenue
    result.rebased.add(revenue.id)
    reading = (
        f"The first year's revenue is in real {base} dollars, and is indexed to {first.year} by "
        "the CPI that the cap uses for each of those years."
    )
    result.reading(reading)
    label = f"First year's revenue, in {first.year} dollars"
    return result.step(label, revenue * growth, DOLLARS, symbol="AR", note=reading)


def _cpi_change(result: Result, inputs: RevenueCapInputs, row: CapYear) -> Quantity | None:
    """None only in the first year, whose revenue needs none."""
    formula: Expr
    if row.cpi_change is not None:
        formula, note = row.cpi_change, "The year's own figure overrides the index."
    elif not inputs.index.missing(row.year):
        formula, note = inputs.index.change(row.year), cpi.READINGS[inputs.cpi_method]
    elif inputs.forecast_cpi is not None and inputs.takes_forecast(row.year):
        formula, note = inputs.forecast_cpi, "A forecast, until the index reaches this year."
    else:
        return None
    name, label = f"cpi_change/{row.year}", f"CPI change, {row.year}"
    return result.figure(name, label, formula, terms.RATE, symbol="ΔCPI", note=note, year=row.year)


def _show_decision(result: Result, inputs: RevenueCapInputs, decided: Allowance) -> None:
    """The decided year again, under names with no year, so that links to it last the period."""
    row = decided.row
    parts = {
        "allowed_revenue": ("Allowed revenue", decided.tar),
        "charge": ("Charge", decided.charge),
        "cpi_change": ("CPI change", decided.cpi_change),
        "x": ("X factor", decided.x),
        "s": ("S factor", row.s),
        "pass_through": ("Pass-through", row.pass_through),
        "true_up": ("True-up", decided.true_up),
    }
    figures = {
        name: result.figure(name, f"{label} this year", part, part.unit, symbol=part.symbol)
        for name, (label, part) in parts.items()
        if part is not None
    }
    rows = ([parts[name][0], figure] for name, figure in figures.items())
    result.table(f"Decision for {row.year}, in nominal dollars", ["Figure", "Value"], rows)
    allowed = figures["allowed_revenue"]
    result.headline(allowed)
    result.say(f"Allowed revenue for {row.year} is ", allowed, ", in nominal dollars.")
    if "charge" in figures:
        result.headline(figures["charge"])
        result.say("The charge is ", figures["charge"], ", excluding GST.")


def _show_years(result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]) -> None:
    def dated(allowance: Allowance) -> list[str]:
        return [allowance.row.year, period.status(allowance.row.year, inputs.decided)]

    terms.table(
        result,
        "Allowed revenue, in nominal dollars",
        ["Year", "Status", "Adjusted annual revenue", "Incentive", "Adjustment", "True-up",
         "Pass-through", "Total allowable revenue", "Charge"],
        [
            [*dated(a), a.aar, a.row.incentive, a.row.adjustment, a.true_up, a.row.pass_through,
             a.tar, a.charge]
            for a in allowances
        ],
        note="An indicative year will change with the CPI and the account.",
    )  # fmt: skip
    terms.table(
        result,
        "Escalation",
        ["Year", "Status", "CPI change", "X factor", "S factor"],
        [[*dated(a), a.cpi_change, a.x if i else None, a.row.s] for i, a in enumerate(allowances)],
        note="The first year's revenue moves only with its S factor.",
    )
    names = [period.chart_label(a.row.year, inputs.decided) for a in allowances]
    series = [Series("Total allowable revenue", names, [a.tar for a in allowances], "bar")]
    if allowances[0].row.actual_revenue is not None:
        actual = [a.row.actual_revenue for a in allowances]
        series.append(Series("Actual revenue", names, actual, "bar"))
    series.append(Series("Adjusted annual revenue", names, [a.aar for a in allowances]))
    result.chart("Allowed revenue", "Year", "Revenue (nominal dollars)", series)


def _warn(result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]) -> None:
    for position, allowance in enumerate(allowances):
        year = allowance.row.year
        if allowance.row.cpi_change is not None and not inputs.index.missing(year):
            result.warn(f"{year} uses its own CPI change, although the index covers it.")
        if year <= inputs.decided and inputs.awaits_true_up(position):
            source = period.later(year, -TRUE_UP_LAG)
            result.warn(f"{year} has no true-up, because {source} has no actual revenue.")
        if allowance.tar.value <= 0:
            result.warn(f"Allowed revenue for {year} is not positive. Check its adjustments.")
