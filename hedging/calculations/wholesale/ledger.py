"""Each simulation's cost per MWh from its totals, traced so that it stays live in Excel."""

from dataclasses import dataclass

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.totals import Totals
from hedging.calculations.wholesale.volumes import Volumes
from workings import Expr, Quantity, Result, Unit
from workings.result import Columns
from workings.units import HOURS, MWH, PER_MWH, WHOLE_DOLLARS

PAYOUTS = {
    "base": "The sum of price × hours over the quarter.",
    "peak": "The sum of price × hours over the quarter's peak periods.",
    "cap": "The sum of price above the strike × hours over the quarter.",
}


@dataclass
class Ledger:
    """Columns with a row for each simulation."""

    block: Columns
    energy: Quantity
    hedged: Quantity
    unhedged: Quantity
    # By quarter, then product: the fixed side of 1 MW of the contract, less its payout.
    net: dict[str, dict[str, Expr]]


def contract_hours(result: Result, totals: Totals) -> Volumes:
    hours = {}
    for quarter, counts in totals.hours.items():
        flat = result.found(
            f"Hours, {quarter}",
            counts["base"],
            HOURS,
            how="From the calendar.",
            symbol="H",
            rests_on=[],
        )
        how = "07:00 to 22:00 on weekdays that are not holidays."
        peak = result.found(
            f"Peak hours, {quarter}", counts["peak"], HOURS, how=how, symbol="Hp", rests_on=[]
        )
        hours[quarter] = {"base": flat, "peak": peak, "cap": flat}
    return hours


def open_ledger(
    result: Result, market: Market, totals: Totals, volumes: Volumes, hours: Volumes
) -> Ledger:
    block = result.block("Totals for each simulation", "Simulation", market.simulations.names())
    energy = block.found("Energy", totals.energy, MWH, how="The sum of load × hours.", symbol="E")
    how = "The sum of price × load × hours."
    spot = block.found("Spot cost", totals.spot_cost, WHOLE_DOLLARS, how=how, symbol="S")
    net: dict[str, dict[str, Expr]] = {quarter: {} for quarter in volumes}
    cost: Expr = spot
    for quarter in volumes:
        traded = [product for product in PRODUCTS if product in market.prices[quarter]]
        for product in traded:
            payout = block.found(
                f"{product.capitalize()} contract payout, {quarter}",
                totals.payout[quarter][product],
                Unit("$/MW", 0),
                how=PAYOUTS[product],
                symbol=f"R{product[0]}",
            )
            net[quarter][product] = (
                market.prices[quarter][product] * hours[quarter][product] - payout
            )
        first, *rest = (volumes[quarter][product] * net[quarter][product] for product in traded)
        label = f"Net contract payments, {quarter}"
        cost += block.step(label, sum(rest, start=first), WHOLE_DOLLARS, symbol="N")
    hedged = block.step("Hedged cost", cost / energy, PER_MWH, symbol="C")
    unhedged = block.step("Unhedged cost", spot / energy, PER_MWH, symbol="U")
    return Ledger(block, energy, hedged, unhedged, net)
