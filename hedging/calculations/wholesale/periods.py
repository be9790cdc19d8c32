"""The WEC divided among time-of-use periods, so that their WECs average back to it."""

import numpy as np

from hedging.calculations.wholesale.inputs import WholesaleInputs
from marketdata.billing.clock import CLOCKS, Clock
from marketdata.errors import ReadError
from workings import Quantity, Refusal, Result, Series
from workings.units import PER_MWH, PERCENT

HOW = "The sum of price × load over the sum of load, in every simulation together."


def divide_wec(result: Result, inputs: WholesaleInputs, wec: Quantity) -> None:
    market, clock = inputs.market, inputs.clock or "local"
    simulations = market.simulations
    energy, cost = np.zeros((2, len(simulations.starts)))
    for number, prices in simulations.by_demand_set():
        load = market.load[number].astype(np.float64)
        energy += load * len(prices)
        cost += load * prices.sum(axis=0, dtype=np.float64)
    if cost.sum() <= 0:
        message = (
            "This load's demand-weighted price is not above zero, so it cannot divide the WEC."
        )
        raise Refusal(message, "periods")
    whole = result.found(
        "Demand-weighted price", cost.sum() / energy.sum(), PER_MWH, how=HOW, name="weighted_price"
    )
    rows = []
    for row, share in zip(inputs.periods, _shares(inputs, clock), strict=True):
        name, own = row.path.replace("/", ", "), float((energy * share).sum())
        if own <= 0:
            raise Refusal(
                f"This load takes no energy in {name}, so it has no WEC there.", "periods"
            )
        part = result.found(
            f"Share of energy, {name}", own / energy.sum(), PERCENT, name=f"share/{row.path}",
            how="The period's load over the whole, in every simulation together.",
        )  # fmt: skip
        price = result.found(
            f"Demand-weighted price, {name}", (cost * share).sum() / own, PER_MWH, how=HOW,
            name=f"weighted_price/{row.path}",
        )  # fmt: skip
        divided = result.figure(f"wec/{row.path}", f"WEC, {name}", wec * price / whole, PER_MWH)
        rows.append((name, row.times, part, price, divided))
    headings = ["Period", "Times", "Share of energy", "Demand-weighted price", "WEC"]
    result.table("WEC by time of use", headings, [*rows, ("Whole load", "", None, whole, wec)])
    bars = Series("WEC", [row[0] for row in rows], [row[-1] for row in rows], "bar")
    result.chart("WEC by time of use", "Period", "WEC ($/MWh)", [bars])
    result.reading(f"Time-of-use periods keep this clock: {CLOCKS[clock]}.")


def _shares(inputs: WholesaleInputs, clock: str) -> list[np.ndarray]:
    """For each period, the part of each interval that lies in it. An hour can be split."""
    market, grids = inputs.market, inputs.period_grids()
    starts, halves = market.simulations.starts, max(round(2 * market.simulations.hours), 1)
    finer = (starts[:, None] + np.arange(halves) * np.timedelta64(30, "m")).ravel()
    seen = Clock(finer, market.region, clock, market.holidays)
    try:
        return [seen.within(grid).reshape(-1, halves).mean(axis=1) for grid in grids]
    except ReadError as error:
        raise Refusal(str(error), "region") from None
