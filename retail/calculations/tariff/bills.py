"""A typical customer's bill for a year, and the costs that it is made of."""

from collections import defaultdict
from dataclasses import dataclass

from retail.calculations.tariff.inputs import GST, MARGIN, SUPPLY, RetailInputs
from retail.calculations.tariff.rates import ENERGY, ENVIRONMENTAL, NETWORK, RETAIL, Rate, Rates
from retail.calculations.tariff.rows import MONTHLY, Customer
from retail.calculations.terms import CENTS, KWH
from workings import Expr, Quantity, Result, constant, greatest, least, total
from workings.units import DOLLARS

YEAR_DAYS = constant(365, "days in a common year")


@dataclass
class Bill:
    total: Quantity
    # These add up to it. Empty where some rate's costs are not known.
    parts: dict[str, Quantity]


def charges_of(inputs: RetailInputs, rows: list[Customer]) -> list[tuple[str, str]]:
    """Each tariff and charge that these rows of one customer are billed for."""
    keys = [(tariff, SUPPLY) for tariff in dict.fromkeys(row.tariff for row in rows)]
    for row in rows:
        blocks = (use.period for use in inputs.usage_of(row.tariff) if use.block_of == row.period)
        keys += [(row.tariff, name) for name in (row.period, *blocks)]
    return keys


def bill(
    result: Result,
    inputs: RetailInputs,
    rows: list[Customer],
    rates: Rates,
    *,
    previous: bool = False,
) -> Bill:
    customer = rows[0].customer
    prefix, whose = ("previous_", f"{customer}, last year") if previous else ("", customer)
    amounts: dict[tuple[str, str], Expr] = {(row.tariff, SUPPLY): rates.days for row in rows}
    for row in rows:
        found = _amounts(result, inputs, row, rates.days, whose)
        amounts |= {(row.tariff, name): amount for name, amount in found.items()}
    lines = [(rates.of[key], amount) for key, amount in amounts.items()]
    charged = total(_dollars(rate, amount * rate.price) for rate, amount in lines)
    label = f"Bill before GST, {whose}"
    before = result.figure(f"{prefix}bill_before_gst/{customer}", label, charged, DOLLARS)
    whole = result.figure(
        f"{prefix}bill/{customer}", f"Annual bill, {whose}", before * (1 + rates.gst), DOLLARS
    )
    if any(rate.costs is None for rate, _ in lines):
        return Bill(whole, {})

    def part(name: str, formula: Expr) -> Quantity:
        label = f"{name} in the bill, {whose}"
        return result.figure(f"{prefix}bill_part/{customer}/{name}", label, formula, DOLLARS)

    spelling, costs = _spellings(inputs), defaultdict(list)
    for rate, amount in lines:
        for name, cost in (rate.costs or {}).items():
            costs[spelling[name.casefold()]].append(_dollars(rate, amount * cost))
    parts = {name: part(name, total(costs[name])) for name in spelling.values() if name in costs}
    parts[MARGIN] = part(MARGIN, before - total(parts.values()))
    return Bill(whole, parts | {GST: part(GST, whole - before)})


def part_names(inputs: RetailInputs) -> list[str]:
    return [*_spellings(inputs).values(), MARGIN, GST]


def _spellings(inputs: RetailInputs) -> dict[str, str]:
    """A fixed cost named as a usage cost is, such as Network, is one part of the bill with it."""
    names = [NETWORK, ENERGY, ENVIRONMENTAL, RETAIL]
    names += [row.cost for row in inputs.fixed] + [row.cost for row in inputs.previous_fixed]
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(name.casefold(), name)
    return first


def _dollars(rate: Rate, amount: Expr) -> Expr:
    return amount / CENTS if rate.price.unit.symbol.startswith("c") else amount


def _amounts(
    result: Result, inputs: RetailInputs, row: Customer, days: Quantity, whose: str
) -> dict[str, Expr]:
    """What each charge of a row is billed on, with use taken to be even through the year."""
    tariff = inputs.structure(row.tariff)
    charge = next(charge for charge in tariff.charges if charge.name == row.period)
    months, in_season = tariff.season(charge)
    if row.kw is not None:
        spans = _months(months, days) if charge.unit == MONTHLY else _days(in_season, days)
        return {row.period: row.kw * spans}
    assert row.kwh is not None
    usage = inputs.usage_of(row.tariff)
    starts = {
        u.period: u.above_kwh for u in usage if u.block_of == row.period and u.above_kwh is not None
    }
    if not starts:
        return {row.period: row.kwh}
    billed = _days(in_season, days)
    # In order of threshold, which is a choice that their values make.
    ordered = sorted(starts, key=lambda name: starts[name].value)
    limits = [starts[name] * billed for name in ordered]
    amounts: dict[str, Expr] = {}
    for name, low, high in zip(
        [row.period, *ordered], [None, *limits], [*limits, None], strict=True
    ):
        used = row.kwh if high is None else least(row.kwh, high)
        used = used if low is None else greatest(used - low, 0)
        amounts[name] = result.step(f"Use in {name}, {row.tariff}, {whose}", used, KWH, symbol="Q")
    return amounts


def _days(count: int, days: Quantity) -> Expr:
    return days if count == 365 else days * constant(count, "days in its season") / YEAR_DAYS


def _months(count: int, days: Quantity) -> Expr:
    """A year has all of its months, whether it has 365 days or 366."""
    months = constant(count, "months in its season")
    return months * (least(days / YEAR_DAYS, 1) + greatest(days - 366, 0) / YEAR_DAYS)
