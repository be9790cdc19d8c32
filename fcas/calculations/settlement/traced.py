"""A few typed intervals, each with workings of its own, so that the workbook follows an edit."""

from typing import NamedTuple

import numpy as np

from fcas.calculations.settlement.inputs import Interval, SettlementInputs
from fcas.calculations.settlement.terms import Places, Terms
from marketdata.formats.liabilities import SERVICES
from marketdata.series import show_stamp
from workings import Expr, Quantity, Result, Unit, greatest, least, mean
from workings.units import PER_MWH

# A day. Every interval adds seven steps to the record, the page and the workbook.
MOST_TRACED = 288
EXACT_MW = Unit("MW", 3)


class Traced(NamedTuple):
    """One interval. Each list has a quantity for each service."""

    name: str
    terms: Terms
    exposure: list[Quantity]
    hedged: list[Quantity]
    price: list[Quantity]
    contract_quantity: Quantity


def can_trace(inputs: SettlementInputs) -> bool:
    """Not with a price left blank, which a liability typed into the workbook would take as 0."""
    intervals = inputs.settled
    few = isinstance(inputs.intervals, list) and len(intervals.ends) <= MOST_TRACED
    return few and not np.isnan(intervals.price).any()


def trace(
    result: Result, inputs: SettlementInputs, terms: list[Terms], terms_of: Places
) -> list[Traced]:
    assert isinstance(inputs.intervals, list)
    rows, settled = {row.interval_end: row for row in inputs.intervals}, inputs.settled
    return [
        _interval(result, inputs, rows[end], terms[place], prices, own)
        for end, place, prices, own in zip(
            settled.ends.tolist(),
            terms_of,
            settled.price.T.tolist(),
            settled.self_provision.T.tolist(),
            strict=True,
        )
    ]


def _interval(
    result: Result,
    inputs: SettlementInputs,
    row: Interval,
    terms: Terms,
    dispatched: list[float],
    enabled: list[float],
) -> Traced:
    name = show_stamp(np.datetime64(row.interval_end))
    ratios = [inputs.ratio_60s, inputs.ratio_5min]
    limits: list[Expr] = [terms.cap, *(ratio * terms.cap for ratio in ratios)]
    exposure, hedged, prices = [], [], []
    for (service, words), limit, spot, own in zip(
        SERVICES.items(), limits, dispatched, enabled, strict=True
    ):
        liability, provided, price = (
            getattr(row, f"{column}_{service}") for column in ("liability", "self", "price")
        )
        if provided is None and inputs.unit_dispatch:
            how = "The buyer's units' enablement in the unit dispatch."
            provided = result.found(f"{words} self provision, {name}", own, EXACT_MW, how=how)
        net = greatest(0, liability if provided is None else liability - provided)
        exposure.append(result.step(f"{words} exposure, {name}", net, EXACT_MW))
        within = least(limit, exposure[-1])
        hedged.append(result.step(f"{words} hedged quantity, {name}", within, EXACT_MW, symbol="Q"))
        if price is None:
            how = "From the pricing run in the dispatch files."
            price = result.found(f"{words} price, {name}", spot, PER_MWH, how=how)
        prices.append(price)
    shares = [hedged[0], *(q / ratio for q, ratio in zip(hedged[1:], ratios, strict=True))]
    bases = {"six-second": shares[0], "average": mean(shares), "maximum": greatest(*shares)}
    quantity = result.step(f"Contract quantity, {name}", bases[inputs.quantity_basis], EXACT_MW)
    return Traced(name, terms, exposure, hedged, prices, quantity)


def show_intervals(result: Result, traced: list[Traced]) -> None:
    headings = [f"{words} {part}" for part in ("exposure", "hedged") for words in SERVICES.values()]
    result.table(
        "Quantities in each interval",
        ["Interval ending", *headings, "Contract quantity"],
        ([each.name, *each.exposure, *each.hedged, each.contract_quantity] for each in traced),
        "Exposure is liability less self provision. It is hedged up to the service's cap.",
    )
