"""The price of a quoted service: escalated labour, contractors and materials."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.yearly import Yearly
from marketdata.years import Year
from pricing.calculations import carried, indexation, terms
from pricing.calculations.corrections import FULLER_WORKINGS, in_force
from pricing.calculations.cpi import USUAL_METHOD, Index, IndexNumber, base_problems
from pricing.calculations.indexation import Indexation
from workings import Expr, Problem, Quantity, Result, Series, Unit, least, product, total
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

ESCALATOR = Unit("", 6)


class Escalation(Row):
    year: Year = fields.year("Year", "A year since the labour rates were set, such as 2020-21.")
    cpi_change: Quantity | None = terms.cpi_change("Left blank, it is taken from the index.", None)
    x: Quantity = terms.x_factor("Negative where labour costs rise faster than the CPI.")


class Labour(Row):
    role: str = fields.text("Role", "Who does the work.")
    rate: Quantity = fields.number(
        "Rate", Unit("$/hour", 2), "As approved, before escalation.", ge=0, symbol="r"
    )
    hours: Quantity = fields.number("Time", Unit("hours", 1), "Time on the job.", ge=0, symbol="h")


def _share(label: str, help: str, symbol: str) -> Any:
    return fields.number(label, PERCENT, help, default=None, ge=0, le=3, symbol=symbol)


class QuotedServiceInputs(Inputs):
    escalation: Yearly[Escalation] = fields.yearly(
        Escalation, "Escalation", "A row for each year since the rates were set, in order.",
        default=[],
    )  # fmt: skip
    labour: list[Labour] = fields.table(
        Labour, "Labour", "A row for each role.", key=["role"], unique=False
    )
    labour_on_cost: Quantity = fields.number(
        "Labour on-cost", PERCENT, "On-costs, fleet and overheads, as a share of labour.",
        default="0", ge=0, le=3, symbol="k",
    )  # fmt: skip
    contractor: Quantity = terms.amount("Contractor services", "Passed on at cost.", "C", ge=0)
    materials: Quantity = terms.amount("Materials", "At cost, before the on-cost.", "M", ge=0)
    materials_on_cost: Quantity = fields.number(
        "Materials on-cost", PERCENT, "Storage, logistics and overheads, as a share of materials.",
        default="0", ge=0, le=3, symbol="m",
    )  # fmt: skip
    contractor_escalation: Quantity | None = fields.number(
        "Contractor escalation", PERCENT, "The rise in their rates since they were set.",
        default=None, symbol="e",
    )  # fmt: skip
    contractor_on_cost: Quantity | None = _share(
        "Contractor on-cost", "Overheads, as a share of contractor services.", "c"
    )
    fleet: Quantity | None = terms.optional_amount("Fleet", "Vehicles and plant.", "V", ge=0)
    fleet_on_cost: Quantity | None = _share("Fleet on-cost", "Overheads, as a share of fleet.", "v")
    other_costs: Quantity | None = terms.optional_amount("Other costs", "At cost.", "O", ge=0)
    margin: Quantity | None = _share("Margin", "A share of all the costs.", "g")
    tax: Quantity | None = _share(
        "Tax", "Income tax, as a share of the costs and the margin. It is not GST.", "τ"
    )
    capped: bool | None = terms.optional_flag(
        "Held to a cap", "Yes if the price is the lower of its cost and a cap."
    )
    cap: Quantity | None = terms.optional_amount(
        "Cap", "The most that may be charged this year.", "P̄", ge=0, this_year=True
    )
    cpi: list[IndexNumber] = indexation.index_field()
    cpi_method: str | None = indexation.method_field(None)
    carried_over: list[carried.Carried] = carried.field()

    @cached_property
    def indexation(self) -> Indexation:
        return Indexation(Index(self.cpi, self.cpi_method or USUAL_METHOD))

    def rules(self) -> Iterator[Problem]:
        yield from self.escalation.problems("escalation")
        for index, row in enumerate(self.escalation):
            path = f"escalation/{index}/cpi_change"
            if row.cpi_change is None:
                yield from (
                    self.indexation.problems(path, row.year)
                    if self.cpi
                    else [Problem(path, NEEDED)]
                )
        if self.capped and self.cap is None:
            yield Problem("cap", "This is needed, since the price is held to a cap.")
        elif self.capped is False and self.cap is not None:
            yield Problem("cap", "Clear this, or say that the price is held to a cap.")
        if self.fleet_on_cost is not None and self.fleet is None:
            yield Problem("fleet", "This is needed, since it has an on-cost.")
        yield from base_problems(self.cpi)


def calculate(inputs: QuotedServiceInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=max(inputs.escalation.years, default=""))
    costs = [
        result.step(f"Labour cost {number}, {row.role}", row.rate * row.hours, DOLLARS)
        for number, row in enumerate(inputs.labour, 1)
    ]
    changes = [_cpi_change(result, inputs, row) for row in inputs.escalation]
    factors = [
        result.step(f"Escalation, {row.year}", (1 + change) * (1 - row.x), ESCALATOR)
        for row, change in zip(inputs.escalation, changes, strict=True)
    ]
    direct = result.step("Labour at the approved rates", total(costs), DOLLARS, symbol="D")
    escalator = result.step("Escalation of labour", product(factors), ESCALATOR, symbol="E")
    escalated = direct * escalator * (1 + inputs.labour_on_cost)
    labour = result.figure("labour", "Labour, with on-cost", escalated, DOLLARS, symbol="L")
    stocked = inputs.materials * (1 + inputs.materials_on_cost)
    materials = result.figure("materials", "Materials, with on-cost", stocked, DOLLARS, symbol="M")
    parts = [labour, _contractor(result, inputs), materials]
    parts += _further_parts(result, inputs, parts)
    formula, limits = terms.plus(*parts), []
    if inputs.cap is not None:
        limits = [result.figure("cost", "Cost before the cap", formula, DOLLARS), inputs.cap]
        formula = least(*limits)
        result.reading("The price is the lower of its cost and the cap.")
    price = result.figure("price", "Price", formula, DOLLARS)
    result.headline(price)
    result.say("The price is ", price, ", in nominal dollars and excluding GST.")
    rows = ([part.label, part] for part in [*parts, *limits, price])
    result.table("Price, in nominal dollars", ["Part", "Amount"], rows)
    names = [part.label for part in parts]
    result.chart(
        "What makes up the price", "Part", "Amount (nominal dollars)",
        [Series("Amount", names, parts, "bar")],
    )  # fmt: skip
    _show_labour(result, inputs, costs, changes, factors)
    if factors and in_force(FULLER_WORKINGS, inputs):
        _show_rates(result, inputs, factors)
    # Once labour escalates, its approved rates rightly stay as they are.
    carried.doubt_unchanged(result, inputs, inputs.carried_over, ["rate"] if factors else [])
    return result


def _cpi_change(result: Result, inputs: QuotedServiceInputs, row: Escalation) -> Quantity:
    inputs.indexation.warn_if_overridden(result, row.year, row.cpi_change)
    change = (
        inputs.indexation.change(result, row.year) if row.cpi_change is None else row.cpi_change
    )
    assert change is not None
    return change


def _raised(amount: Expr, *shares: Quantity | None) -> Expr:
    for share in shares:
        amount = amount if share is None else amount * (1 + share)
    return amount


def _contractor(result: Result, inputs: QuotedServiceInputs) -> Quantity:
    raised = _raised(inputs.contractor, inputs.contractor_escalation, inputs.contractor_on_cost)
    if raised is inputs.contractor:
        return inputs.contractor
    return result.figure("contractor", "Contractors, as charged", raised, DOLLARS, symbol="C")


def _further_parts(
    result: Result, inputs: QuotedServiceInputs, costs: list[Quantity]
) -> list[Quantity]:
    parts = []
    if inputs.fleet is not None:
        fleet = _raised(inputs.fleet, inputs.fleet_on_cost)
        parts.append(result.figure("fleet", "Fleet, with on-cost", fleet, DOLLARS, symbol="V"))
    if inputs.other_costs is not None:
        parts.append(inputs.other_costs)
    for name, label, share in (("margin", "Margin", inputs.margin), ("tax", "Tax", inputs.tax)):
        if share is not None:
            formula = share * total([*costs, *parts])
            parts.append(result.figure(name, f"{label} charged", formula, DOLLARS))
    return parts


def _show_labour(
    result: Result,
    inputs: QuotedServiceInputs,
    costs: list[Quantity],
    changes: list[Quantity],
    factors: list[Quantity],
) -> None:
    result.table(
        "Labour, before escalation and on-cost",
        ["Role", "Rate", "Time", "Cost"],
        ([r.role, r.rate, r.hours, cost] for r, cost in zip(inputs.labour, costs, strict=True)),
    )
    if not factors:
        result.reading("No years of escalation are given, so labour is at the approved rates.")
        return
    rows = zip(inputs.escalation, changes, factors, strict=True)
    result.table(
        "Escalation of labour",
        ["Year", "CPI change", "X factor", "Factor"],
        ([row.year, change, row.x, factor] for row, change, factor in rows),
    )
    if inputs.contractor_escalation is None:
        result.reading("Only labour escalates. Contractors and materials are at current cost.")
    if inputs.cpi:
        result.reading(inputs.indexation.numbers.reading)


def _show_rates(result: Result, inputs: QuotedServiceInputs, factors: list[Quantity]) -> None:
    """A role in several rows may have several rates, so it has no one figure."""
    years, roles, rows = inputs.escalation.years, [row.role for row in inputs.labour], []
    for row in (row for row in inputs.labour if roles.count(row.role) == 1):
        rates = [row.rate]
        for year, factor in zip(years, factors, strict=True):
            name, label = f"rate/{row.role}/{year}", f"Rate, {row.role}, {year}"
            rates.append(result.figure(name, label, rates[-1] * factor, row.rate.unit, year=year))
        rows.append([row.role, *rates])
    if rows:
        result.table("Labour rates, before on-cost", ["Role", "As approved", *years], rows)
