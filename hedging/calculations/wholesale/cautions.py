"""What a wholesale cost took as given, and inputs that are possible but are likely to be slips."""

from decimal import Decimal

from determinations.core.inputs.datasets import Data
from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.holidays import note_default_holidays, warn_of_stray_holidays
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.totals import Totals
from hedging.calculations.wholesale.volumes import Volumes
from marketdata.formats.simulations import SIMULATIONS
from workings import Quantity, Result
from workings.units import PER_MWH

# A base future this many times the mean simulated price, or less by as much, is doubted.
UNLIKELY_PRICE = 2
# So is an obligation this many times the load's own peak.
UNLIKELY_COVER = 1.5
# And a price this many times that of the nearest other quarter. Caps vary most with the season.
UNLIKE_NEIGHBOURS = {"base": 3, "peak": 3, "cap": 5}
# And a peak price against its base price, or a cap price against its simulated payout.
UNLIKE_ITS_GUIDE = 3


def caution(result: Result, inputs: WholesaleInputs, totals: Totals, levels: Levels) -> None:
    _simulations(result, inputs)
    _futures(result, inputs, totals)
    for row in inputs.obligations:
        if row.peak_mw is not None and float(row.peak_mw) > UNLIKELY_COVER * levels.annual_peak:
            result.warn(
                f"The obligation for {row.quarter} is far above this load's median peak of "
                f"{levels.annual_peak:,.0f} MW. Check that it is this load's share, in MW."
            )


def _simulations(result: Result, inputs: WholesaleInputs) -> None:
    market, simulations = inputs.market, inputs.market.simulations
    quarters = list(simulations.quarters)
    result.note(f"The profile costed is {market.profile}, from {quarters[0]} to {quarters[-1]}.")
    others = [name for name in simulations.loads if name != market.profile]
    if inputs.profile is None and market.profile == "region" and others:
        result.warn(
            "No profile is chosen, so this is the cost of the whole region's demand. The "
            f"simulations also have: {', '.join(others)}."
        )
    if len(quarters) != 4:
        result.warn(
            f"The simulations run from {quarters[0]} to {quarters[-1]}, which is not one year. "
            "The WEC, and any annual peak, is taken over that whole span."
        )
    if inputs.holidays is not None:
        warn_of_stray_holidays(result, inputs.holidays, simulations.starts)
    if isinstance(inputs.simulations, Data):
        if inputs.holidays is None:
            note_default_holidays(result, market.holidays)
        for note in inputs.simulations.read(SIMULATIONS).summary.notes:
            result.note(f"{note}.")


def _futures(result: Result, inputs: WholesaleInputs, totals: Totals) -> None:
    typed = inputs.contracts and all(row.cap.link is None for row in inputs.contracts)
    if inputs.cap_strike.value != STRIKE and not typed:
        result.warn(
            f"Linked cap prices are for a ${STRIKE} strike. Give futures prices here for caps "
            f"struck at {inputs.cap_strike}."
        )
    for quarter, hours in totals.hours.items():
        base = inputs.market.prices[quarter]["base"]
        spot = totals.payout[quarter]["base"].mean() / hours["base"]
        if not spot / UNLIKELY_PRICE < float(base) < spot * UNLIKELY_PRICE:
            result.warn(
                f"The base price for {quarter}, {base}, is far from the mean simulated price of "
                f"{PER_MWH.show(Decimal(spot))}. Check that both are for one year and region, "
                "in $/MWh."
            )


def query(result: Result, inputs: WholesaleInputs, totals: Totals, volumes: Volumes) -> None:
    """How the hedge was sized, and prices or volumes that stand out."""
    prices = {quarter: inputs.market.prices[quarter] for quarter in volumes}
    for quarter, own in prices.items():
        for product in (product for product in PRODUCTS if product in own):
            others = [
                float(row[product]) for row in prices.values() if product in row and row is not own
            ]
            if unlike := _stands_out(product, own, others, totals, quarter):
                result.warn(
                    f"The {product} price for {quarter}, {own[product]}, is far from {unlike}. "
                    "Check its decimal point."
                )
        for product, mw in volumes[quarter].items():
            if mw.value < 0:
                result.warn(
                    f"The {product} volume for {quarter} is {mw}, so the hedge sells contracts. If "
                    "exports take this load below zero, size the hedge on the load without them."
                )
    unpriced = [quarter for quarter, own in prices.items() if "peak" not in own]
    if unpriced and inputs.hedge != "none":
        result.reading(f"No peak contract is held in {', '.join(unpriced)}, for want of a price.")
    if inputs.sizing_profile:
        result.reading(f"The hedge is sized on {inputs.sizing_profile}.")
    if any(row.peak_mw is None for row in inputs.obligations):
        span = "its own quarter" if inputs.obligation_basis == "quarter" else "the whole year"
        result.reading(f"The reliability obligation covers the median peak of {span}.")


def _stands_out(
    product: str, own: dict[str, Quantity], others: list[float], totals: Totals, quarter: str
) -> str:
    """What a price is far from, or nothing."""
    price = float(own[product])

    def far(guide: float, times: float) -> bool:
        return abs(price - guide) > 1 and not guide / times < price < guide * times

    if others and all(far(other, UNLIKE_NEIGHBOURS[product]) for other in others):
        return "every other quarter's"
    spot, paid = (
        totals.payout[quarter][p].mean() / totals.hours[quarter][p] for p in ("base", "cap")
    )
    # If the base price is the slip, it has a warning of its own.
    if not spot / UNLIKELY_PRICE < float(own["base"]) < spot * UNLIKELY_PRICE:
        return ""
    if product == "peak" and far(float(own["base"]), UNLIKE_ITS_GUIDE):
        return f"its base price of {own['base']}"
    if product == "cap" and far(paid, UNLIKE_ITS_GUIDE):
        return f"its mean simulated payout of {PER_MWH.show(Decimal(paid))}"
    return ""
