"""The steps from simulations to the wholesale energy cost, in order."""

import numpy as np

from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.corrections import MORE_CAUTIONS, applies
from hedging.calculations.wholesale import charts, sampling
from hedging.calculations.wholesale.advice import advise
from hedging.calculations.wholesale.backtest import backtest
from hedging.calculations.wholesale.cautions import caution, query
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.ledger import Ledger, contract_hours, open_ledger
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.obligations import report_obligations
from hedging.calculations.wholesale.periods import divide_wec
from hedging.calculations.wholesale.search import Costs
from hedging.calculations.wholesale.totals import reduce
from hedging.calculations.wholesale.volumes import Volumes, hedge_by_rule
from marketdata.calendar import quarters_between, year_span
from marketdata.years import Year
from workings import Quantity, Refusal, Result, greatest, least, mean, percentile, total
from workings.scope import NOMINAL
from workings.units import COUNT, FACTOR, MWH, PER_MWH


def calculate(inputs: WholesaleInputs) -> Result:
    result, market = Result(), inputs.market
    result.applies_to(dollars=NOMINAL, year=_year(market), region=market.region)
    if market.simulations.excess is not None and inputs.cap_strike.value != STRIKE:
        raise Refusal(f"Five-minute cap payouts are simulated for ${STRIKE} alone.", "cap_strike")
    totals, levels = reduce(market, float(inputs.cap_strike)), inputs.levels()
    hedge = hedge_by_rule(result, inputs, list(totals.hours), levels)
    hours = contract_hours(result, totals)
    ledger = open_ledger(result, market, totals, hedge.volumes, hours)
    wec = _answer(result, inputs, ledger)
    if inputs.periods:
        divide_wec(result, inputs, wec)
    if inputs.hedge == "none":
        result.reading("No contracts are held, so every cost is at spot prices.")
    _contract_tables(result, market, hedge.volumes, hours, ledger.energy)
    if hedge.top_ups:
        report_obligations(result, inputs, hedge, hours, ledger, wec)
    charts.hedged_against_unhedged(result, ledger.hedged, ledger.unhedged)
    charts.contract_volumes(result, hedge.volumes)
    charts.average_day(result, market, hedge.volumes)
    if "none" not in (inputs.search, inputs.hedge):
        advise(result, inputs, market, levels, Costs.of(market, totals))
    if inputs.actual:
        backtest(result, inputs, inputs.actual, hedge.volumes, ledger.hedged, ledger.unhedged)
    result.reading(f"Caps are sized on the highest load in the {inputs.cap_basis}.")
    caution(result, inputs, totals, levels)
    if applies(MORE_CAUTIONS, inputs):
        query(result, inputs, totals, hedge.volumes)
    return result


def _year(market: Market) -> str:
    """The year that the simulations span, if they span just one."""
    quarters = list(market.simulations.quarters)
    start = quarters[0][:4]
    years = (start, Year.parse(f"{start}-{int(start) + 1}"))
    return next((year for year in years if quarters_between(*year_span(year)) == quarters), "")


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
    if inputs.hedge == "none":
        result.headline(spread[0])
        result.say(
            "At spot prices this load averages ", spread[0], " over ", count, " simulations."
        )
        result.say("In ", share, " of them it comes to no more than ", wec, ", its WEC.")
    else:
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
        [[q, *volumes[q].values(), *map(market.prices[q].get, PRODUCTS)] for q in volumes],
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
