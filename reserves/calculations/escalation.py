"""Costs from other years' dollars, in those of one quarter."""

from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from reserves.calculations.price_index import Indexed, PriceIndex, dollars, in_words, read_quarter
from workings import Problem, Quantity, Result, Unit
from workings.conversion import is_money
from workings.units import FACTOR


class Cost(Row):
    cost: str = fields.text("Cost", "A fuel's price, a start cost or a tariff.")
    unit: str = fields.text("Unit", "Such as $, $/GJ or $/MWh.")
    amount: Quantity = fields.number(
        "Amount", Unit("", 2), "In that quarter's dollars.",
        measured_in=lambda row: str(row.get("unit") or ""), symbol="C",
    )  # fmt: skip
    quarter: str = fields.text(
        "Dollars of", "Such as Jun-2013. For a nominal year, its middle.", read=read_quarter
    )

    def rules(self) -> Iterator[Problem]:
        if not is_money(self.unit):
            yield Problem("unit", "This must be money, such as $, $/GJ or c/kWh.")


class EscalationInputs(Indexed):
    dollars_of: str = fields.text(
        "In the dollars of", "The quarter to bring every cost to, such as Jun-2014.",
        read=read_quarter,
    )  # fmt: skip
    costs: list[Cost] = fields.table(Cost, "Costs", "A row for each.", key=["cost"])

    def rules(self) -> Iterator[Problem]:
        return self.index_problems()


def calculate(inputs: EscalationInputs) -> Result:
    result, target = Result(), in_words(inputs.dollars_of)
    result.applies_to(dollars=dollars(inputs.dollars_of))
    index = PriceIndex(result, inputs)
    factors = {
        quarter: result.figure(
            f"factor/{quarter}",
            f"Escalation from {in_words(quarter)}",
            index.at(inputs.dollars_of) / index.at(quarter),
            FACTOR,
            symbol="k",
        )
        for quarter in sorted({row.quarter for row in inputs.costs})
    }
    rows = []
    for number, row in enumerate(inputs.costs):
        factor, places = factors[row.quarter], 6 if "km" in row.unit else 2
        cost = result.figure(
            f"cost/{row.cost}", row.cost, row.amount * factor, Unit(row.unit, places)
        )
        result.rebased.add(f"input/costs/{number}/amount")
        rows.append([row.cost, in_words(row.quarter), row.amount, factor, cost])
    for quarter, factor in list(factors.items())[-3:]:
        result.headline(factor)
        result.say(
            f"A cost in {in_words(quarter)} dollars is multiplied by ",
            factor,
            f" to be in {target} dollars.",
        )
    result.table(
        f"Costs in {target} dollars", ["Cost", "Dollars of", "Amount", "Factor", "Escalated"], rows
    )
    index.tabulate()
    return result
