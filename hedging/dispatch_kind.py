"""The kind `market-dispatch`."""

from functools import partial

from determinations.core.calculating.corrections import METER_THOUSANDS
from determinations.core.calculating.kinds import Download, Kind
from determinations.core.inputs.outputs import FUTURES_PRICES, PRICE_SIMULATIONS, Output
from hedging.calculations import corrections, rolling
from hedging.calculations.dispatch import handing_on, parts
from hedging.calculations.dispatch.inputs import DispatchInputs
from hedging.calculations.dispatch.simulation import simulate
from hedging.kinds import ACIL, SUBJECT
from marketdata.calendar import REGIONS

MARKET_DISPATCH = Kind(
    name="market-dispatch",
    title="Market dispatch",
    description="Spot prices in every region, from dispatching the whole market's plant, with a "
    "backcast against real prices.",
    subject=SUBJECT,
    inputs=DispatchInputs,
    essentials=["renewables", "year", "calibrate_to", "backcast_from", "backcast_to", "contracts"],
    split=parts.split,
    solve_part=parts.solve_part,
    simulate=simulate,
    describe_parts=parts.describe_parts,
    estimate=parts.estimate,
    roll_forward=rolling.dispatch,
    downloads={
        f"simulations-{region.lower()}": Download(
            f"Every simulated half-hour in {name}", partial(handing_on.write_region, region)
        )
        for region, name in REGIONS.items()
    },
    outputs={
        "simulations": Output(PRICE_SIMULATIONS, handing_on.preview, handing_on.frame),
        "contracts": Output(FUTURES_PRICES),
    },
    corrections=[
        corrections.DISPATCH_PROFILES,
        corrections.STALE_HISTORY,
        METER_THOUSANDS,
        corrections.DISPATCH_OFFERS,
    ],
    citations={
        "mean_price": f"Unconfirmed. The model is our own, and follows the steps in {ACIL}, "
        "section 2.3.1"
    },
)
