"""What a wholesale cost took as given, and inputs that are possible but are likely to be slips."""

from decimal import Decimal

from determinations.core.inputs.datasets import Data
from hedging.calculations.contracts import STRIKE
from hedging.calculations.holidays import note_default_holidays, warn_of_stray_holidays
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.totals import Totals
from marketdata.formats.simulations import SIMULATIONS
from workings import Result
from workings.units import PER_MWH

# A base future this many times the mean simulated price, or less by as much, is doubted.
UNLIKELY_PRICE = 2
# So is an obligation this many times the load's own peak.
UNLIKELY_COVER = 1.5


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
