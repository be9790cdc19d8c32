"""A buyer's annual cost. The public quote page and the price's own quote share these formulas."""

from workings import Expr
from workings.expressions import Operand


def fixed_share(fixed_annual: Expr, cap_mw: Operand, system_requirement_mw: Operand) -> Expr:
    return fixed_annual * cap_mw / system_requirement_mw


def variable_cost(average_liability_mw: Expr, variable_price: Operand, hours: Operand) -> Expr:
    return average_liability_mw * variable_price * hours
