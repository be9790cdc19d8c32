"""Each tariff's rates, this year from its costs and last year as they were determined."""

from dataclasses import dataclass, field

from retail.calculations.tariff.inputs import SUPPLY, RetailInputs
from retail.calculations.tariff.rows import PRICE, PreviousUsage, TariffRow, Usage
from retail.calculations.terms import CENTS, PER_DAY, PER_KWH, TO_CENTS_A_KWH, rounded
from workings import Expr, Quantity, Result, Unit, absolute, total, when
from workings.units import DAYS, DOLLARS, FACTOR

NETWORK, ENERGY, ENVIRONMENTAL, RETAIL = "Network", "Energy", "Environmental", "Retail"


@dataclass
class Rate:
    """`costs` are in the rate's own unit, by name, and None where they are not known."""

    price: Quantity
    costs: dict[str, Expr] | None
    with_gst: Quantity | None = None


@dataclass
class Rates:
    """One year's, by tariff and then charge."""

    days: Quantity
    gst: Quantity
    of: dict[tuple[str, str], Rate] = field(default_factory=dict)


def this_year(result: Result, inputs: RetailInputs) -> Rates:
    rates = Rates(inputs.days, inputs.gst)

    def add(
        sort: str, tariff: str, charge: str, formula: Expr, unit: Unit, costs: dict[str, Expr]
    ) -> None:
        path, label = _named(sort, tariff, charge)
        price = result.figure(
            f"{sort}/{path}",
            label,
            rounded(formula, inputs.places),
            _shown(inputs, unit),
            symbol="P",
        )
        taxed = result.figure(
            f"{sort}_with_gst/{path}",
            f"{label}, with GST",
            price * (1 + inputs.gst),
            _shown(inputs, unit, 1),
        )
        rates.of[tariff, charge] = Rate(price, costs, taxed)

    for row in inputs.tariffs:
        name, uplift = row.tariff, _uplift(result, inputs, row)
        fixed = _fixed_costs(result, inputs, name)
        daily = total(fixed.values()) * CENTS / inputs.days * uplift
        add("supply", name, SUPPLY, daily, PER_DAY, _by_day(fixed, inputs.days))
        for use in inputs.usage_of(name):
            cost = use.network + use.energy / TO_CENTS_A_KWH
            cost = cost if use.retail is None else cost + use.retail
            add("usage", name, use.period, cost * uplift, PER_KWH, _usage_costs(use))
        for demand in inputs.demand_of(name):
            costs: dict[str, Expr] = {NETWORK: demand.network}
            add(
                "demand",
                name,
                demand.charge,
                demand.network * uplift,
                Unit(demand.unit, PRICE.places),
                costs,
            )
    return rates


def last_year(result: Result, inputs: RetailInputs) -> Rates:
    gst = inputs.gst if inputs.previous_gst is None else inputs.previous_gst
    rates = Rates(_last_years_days(result, inputs), gst)

    def add(
        sort: str,
        tariff: str,
        charge: str,
        price: Expr | int,
        unit: Unit,
        costs: dict[str, Expr] | None,
    ) -> None:
        path, label = _named(sort, tariff, charge)
        figure = result.figure(
            f"previous_{sort}/{path}",
            f"{label}, last year",
            price,
            _shown(inputs, unit),
            symbol="P",
        )
        rates.of[tariff, charge] = Rate(figure, costs)

    for row in inputs.tariffs:
        name = row.tariff
        fixed = {r.cost: r.amount for r in inputs.previous_fixed if r.tariff == name}
        charged = bool(fixed) or any(r.tariff == name for r in inputs.fixed)
        usage = [r for r in inputs.previous_usage if r.tariff == name]
        if row.previous_supply is not None:
            costs = _by_day(fixed, rates.days) if fixed or not charged else None
            add("supply", name, SUPPLY, row.previous_supply, PER_DAY, costs)
        elif usage and not charged:
            add("supply", name, SUPPLY, 0, PER_DAY, {})
        periods = [use.period for use in inputs.usage_of(name)]
        for use in usage:
            if use.period in periods:
                add("usage", name, use.period, use.rate, PER_KWH, _usage_costs(use) or None)
            else:
                result.warn(f"Last year's rate for {name}, {use.period} has no period this year.")
        for demand in inputs.demand_of(name):
            if demand.previous_rate is not None:
                network = demand.previous_network
                costs = None if network is None else {NETWORK: network}
                add(
                    "demand",
                    name,
                    demand.charge,
                    demand.previous_rate,
                    Unit(demand.unit, PRICE.places),
                    costs,
                )
    return rates


def _last_years_days(result: Result, inputs: RetailInputs) -> Quantity:
    if inputs.previous_days is not None:
        return inputs.previous_days
    if not inputs.previous_usage:
        return inputs.days
    # No two years running have a leap day.
    days = when(absolute(inputs.days - 366).above(0), inputs.days, 365)
    return result.step("Days, last year", days, DAYS, symbol="d")


def _shown(inputs: RetailInputs, unit: Unit, more: int = 0) -> Unit:
    return unit if inputs.places is None else unit._replace(places=inputs.places + more)


def _named(sort: str, tariff: str, charge: str) -> tuple[str, str]:
    """The rest of a rate's figure name, and its label."""
    if sort == "supply":
        return tariff, f"Supply charge, {tariff}"
    return f"{tariff}/{charge}", f"{sort.capitalize()} rate, {tariff}, {charge}"


def _uplift(result: Result, inputs: RetailInputs, row: TariffRow) -> Quantity:
    uplift = 1 / (1 - row.margin) if inputs.margin_basis == "revenue" else 1 + row.margin
    uplift = uplift if row.adjustment is None else uplift * (1 + row.adjustment)
    label = f"Uplift on costs, {row.tariff}"
    return result.figure(f"uplift/{row.tariff}", label, uplift, FACTOR, symbol="U")


def _fixed_costs(result: Result, inputs: RetailInputs, tariff: str) -> dict[str, Quantity]:
    costs = {}
    for row in (row for row in inputs.fixed if row.tariff == tariff):
        amount = row.amount if row.daily is None else row.daily * inputs.days / CENTS
        assert amount is not None
        label = f"Fixed cost, {tariff}, {row.cost}"
        costs[row.cost] = result.figure(f"fixed/{tariff}/{row.cost}", label, amount, DOLLARS)
    return costs


def _by_day(fixed: dict[str, Quantity], days: Quantity) -> dict[str, Expr]:
    return {name: amount * CENTS / days for name, amount in fixed.items()}


def _usage_costs(row: Usage | PreviousUsage) -> dict[str, Expr]:
    if row.network is None or row.energy is None:
        return {}
    costs: dict[str, Expr] = {NETWORK: row.network, ENERGY: row.energy / TO_CENTS_A_KWH}
    if row.environmental is not None:
        costs[ENERGY] = (row.energy - row.environmental) / TO_CENTS_A_KWH
        costs[ENVIRONMENTAL] = row.environmental / TO_CENTS_A_KWH
    return costs if row.retail is None else costs | {RETAIL: row.retail}
