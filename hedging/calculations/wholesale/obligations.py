"""What the caps added for the Retailer Reliability Obligation cost."""

from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.ledger import Ledger
from hedging.calculations.wholesale.volumes import Hedge, Volumes
from workings import Quantity, Result, percentile
from workings.units import PER_MWH, WHOLE_DOLLARS


def report_obligations(
    result: Result,
    inputs: WholesaleInputs,
    hedge: Hedge,
    hours: Volumes,
    ledger: Ledger,
    wec: Quantity,
) -> None:
    first, *rest = (mw * ledger.net[quarter]["cap"] for quarter, mw in hedge.top_ups.items())
    without = ledger.hedged - sum(rest, start=first) / ledger.energy
    column = ledger.block.step("Hedged cost without the obligation", without, PER_MWH)
    label = "WEC without the obligation"
    before = result.figure("wec_by_rule", label, percentile(column, inputs.percentile), PER_MWH)
    cost = result.figure("obligation_cost", "Change in the WEC", wec - before, PER_MWH)
    result.say("The Retailer Reliability Obligation changes the WEC by ", cost, ".")
    rows = []
    for quarter, mw in hedge.top_ups.items():
        paid = mw * inputs.market.prices[quarter]["cap"] * hours[quarter]["cap"]
        label = f"Premium on the caps added, {quarter}"
        premium = result.figure(f"top_up_premium/{quarter}", label, paid, WHOLE_DOLLARS)
        rows.append([quarter, hedge.required[quarter], mw, premium])
    headings = ["Quarter", "Cover required", "Caps added", "Their premium"]
    result.table("Caps for the Retailer Reliability Obligation", headings, rows)
    result.table(
        "Cost of the Retailer Reliability Obligation",
        ["Measure", "Cost"],
        [[figure.label, figure] for figure in (before, wec, cost)],
        note="Caps pay most in the dearest simulations, so adding them can lower the WEC.",
    )
