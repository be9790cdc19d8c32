"""A statement's lines, by billing week and by service, in cents that add up."""

from dataclasses import dataclass
from decimal import Decimal

from fcas.calculations.settlement.terms import INTERVALS_AN_HOUR
from fcas.calculations.settlement.totals import Week
from fcas.calculations.settlement.traced import Traced
from fcas.calculations.units import FINE_MWH
from marketdata.calendar import show_date
from marketdata.formats.liabilities import SERVICES
from workings import Expr, Quantity, Result, Unit, round_half_up, total
from workings.units import COUNT, DOLLARS

FLOATING = [f"{service} floating payment" for service in SERVICES.values()]
LINES = ["Fixed payment", "Variable payment", *FLOATING]
ROUNDING = (
    "Each line is the change in the running total rounded to cents, taken down each column in "
    "turn. So no line is out by more than a cent, and they add up to the rounded net amount."
)


@dataclass
class Amounts:
    """A week's payments before rounding, and the totals that they rest on, by terms."""

    name: str
    fixed: Quantity
    variable: Quantity
    floating: list[Quantity]
    counts: dict[str, Quantity]
    energy: dict[str, Quantity]


def summed(
    result: Result, label: str, rates: list[Expr], value: Decimal, unit: Unit, how: str
) -> Quantity:
    """A sum over five-minute intervals: from their hourly `rates` if traced, or else `value`."""
    if rates:
        return result.step(label, total(rates) / INTERVALS_AN_HOUR, unit)
    return result.found(label, value, unit, how=how)


def week_amounts(result: Result, week: Week, traced: list[Traced]) -> Amounts:
    name = f"week from {show_date(week.sunday)}"
    counts, energy, fixed, variable = {}, {}, [], []
    for terms, intervals, mwh in week.stretches:
        where = f"{name}, {terms.name}"
        counts[terms.name] = result.found(
            f"Intervals, {where}", intervals, COUNT, how="A count of the intervals settled."
        )
        mw: list[Expr] = [each.contract_quantity for each in traced if each.terms is terms]
        how = "The sum of each interval's MW ÷ 12."
        energy[terms.name] = summed(result, f"Contract quantity, {where}", mw, mwh, FINE_MWH, how)
        fixed.append(counts[terms.name] * terms.fixed_per_interval)
        variable.append(energy[terms.name] * terms.variable_price)
    how = "The sum of each interval's hedged quantity × spot price ÷ 12."
    rates = [[each.hedged[n] * each.price[n] for each in traced] for n in range(len(FLOATING))]
    return Amounts(
        name,
        result.step(f"Fixed payment, {name}", sum(fixed[1:], fixed[0]), DOLLARS),
        result.step(f"Variable payment, {name}", sum(variable[1:], variable[0]), DOLLARS),
        [
            summed(result, f"{line}, {name}", paid, dollars, DOLLARS, how)
            for line, paid, dollars in zip(FLOATING, rates, week.floating, strict=True)
        ],
        counts,
        energy,
    )


def statement(result: Result, weeks: list[Amounts]) -> Quantity:
    """Set out the statement, and return the amount that it comes to."""
    columns = _in_cents(result, weeks)
    rows = [list(lines) for lines in zip(*columns, strict=True)]
    nets = [
        result.step(f"Net amount, {week.name}", total(lines), DOLLARS)
        for week, lines in zip(weeks, rows, strict=True)
    ]
    totals = [
        result.step(f"{line}, total of the lines", total(column), DOLLARS)
        for line, column in zip(LINES, columns, strict=True)
    ]
    payable = result.figure("payable", "Amount payable by the buyer", total(nets), DOLLARS)
    body = [
        [week.name.removeprefix("week from "), *lines, net]
        for week, lines, net in zip(weeks, rows, nets, strict=True)
    ]
    result.table(
        "Statement",
        ["Billing week from Sunday", *LINES, "Net amount"],
        [*body, ["Total", *totals, payable]],
        f"The buyer pays a positive amount and receives a negative one. {ROUNDING}",
    )
    return payable


def _in_cents(result: Result, weeks: list[Amounts]) -> list[list[Quantity]]:
    signed: list[list[Expr]] = [[w.fixed, w.variable, *(-f for f in w.floating)] for w in weeks]
    columns: list[list[Quantity]] = [[] for _ in LINES]
    before: tuple[Quantity, Expr] | None = None
    for place, line in enumerate(LINES):
        for week, amounts in zip(weeks, signed, strict=True):
            label = f"{line}, {week.name}"
            so_far = before[0] + amounts[place] if before else amounts[place]
            running = result.step(f"Running total after: {label}", so_far, DOLLARS)
            rounded = round_half_up(running, 2)
            cents = rounded - before[1] if before else rounded
            columns[place].append(result.step(f"{label}, in cents", cents, DOLLARS))
            before = running, rounded
    return columns
