"""From each simulation's totals to the cost per MWh, traced so that it stays live in Excel."""

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.wholesale import charts
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.totals import Totals, reduce
from hedging.calculations.wholesale.volumes import Volumes, hedge_volumes
from workings import Expr, Quantity, Result, Unit, greatest, least, mean, percentile, total
from workings.result import Columns
from workings.units import COUNT, FACTOR, HOURS, MWH, PER_MWH, WHOLE_DOLLARS

PAYOUTS = {
    "base": "The sum of price × hours over the quarter.",
    "peak": "The sum of price × hours over the quarter's peak periods.",
    "cap": "The sum of price above the strike × hours over the quarter.",
}


def calculate(inputs: WholesaleInputs) -> Result:
    result = Result()
    market = inputs.market()
    totals = reduce(market, float(inputs.cap_strike))
    volumes = hedge_volumes(result, inputs, market)
    hours = _contract_hours(result, totals)

    block = result.block("Totals for each simulation", "Simulation", market.simulations.names())
    energy = block.found("Energy", totals.energy, MWH, how="The sum of load × hours.", symbol="E")
    how = "The sum of price × load × hours."
    spot = block.found("Spot cost", totals.spot_cost, WHOLE_DOLLARS, how=how, symbol="S")
    payments = [_payments(block, q, market, totals, volumes, hours) for q in volumes]
    hedged = block.step("Hedged cost", sum(payments, start=spot) / energy, PER_MWH, symbol="C")
    unhedged = block.step("Unhedged cost", spot / energy, PER_MWH, symbol="U")

    wec = result.figure(
        "wec", "Wholesale energy cost", percentile(hedged, inputs.percentile), PER_MWH
    )
    exposed = result.figure(
        "unhedged", "Cost with no contracts", percentile(unhedged, inputs.percentile), PER_MWH
    )
    spread = [
        result.figure("wec_mean", "Mean hedged cost", mean([hedged]), PER_MWH),
        result.figure("wec_min", "Lowest hedged cost", least(hedged), PER_MWH),
        result.figure("wec_max", "Highest hedged cost", greatest(hedged), PER_MWH),
    ]
    how = "The number of simulations costed."
    count = result.found("Simulations", len(totals.energy), COUNT, how=how, name="simulations")
    result.headline(wec)
    result.say("The wholesale energy cost (WEC) is ", wec, ".")
    result.say(
        "The hedged load costs no more than that in ", inputs.percentile, " of ", count,
        " simulations. With no contracts the same percentile is ", exposed, ".",
    )  # fmt: skip
    result.reading(f"Caps are sized on the highest load in the {inputs.cap_basis}.")
    result.note(f"The profile costed is {market.profile}.")
    result.table("Cost", ["Measure", "Cost"], [[q.label, q] for q in [wec, *spread, exposed]])
    _contract_tables(result, market, volumes, hours, energy)
    charts.hedged_against_unhedged(result, hedged, unhedged)
    charts.contract_volumes(result, volumes)
    charts.average_day(result, market, volumes)
    return result


def _contract_hours(result: Result, totals: Totals) -> Volumes:
    hours = {}
    for quarter, counts in totals.hours.items():
        flat = result.found(
            f"Hours, {quarter}", counts["base"], HOURS, how="From the calendar.", symbol="H"
        )
        how = "07:00 to 22:00 on weekdays that are not holidays."
        peak = result.found(f"Peak hours, {quarter}", counts["peak"], HOURS, how=how, symbol="Hp")
        hours[quarter] = {"base": flat, "peak": peak, "cap": flat}
    return hours


def _payments(
    block: Columns, quarter: str, market: Market, totals: Totals, volumes: Volumes, hours: Volumes
) -> Expr:
    terms = []
    for product in PRODUCTS:
        payout = block.found(
            f"{product.capitalize()} contract payout, {quarter}",
            totals.payout[quarter][product],
            Unit("$/MW", 0),
            how=PAYOUTS[product],
            symbol=f"R{product[0]}",
        )
        fixed = market.prices[quarter][product] * hours[quarter][product]
        terms.append(volumes[quarter][product] * (fixed - payout))
    formula = sum(terms[1:], start=terms[0])
    return block.step(f"Net contract payments, {quarter}", formula, WHOLE_DOLLARS, symbol="N")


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
