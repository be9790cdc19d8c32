"""A buyer's annual cost at a published price. Nothing is stored."""

from decimal import Decimal
from typing import Any, NamedTuple

from fcas import prices
from fcas.calculations.price.quote import fixed_share, variable_cost
from fcas.calculations.rules import shown
from fcas.inputs import QuoteInputs, read
from workings import Refusal
from workings.expressions import as_expr
from workings.units import MW


class Quote(NamedTuple):
    price: prices.Price
    asked: QuoteInputs
    system_requirement_mw: Decimal
    fixed: Decimal
    variable: Decimal

    @property
    def total(self) -> Decimal:
        return self.fixed + self.variable


def quote(raw: Any) -> Quote:
    asked, offered = read(QuoteInputs, raw), prices.quotable()
    if not offered:
        raise Refusal("No safety-net price has been published yet.")
    price = prices.named(asked.price, offered) if asked.price else offered[0]
    given = asked.system_requirement_mw
    system = price.value("system_requirement_mw") if given is None else given.value
    if system is None:
        raise Refusal(
            "None is published with this price, so give it here.", "system_requirement_mw"
        )
    if asked.cap_mw.value > system:
        raise Refusal(f"This is above the system requirement, {shown(system, MW)}.", "cap_mw")
    terms = price.terms()
    fixed = fixed_share(as_expr(terms["fixed_annual"]), asked.cap_mw, system)
    variable = variable_cost(asked.average_liability_mw, terms["variable_price"], terms["hours"])
    return Quote(price, asked, system, fixed.value, variable.value)
