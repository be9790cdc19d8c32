"""The price of a quoted service: escalated labour, contractors and materials."""

from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata.years import Year
from pricing.calculations import terms
from workings import Problem, Quantity, Result, Series, Unit, product, total
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

ESCALATOR = Unit("", 6)


class Escalation(Row):
    year: Year = fields.year("Year", "A year since the labour rates were set, such as 2020-21.")
    cpi_change: Quantity = terms.cpi_change("The change in the index for that year.")
    x: Quantity = terms.x_factor("Negative where labour costs rise faster than the CPI.")


class Labour(Row):
    role: str = fields.text("Role", "Who does the work.")
    rate: Quantity = fields.number(
        "Rate", Unit("$/hour", 2), "As approved, before escalation.", ge=0, symbol="r"
    )
    hours: Quantity = fields.number("Time", Unit("hours", 1), "Time on the job.", ge=0, symbol="h")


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

    def rules(self) -> Iterator[Problem]:
        yield from self.escalation.problems("escalation")


def calculate(inputs: QuotedServiceInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=max(inputs.escalation.years, default=""))
    costs = [
        result.step(f"Labour cost {number}, {row.role}", row.rate * row.hours, DOLLARS)
        for number, row in enumerate(inputs.labour, 1)
    ]
    factors = [
        result.step(f"Escalation, {row.year}", (1 + row.cpi_change) * (1 - row.x), ESCALATOR)
        for row in inputs.escalation
    ]
    direct = result.step("Labour at the approved rates", total(costs), DOLLARS, symbol="D")
    escalator = result.step("Escalation of labour", product(factors), ESCALATOR, symbol="E")
    escalated = direct * escalator * (1 + inputs.labour_on_cost)
    labour = result.figure("labour", "Labour, with on-cost", escalated, DOLLARS, symbol="L")
    stocked = inputs.materials * (1 + inputs.materials_on_cost)
    materials = result.figure("materials", "Materials, with on-cost", stocked, DOLLARS, symbol="M")
    price = result.figure("price", "Price", labour + inputs.contractor + materials, DOLLARS)
    result.headline(price)
    result.say("The price is ", price, ", in nominal dollars and excluding GST.")
    parts = [labour, inputs.contractor, materials]
    result.table(
        "Price, in nominal dollars", ["Part", "Amount"], ([p.label, p] for p in [*parts, price])
    )
    names = [part.label for part in parts]
    result.chart(
        "What makes up the price", "Part", "Amount (nominal dollars)",
        [Series("Amount", names, parts, "bar")],
    )  # fmt: skip
    _show_labour(result, inputs, costs, factors)
    return result


def _show_labour(
    result: Result, inputs: QuotedServiceInputs, costs: list[Quantity], factors: list[Quantity]
) -> None:
    result.table(
        "Labour, before escalation and on-cost",
        ["Role", "Rate", "Time", "Cost"],
        ([r.role, r.rate, r.hours, cost] for r, cost in zip(inputs.labour, costs, strict=True)),
    )
    if not factors:
        result.reading("No years of escalation are given, so labour is at the approved rates.")
        return
    result.table(
        "Escalation of labour",
        ["Year", "CPI change", "X factor", "Factor"],
        ([r.year, r.cpi_change, r.x, f] for r, f in zip(inputs.escalation, factors, strict=True)),
    )
    result.reading("Only labour escalates. Contractors and materials are at current cost.")
