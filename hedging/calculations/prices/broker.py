"""A broker's prices beside the exchange's. They check, and never move a price."""

from decimal import Decimal

from hedging.calculations.prices.inputs import PricesInputs
from hedging.calculations.prices.products import Prices
from workings import Result
from workings.units import PERCENT

USUAL_TOLERANCE = Decimal("0.01")


def against_broker(result: Result, inputs: PricesInputs, prices: Prices) -> None:
    tolerance = (
        USUAL_TOLERANCE if inputs.broker_tolerance is None else inputs.broker_tolerance.value
    )
    rows = []
    for row in inputs.broker:
        item = row.instrument
        if item not in prices:
            result.warn(f"The broker's price for {item} checks nothing, as it has no price here.")
            continue
        label, gap = f"Broker's price over ours, {item}", row.price / prices[item] - 1
        gap = result.figure(f"broker_gap/{item.path}", label, gap, PERCENT)
        rows.append([str(item), prices[item], row.price, gap])
        if abs(gap.value) > tolerance:
            result.warn(
                f"The broker's price for {item}, {row.price}, differs from {prices[item]} by "
                f"{gap}. Check that both are averaged over the same trades."
            )
    if rows:
        headings = ["Contract", "From the trades", "From the broker", "Difference"]
        result.table("Against a broker's prices", headings, rows)
