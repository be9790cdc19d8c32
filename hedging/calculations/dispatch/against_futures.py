"""Dispatched prices beside the futures, and how far they moved if they were brought to them."""

import numpy as np

from hedging.calculations.contracts import Contract
from hedging.calculations.dispatch import futures, tables
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.tables import Figures
from hedging.calculations.simulations import Floats, quarter_slices
from marketdata.calendar import REGIONS, Times
from workings import Refusal, Result
from workings.units import FACTOR, PER_MWH

FAR_FROM_FUTURES = 0.25
Compared = list[tuple[Contract, float, float, futures.Stretch | None]]


def compare(
    result: Result, inputs: DispatchInputs, prices: dict[str, Floats], starts: Times
) -> Compared:
    """Each quarter's mean price and cap payout as dispatched. If asked, `prices` are then moved."""
    quarters, expected = quarter_slices(starts), 1 - float(inputs.risk_premium)
    compared: Compared = []
    for index, row in enumerate(inputs.contracts):
        if row.quarter not in quarters:
            continue
        price, stretch = prices[str(row.region)][:, quarters[row.quarter]], None
        level, payout = tables.mean(price), tables.cap_payout(price)
        if inputs.match_futures:
            cap = float(inputs.settings.cap[quarters[row.quarter]].min())
            stretch = futures.fit(price, expected * float(row.base), expected * float(row.cap), cap)
            if stretch is None:
                raise Refusal(
                    f"The model's prices for {REGIONS[str(row.region)]} in {row.quarter} cannot be "
                    f"brought to these futures: their mean is ${level:,.2f}/MWh, and their cap "
                    f"payout ${payout:,.2f}/MWh. Check the futures prices and the fleet.",
                    f"contracts/{index}/base",
                )
            for simulation in price:
                simulation[:] = stretch(simulation.astype(np.float64))
        compared.append((row, level, payout, stretch))
    return sorted(
        compared, key=lambda each: (inputs.regions.index(str(each[0].region)), each[0].quarter)
    )


def report(result: Result, inputs: DispatchInputs, compared: Compared) -> None:
    found = Figures(result, "The mean over every simulation, before any matching to futures.")
    solved = Figures(result, "Solved so that the quarter meets its base and cap futures.")
    rows, far = [], []
    for row, level, payout, stretch in compared:
        region, where = str(row.region), f"{REGIONS[str(row.region)]}, {row.quarter}"
        model = found(
            "dispatched_price", "Price as dispatched", region, level, PER_MWH, row.quarter
        )
        gap = result.figure(
            f"futures_gap/{region}/{row.quarter}",
            f"Base future, less any risk premium, above the model, {where}",
            row.base * (1 - inputs.risk_premium) - model,
            PER_MWH,
        )
        paid = found(
            "dispatched_cap_payout",
            "Cap payout as dispatched",
            region,
            payout,
            PER_MWH,
            row.quarter,
        )
        rows.append([where, row.base, model, gap, row.cap, paid])
        if stretch:
            rows[-1] += [
                solved(
                    "body_factor",
                    "Factor on ordinary prices",
                    region,
                    stretch.body,
                    FACTOR,
                    row.quarter,
                ),
                solved(
                    "tail_factor", "Factor on spikes", region, stretch.tail, FACTOR, row.quarter
                ),
            ]
        if abs(float(gap)) > FAR_FROM_FUTURES * float(row.base):
            far.append(f"{REGIONS[region]} in {row.quarter}")
    headings = [
        "Region and quarter",
        "Base future",
        "Model",
        "Gap",
        "Cap future",
        "Model's cap payout",
    ]
    if inputs.match_futures:
        headings += ["Factor on ordinary prices", "Factor on spikes"]
        result.reading(
            "Prices are brought to the base and cap futures in each quarter that has them."
        )
    else:
        result.reading("Prices are as dispatched, and are not brought to the futures.")
    result.table("Dispatched prices against futures", headings, rows)
    if far:
        effect = (
            "Matching has moved them a long way."
            if inputs.match_futures
            else "A hedge costed on them will show a gain or loss that the market does not expect."
        )
        result.warn(
            f"Dispatched prices are over {FAR_FROM_FUTURES:.0%} from the base future for "
            f"{tables.listed(far)}. {effect} Check the fleet, fuel prices and forecasts."
        )
