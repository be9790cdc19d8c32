"""The strategy's cost on a year that really happened, beside the simulated range."""

import numpy as np

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.corrections import MORE_CAUTIONS, applies
from hedging.calculations.wholesale.actual import Actual
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.totals import reduce
from hedging.calculations.wholesale.volumes import Volumes
from marketdata.formats.load import LOAD
from marketdata.tables import nem12
from workings import Quantity, Refusal, Result, Series, Unit, greatest, least, percentile, total
from workings.units import HOURS, MWH, PER_MWH, PERCENT, WHOLE_DOLLARS

HOW = "Summed over the intervals of the actual year."
# An actual load this many times the simulated one, or less by as much, is doubted.
UNLIKE_LOAD = 1.5


def backtest(
    result: Result,
    inputs: WholesaleInputs,
    actual: Actual,
    volumes: Volumes,
    hedged: Quantity,
    unhedged: Quantity,
) -> None:
    cost, exposed = _costs(result, actual, volumes, float(inputs.cap_strike))
    simulated = np.array(hedged.values, dtype=np.float64)
    rank = result.found(
        "Simulations that cost less than the backtest",
        (simulated < float(cost)).mean(),
        PERCENT._replace(places=0),
        how="The share of simulations whose hedged cost is lower.",
        name="backtest/rank",
    )
    span = f"{min(actual.quarters.values())} to {max(actual.quarters.values())}"
    result.say(
        f"On the actual prices and load of {span} the strategy costs ", cost,
        ", which is more than in ", rank, " of the simulations.",
    )  # fmt: skip
    futures = "its own" if inputs.backtest_contracts else "the simulated year's"
    result.reading(
        f"The backtest holds the same volumes in each quarter, at {futures} futures prices."
    )
    if applies(MORE_CAUTIONS, inputs):
        _query_load(result, inputs, actual)
    if not simulated.min() <= float(cost) <= simulated.max():
        result.warn("The backtest's cost lies outside the simulated range.")
    rows = [
        [name, own, *_range(result, name, column, inputs.percentile)]
        for name, own, column in [("Hedged", cost, hedged), ("Unhedged", exposed, unhedged)]
    ]
    headings = ["Cost", "Actual year", "Lowest simulated", "At the percentile", "Highest simulated"]
    result.table("Backtest", headings, rows)
    ranks = np.linspace(0, 100, 101)
    series = [
        Series("Simulated", ranks, np.percentile(simulated, ranks)),
        Series(f"Actual, {span}", ranks, np.full(len(ranks), float(cost)), "dashed"),
    ]
    title = "The backtest beside the simulated hedged costs"
    result.chart(title, "Percentile of simulations", "Cost ($/MWh)", series)


def _query_load(result: Result, inputs: WholesaleInputs, actual: Actual) -> None:
    """The volumes were sized for the simulated load, so another's hedged cost means nothing."""
    for note in inputs.backtest_load.read(LOAD).summary.notes if inputs.backtest_load else ():
        if nem12.REPORT in note:
            result.note(f"The backtest's load: {note}.")
    own, simulated = (
        market.load.mean(dtype=np.float64) for market in (actual.market, inputs.market)
    )
    if not simulated / UNLIKE_LOAD < own < simulated * UNLIKE_LOAD:
        result.warn(
            f"The backtest's load averages {own:,.3f} MW, and the simulated one {simulated:,.3f} "
            "MW. Check that they are of one profile, in one unit."
        )


def _costs(
    result: Result, actual: Actual, volumes: Volumes, strike: float
) -> tuple[Quantity, Quantity]:
    totals = reduce(actual.market, strike, "backtest_load")
    energy = result.found("Actual energy", totals.energy[0], MWH, how=HOW, symbol="E")
    spot = result.found("Actual spot cost", totals.spot_cost[0], WHOLE_DOLLARS, how=HOW, symbol="S")
    payments = []
    for simulated, quarter in actual.quarters.items():
        terms = []
        for product in PRODUCTS:
            name = f"{product} contract, {quarter}"
            if product not in actual.market.prices[quarter]:
                if volumes[simulated][product].value:
                    message = f"The hedge holds peak contracts, and {quarter} has no peak price."
                    raise Refusal(message, "backtest_contracts")
                continue
            hours = result.found(
                f"Actual hours, {name}", totals.hours[quarter][product], HOURS, how=HOW
            )
            paid = totals.payout[quarter][product][0]
            payout = result.found(f"Actual payout, {name}", paid, Unit("$/MW", 0), how=HOW)
            fixed = actual.market.prices[quarter][product] * hours
            terms.append(volumes[simulated][product] * (fixed - payout))
        label = f"Actual net contract payments, {quarter}"
        payments.append(result.step(label, total(terms), WHOLE_DOLLARS, symbol="N"))
    hedged = (spot + total(payments)) / energy
    return (
        result.figure("backtest/cost", "Hedged cost in the actual year", hedged, PER_MWH),
        result.figure(
            "backtest/unhedged", "Unhedged cost in the actual year", spot / energy, PER_MWH
        ),
    )


def _range(result: Result, name: str, column: Quantity, share: Quantity) -> list[Quantity]:
    ends = {
        "lowest": least(column),
        "at the percentile": percentile(column, share),
        "highest": greatest(column),
    }
    return [result.step(f"{name} simulated cost, {end}", ends[end], PER_MWH) for end in ends]
