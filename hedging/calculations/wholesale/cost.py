"""From each simulation's totals to the cost per MWh, traced so that it stays live in Excel."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.wholesale import charts, sampling
from hedging.calculations.wholesale.advice import advise
from hedging.calculations.wholesale.backtest import backtest
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.search import Costs
from hedging.calculations.wholesale.totals import Totals, reduce
from hedging.calculations.wholesale.volumes import Hedge, Volumes, hedge_by_rule
from workings import Expr, Quantity, Result, Unit, greatest, least, mean, percentile, total
from workings.result import Columns
from workings.units import COUNT, FACTOR, HOURS, MWH, PER_MWH, WHOLE_DOLLARS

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


def calculate(inputs: WholesaleInputs) -> Result:
    result, market = Result(), inputs.market
    totals, levels = reduce(market, float(inputs.cap_strike)), Levels(market)
    hedge = hedge_by_rule(result, inputs, list(totals.hours), levels)
    hours = _contract_hours(result, totals)
    ledger = _ledger(result, market, totals, hedge.volumes, hours)
    wec = _answer(result, inputs, ledger)
    _contract_tables(result, market, hedge.volumes, hours, ledger.energy)
    if hedge.top_ups:
        _obligations(result, inputs, hedge, hours, ledger, wec)
    charts.hedged_against_unhedged(result, ledger.hedged, ledger.unhedged)
    charts.contract_volumes(result, hedge.volumes)
    charts.average_day(result, market, hedge.volumes)
    if inputs.search != "none":
        advise(result, inputs, market, levels, Costs.of(market, totals))
    if inputs.actual:
        backtest(result, inputs, inputs.actual, hedge.volumes, ledger.hedged, ledger.unhedged)
    result.reading(f"Caps are sized on the highest load in the {inputs.cap_basis}.")
    result.note(f"The profile costed is {market.profile}.")
    if inputs.cap_strike.value != STRIKE and not inputs.contracts:
        result.warn(
            f"The simulation's cap prices are for a ${STRIKE} strike. Give futures prices here "
            f"for caps struck at {inputs.cap_strike}."
        )
    return result


def _contract_hours(result: Result, totals: Totals) -> Volumes:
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


def _ledger(
    result: Result, market: Market, totals: Totals, volumes: Volumes, hours: Volumes
) -> Ledger:
    block = result.block("Totals for each simulation", "Simulation", market.simulations.names())
    energy = block.found("Energy", totals.energy, MWH, how="The sum of load × hours.", symbol="E")
    how = "The sum of price × load × hours."
    spot = block.found("Spot cost", totals.spot_cost, WHOLE_DOLLARS, how=how, symbol="S")
    net: dict[str, dict[str, Expr]] = {quarter: {} for quarter in volumes}
    cost: Expr = spot
    for quarter in volumes:
        for product in PRODUCTS:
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
        first, *rest = (volumes[quarter][product] * net[quarter][product] for product in PRODUCTS)
        label = f"Net contract payments, {quarter}"
        cost += block.step(label, sum(rest, start=first), WHOLE_DOLLARS, symbol="N")
    hedged = block.step("Hedged cost", cost / energy, PER_MWH, symbol="C")
    unhedged = block.step("Unhedged cost", spot / energy, PER_MWH, symbol="U")
    return Ledger(block, energy, hedged, unhedged, net)


def _answer(result: Result, inputs: WholesaleInputs, ledger: Ledger) -> Quantity:
    hedged, share = ledger.hedged, inputs.percentile
    wec = result.figure("wec", "Wholesale energy cost", percentile(hedged, share), PER_MWH)
    bare = percentile(ledger.unhedged, share)
    exposed = result.figure("unhedged", "Cost with no contracts", bare, PER_MWH)
    spread = [
        result.figure("wec_mean", "Mean hedged cost", mean([hedged]), PER_MWH),
        result.figure("wec_min", "Lowest hedged cost", least(hedged), PER_MWH),
        result.figure("wec_max", "Highest hedged cost", greatest(hedged), PER_MWH),
    ]
    how = "The number of simulations costed."
    count = result.found("Simulations", len(hedged.values), COUNT, how=how, name="simulations")
    result.headline(wec)
    result.say("The wholesale energy cost (WEC) is ", wec, ".")
    result.say(
        "The hedged load costs no more than that in ", share, " of ", count,
        " simulations. With no contracts the same percentile is ", exposed, ".",
    )  # fmt: skip
    errors = []
    if len(hedged.values) > 1:
        costs, sets = np.array(hedged.values, dtype=np.float64), inputs.market.simulations.sets
        errors = sampling.report_error(result, costs, sets, float(share))
        result.say("The WEC's sampling error is ", errors[0], ".")
    rows = [[figure.label, figure] for figure in [wec, *errors, *spread, exposed]]
    result.table("Cost", ["Measure", "Cost"], rows)
    return wec


def _contract_tables(
    result: Result, market: Market, volumes: Volumes, hours: Volumes, energy: Quantity
) -> None:
    names = [product.capitalize() for product in PRODUCTS]
    result.table(
        "Contracts",
        ["Quarter", *(f"{name} volume" for name in names), *(f"{name} price" for name in names)],
        [[q, *volumes[q].values(), *(market.prices[q][p] for p in PRODUCTS)] for q in volumes],
    )
    mean_energy = result.step("Mean energy", mean([energy]), MWH, symbol="E")
    proportions = [
        result.figure(
            f"proportion/{product}",
            f"{product.capitalize()} contracts as a proportion of energy",
            total(volumes[q][product] * hours[q][product] for q in volumes) / mean_energy,
            FACTOR,
        )
        for product in PRODUCTS
    ]
    result.table(
        "Cover", ["Product", "Contract MWh over mean energy"], zip(names, proportions, strict=True)
    )


def _obligations(
    result: Result,
    inputs: WholesaleInputs,
    hedge: Hedge,
    hours: Volumes,
    ledger: Ledger,
    wec: Quantity,
) -> None:
    first, *rest = (mw * ledger.net[quarter]["cap"] for quarter, mw in hedge.top_ups.items())
    without = ledger.hedged - sum(rest, start=first) / ledger.energy
    column = ledger.block.step("Hedged cost without the obligation", without, PER_MWH)
    label = "WEC without the obligation"
    before = result.figure("wec_by_rule", label, percentile(column, inputs.percentile), PER_MWH)
    cost = result.figure("obligation_cost", "Change in the WEC", wec - before, PER_MWH)
    result.say("The Retailer Reliability Obligation changes the WEC by ", cost, ".")
    rows = []
    for quarter, mw in hedge.top_ups.items():
        paid = mw * inputs.market.prices[quarter]["cap"] * hours[quarter]["cap"]
        label = f"Premium on the caps added, {quarter}"
        premium = result.figure(f"top_up_premium/{quarter}", label, paid, WHOLE_DOLLARS)
        rows.append([quarter, hedge.required[quarter], mw, premium])
    headings = ["Quarter", "Cover required", "Caps added", "Their premium"]
    result.table("Caps for the Retailer Reliability Obligation", headings, rows)
    result.table(
        "Cost of the Retailer Reliability Obligation",
        ["Measure", "Cost"],
        [[figure.label, figure] for figure in (before, wec, cost)],
        note="Caps pay most in the dearest simulations, so adding them can lower the WEC.",
    )
