"""Each quarter's price curve, fitted to its futures and reported."""

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market import curve
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats
from workings import Result
from workings.units import FACTOR, PERCENT


def fit_curves(result: Result, inputs: MarketInputs) -> dict[str, curve.Curve]:
    tail = _tail(result, inputs)
    expected = 1 - float(inputs.risk_premium)
    positions = {row.quarter: index for index, row in enumerate(inputs.contracts)}
    curves = {}
    for quarter in inputs.quarters():
        row, path = inputs.contracts[positions[quarter]], f"contracts/{positions[quarter]}"
        base, cap = float(row.base) * expected, float(row.cap) * expected
        curves[quarter] = curve.solve(curve.body(inputs.past, quarter), tail, base, cap, path)
    return curves


def report_curves(result: Result, curves: dict[str, curve.Curve]) -> None:
    rows = []
    for quarter, fitted in curves.items():
        factor = result.found(
            f"Factor on past prices, {quarter}",
            fitted.factor,
            FACTOR,
            how="Solved so that the mean price is the base price, less the risk premium.",
        )
        share = result.found(
            f"Share of time above ${STRIKE}, {quarter}",
            fitted.tail_share,
            PERCENT._replace(places=3),
            how="Solved so that the mean cap payout is the cap price, less the risk premium.",
        )
        rows.append([quarter, factor, share])
    headings = ["Quarter", "Factor on past prices", f"Time above ${STRIKE}"]
    result.table("Price curves", headings, rows)


def _tail(result: Result, inputs: MarketInputs) -> Floats:
    prices = inputs.past.price
    spikes = np.sort(prices[prices > STRIKE])
    enough = len(spikes) >= curve.FEWEST_SPIKES
    if inputs.price_cap is not None:
        price_cap = float(inputs.price_cap)
    else:
        price_cap = float(spikes[-1]) if enough else curve.DEFAULT_PRICE_CAP
        basis = "history's highest price" if enough else "that of the default tail"
        result.note(f"The price cap defaults to ${price_cap:,.2f}/MWh, {basis}.")
    if enough:
        return np.asarray(np.minimum(spikes, price_cap))
    result.warn(
        f"History has only {len(spikes)} half-hours above ${STRIKE}, so a default tail is used: "
        "the chance that a spike passes a price falls in inverse proportion to it, up to the "
        "price cap."
    )
    return curve.default_tail(price_cap)
